#pragma once

// The planner: lower the formula, simplify and split it, race the routes on its parts, and then let
// the winners run to the end. A winner draws its answer from new streams, so no route wins because
// of the draws that it answers with.

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <new>
#include <span>
#include <string>
#include <utility>

#include "lllsat/detail/driver/race/determined.hpp"
#include "lllsat/detail/driver/race/given_circuit.hpp"
#include "lllsat/detail/driver/race/herald.hpp"
#include "lllsat/detail/driver/race/plan.hpp"
#include "lllsat/detail/driver/race/race.hpp"
#include "lllsat/detail/driver/race/unanswered.hpp"
#include "lllsat/detail/problem/numbers.hpp"
#include "lllsat/detail/sat/simplify/split.hpp"

namespace lllsat::detail {

class Planner {
 public:
  [[gnu::cold]] Planner(const Job& job, const RouteTable& table, const PlanOptions& options,
                        const Watch& watch, Plan& plan)
      : job_(job),
        table_(table),
        options_(options),
        plan_(plan),
        rules_{job,
               job.context(watch, plan.statistics),
               options.goal,
               std::max(job.options.require, job.options.method == Method::perfect
                                                 ? Guarantee::proven
                                                 : Guarantee::empirical),
               {std::min(job.options.epsilon, max_epsilon),
                job.options.delta * (1 - budgets::risk_of_bounds)},
               !job.options.assumptions.empty() || !options.assumptions.empty(),
               options.exact_only,
               options.as_circuits},
        streams_(job.streams_under(options.assumptions)),
        most_effort_(rules_.context.effort),
        has_answered_(table.entries.size()) {}

  /// Fills in the plan. If no route earns the required guarantee, its `failure` says why. An
  /// interrupted plan still says what was tried.
  [[gnu::noinline, gnu::cold]] void run() {
    rules_.context.watch.report("simplifying");
    const bool is_given =
        take_given_circuit(job_, options_.assumptions, plan_, rules_.context.watch);
    if (!is_given) reduce();
    if (options_.goal == routes::Goal::count) weigh();
    if (is_given || plan_.unsatisfiable) return;
    // Effort above 1 is reached in steps, so that no route has much more of it than the others.
    if (options_.patient || most_effort_ >= max_effort)
      rules_.context.effort = std::min(most_effort_, 1.0);
    rules_.context.streams = streams_[Purpose::race];
    left_ = rules_.accuracy;
    rules_.accuracy = share_of_accuracy(1);
    const Array<const RouteEntry*> entries = admitted();
    Race race{entries, plan_, rules_, options_.patient};
    try {
      if (settle(race)) {
        if (plan_.estimate && plan_.guarantee() == Guarantee::empirical)
          plan_.bounds = best_bounds(plan_, race, race);
        return;
      }
    } catch (const Interrupted& interruption) {
      plan_.failure = what_was_tried(entries, race, plan_.parts(), options_.goal);
      const double grace = std::min(job_.options.time_limit * share_of_grace, longest_grace);
      look_for_bounds(race, 1, {job_.options.stop, interruption.timed_out ? grace : 0, {}});
      throw;
    }
    for (std::size_t part = 0; part < plan_.parts().size(); ++part) {
      if (race.is_open(part)) plan_.encode(part, rules_.context.watch);
    }
    explain(entries, race);
  }

 private:
  // A wider interval says nothing more, and its ends would overflow.
  static constexpr double max_epsilon = 100;
  // After its time limit a count looks for bounds, for this share of it and at most so many
  // seconds.
  static constexpr double share_of_grace = 1.0 / 8;
  static constexpr double longest_grace = 0.25;

  [[nodiscard]] bool is_asked_for(const RouteEntry& entry) const {
    return job_.options.method == Method::automatic ? !entry.on_request
                                                    : entry.info.method == job_.options.method;
  }

  [[nodiscard]] Array<const RouteEntry*> admitted() const {
    const bool may_estimate = options_.goal != routes::Goal::count || left_.epsilon > 0;
    Array<const RouteEntry*> entries;
    for (const RouteEntry& entry : table_.entries) {
      if (is_asked_for(entry) && (entry.compiles || (!options_.exact_only && may_estimate)) &&
          entry.best_guarantee(options_.goal) >= rules_.require)
        entries.push_back(&entry);
    }
    return entries;
  }

  [[nodiscard]] bool needs_whole_formula() const {
    return std::any_of(table_.entries.begin(), table_.entries.end(), [&](const RouteEntry& entry) {
      return is_asked_for(entry) && entry.info.needs_whole_formula;
    });
  }

  // Where no route can use a sum, simplification may as well see its clauses.
  [[nodiscard]] bool keeps_sums() const {
    return table_.simplify != nullptr && !needs_whole_formula() &&
           std::any_of(table_.entries.begin(), table_.entries.end(), [&](const RouteEntry& entry) {
             return is_asked_for(entry) && entry.takes_sums;
           });
  }

  // A problem with no clause, or an empty one, is answered by simplification whatever was asked.
  [[nodiscard]] bool must_stay_whole(const Problem& problem) const {
    if (!needs_whole_formula()) return false;
    for (std::size_t index = 0; index < problem.clauses.size(); ++index) {
      if (problem.clauses[index].empty()) return false;
    }
    return !problem.clauses.empty();
  }

  void reduce() {
    const Watch& watch = rules_.context.watch;
    Problem problem = job_.problem(options_.assumptions, watch);
    if (!keeps_sums()) encode_sums(problem, watch);
    check_determined(*job_.formula, problem, watch);
    plan_.variables = problem.variables;
    plan_.weights = problem.weights;
    is_whole_ = must_stay_whole(problem);

    // Gates are what the marked chain is there to cross, so they stay when it is asked for.
    const bool eliminate = options_.eliminate && job_.options.method != Method::marked;
    const auto simplify = table_.simplify != nullptr ? table_.simplify : &split;
    plan_.reduction = is_whole_ ? Partition::whole(std::move(problem))
                                : simplify(std::move(problem), eliminate, watch);
    plan_.unsatisfiable = plan_.reduction.unsatisfiable();
    plan_.statistics.parts = plan_.parts().size();
    plan_.answers.resize(plan_.parts().size());
  }

  // An estimate is a logarithm, and its rounding grows with its size. That comes out of epsilon.
  void weigh() {
    plan_.weighing = plan_.reduction.weigh<Ball>(
        weights_as<Ball>(*job_.formula, job_.tables, plan_.weights, rules_.context.watch));
    double size = 100 + plan_.variables;
    for (const WideFloat& weight : plan_.weights)
      size += static_cast<double>(std::abs(weight.exponent()));
    plan_.log_rounding = 16 * unit_roundoff * size;
    double& epsilon = rules_.accuracy.epsilon;
    epsilon = epsilon > 4 * plan_.log_rounding ? epsilon - 2 * plan_.log_rounding : 0;
  }

  // Each of so many estimates gets an equal share of what is left.
  [[nodiscard]] Accuracy share_of_accuracy(double estimates) const {
    return {left_.epsilon / estimates,
            std::max(left_.delta * budgets::risk_of_attempt / estimates,
                     std::min(job_.options.delta, std::numeric_limits<double>::min()))};
  }

  // True once every part is answered, or one has no solution.
  bool settle(Race& race) {
    Herald herald{job_, options_, plan_, race};
    Array<Racer*> waiting;  // winners that share the accuracy, and so wait for the other parts
    while (true) {
      const std::span<Racer* const> winners = race.next_winners([&] { herald.after_round(); });
      for (Racer* winner : winners) {
        if (winner->state == Racer::State::unsatisfiable) plan_.unsatisfiable = true;
        if (plan_.unsatisfiable) return true;
        winner->entry.compiles ? finish(race, *winner, left_) : waiting.push_back(winner);
      }
      if (plan_.unsatisfiable) return true;
      if (race.has_open_parts()) {
        if (!winners.empty() || (options_.patient && race.raise_effort(most_effort_))) continue;
        herald.at_end(nullptr);
        return false;
      }
      herald.at_end(winners.empty() ? nullptr : winners.back());
      finish_together(race, waiting);
      waiting.clear();
      if (!race.has_open_parts()) return true;
      rules_.accuracy = share_of_accuracy(1);
    }
  }

  void finish_together(Race& race, std::span<Racer* const> winners) {
    double sharers = 0;
    for (const Racer* winner : winners) sharers += shares_accuracy(*winner) ? 1 : 0;
    const Accuracy share = share_of_accuracy(std::max(sharers, 1.0));
    for (Racer* winner : winners) finish(race, *winner, share);
  }

  [[nodiscard]] bool shares_accuracy(const Racer& winner) const {
    return options_.goal == routes::Goal::count || winner.guarantee() == Guarantee::proven;
  }

  // Runs a winner to the end. If it fails after all, its parts are open again.
  void finish(Race& race, Racer& winner, Accuracy accuracy) {
    const bool compiles = winner.entry.compiles;
    const bool estimates = winner.estimates();
    Terms terms = winner.terms_for(rules_, streams_[Purpose::answers][finished_++]);
    terms.accuracy = accuracy;
    terms.context.effort = race.effort();
    Yield yield;
    if (compiles || !options_.forecast) {
      if (!compiles && shares_accuracy(winner)) left_.delta -= accuracy.delta;
      winner.attempt([&] {
        winner.runner->finish(routes::Task{terms}, yield);
        if (!compiles) check_against(bounds_on(*winner.bundle, race), yield, estimates);
        if (estimates) check(yield.estimate, accuracy);
      });
    }
    add_statistics(winner);
    if (winner.state == Racer::State::failed) return race.reopen(winner);

    const Guarantee guarantee =
        std::min(winner.guarantee(), estimates ? yield.estimate.guarantee : Guarantee::exact);
    for (const std::uint32_t part : winner.bundle->parts) {
      plan_.answers[part] = {&winner.entry.info, guarantee, {}, yield.resumable, yield.estimate};
      race.release(part);
    }
    if (compiles) {
      const Circuit* const circuit = yield.solved->circuit();
      plan_.unsatisfiable = plan_.unsatisfiable || (circuit != nullptr && circuit->unsatisfiable());
      plan_.statistics.circuit_nodes += as_work(yield.solved->size());
      plan_.answers[winner.bundle->parts[0]].solved = std::move(yield.solved);
    } else if (shares_accuracy(winner)) {
      left_.epsilon -= accuracy.epsilon;
    }
    if (estimates) add_estimate(yield.estimate, winner);
    if (yield.source) {
      if (guarantee == Guarantee::proven) plan_.total_variation += yield.source->total_variation();
      plan_.sources.push_back({winner.bundle,
                               yield.needs_route ? std::move(winner.runner) : nullptr,
                               std::move(yield.source)});
    }
    winner.retire();
  }

  // An `empirical` answer must agree with the bounds, which hold whether or not chains mix.
  static void check_against(const LogInterval& bounds, const Yield& yield, bool estimates) {
    const Estimate& estimate = yield.estimate;
    if (estimates ? estimate.guarantee != Guarantee::empirical : !yield.source) return;
    if ((estimates ? estimate.log_count + estimate.error : yield.source->log_reach()) <
        bounds.lower)
      throw GaveUp{"its estimate is below a lower bound that holds whether or not chains mix"};
    if (estimates && estimate.log_count - estimate.error > bounds.upper)
      throw GaveUp{"its estimate is above an upper bound that is certain"};
  }

  void check(const Estimate& estimate, Accuracy accuracy) const {
    constexpr double largest_log = 1e17;  // that a WideFloat holds
    if (estimate.error >= 0 && estimate.error <= accuracy.epsilon &&
        estimate.risk <= accuracy.delta && estimate.guarantee >= rules_.require &&
        std::abs(estimate.log_count) < largest_log)
      return;
    throw GaveUp{"its estimate is not of the accuracy or the guarantee that was asked for"};
  }

  void add_estimate(const Estimate& estimate, Racer& winner) {
    if (!plan_.estimate) plan_.estimate.emplace();
    plan_.estimate->log_count += estimate.log_count;
    plan_.estimate->error += estimate.error;
    // A first attempt that failed could have answered wrongly instead, so all of delta is at stake.
    if (estimate.risk > 0) plan_.estimate->risk = job_.options.delta;
    if (estimate.risk > 0 || options_.forecast) return;
    winner.bounds.offer_lower(estimate.log_count - estimate.error);
    winner.bounds.offer_upper(estimate.log_count + estimate.error);
  }

  void add_statistics(const Racer& racer) {
    Statistics& all = plan_.statistics;
    const Statistics& own = racer.statistics;
    all.sweeps = std::max(all.sweeps, own.sweeps);
    all.runs += own.runs;
    all.marked += own.marked;
    all.r_hat = std::max(all.r_hat, own.r_hat);
    if (own.effective_size > 0 &&
        (all.effective_size == 0 || own.effective_size < all.effective_size))
      all.effective_size = own.effective_size;
    // Methods are listed in the order of their routes.
    std::uint8_t& answered =
        has_answered_[static_cast<std::size_t>(&racer.entry - table_.entries.data())];
    if (racer.state == Racer::State::failed || std::exchange(answered, 1) != 0) return;
    all.methods.clear();
    for (std::size_t entry = 0; entry < has_answered_.size(); ++entry) {
      if (has_answered_[entry] != 0)
        all.methods.emplace_back(name_for(table_.entries[entry].info, options_.goal));
    }
  }

  void explain(std::span<const RouteEntry* const> entries, const Race& race) {
    std::string reason = what_was_tried(entries, race, plan_.parts(), options_.goal);
    if (reason.empty()) {
      reason = options_.goal == routes::Goal::count && left_.epsilon <= 0
                   ? "epsilon is below the rounding of an estimate; raise it"
                   : text({"no route that is allowed gives an answer that is ",
                           to_string(rules_.require)});
    }
    if (const double effort = effort_to_ask_for(race); effort > 0)
      reason += text({"; try an effort of ", effort, " or more"});
    if (job_.options.method != Method::automatic && !is_whole_)
      reason += "; the automatic method may answer";
    plan_.failure = std::move(reason);

    bool worked = false;
    for (const auto& racer : race.racers()) {
      plan_.statistics.give_ups += racer->failure.give_ups;
      worked = worked || !racer->was_refused;
    }
    look_for_bounds(race, worked ? 1 : budgets::bounding_after_refusal, rules_.context.watch);
  }

  // A second race, among the routes that only offer bounds. It ends quietly with its watch.
  void look_for_bounds(const Race& first, double share, const Watch& watch) {
    if (options_.goal != routes::Goal::count || !options_.patient) return;
    Array<const RouteEntry*> entries;
    for (const RouteEntry& entry : table_.entries) {
      if (entry.info.guarantee == Guarantee::none && !is_whole_) entries.push_back(&entry);
    }
    Rules rules{job_,          job_.context(watch, plan_.statistics),
                options_.goal, Guarantee::none,
                left_,         rules_.assumed};
    rules.context.streams = streams_[Purpose::bounds];
    rules.context.effort = share * std::min(most_effort_, 1.0);
    Race second{entries, plan_, rules, true};
    for (std::size_t part = 0; part < plan_.parts().size(); ++part) {
      if (plan_.solved(part) != nullptr) second.close(part);
    }
    try {
      watch.report("looking for bounds");
      second.next_winners([] {});
    } catch (const Interrupted&) {
      plan_.bounds = best_bounds(plan_, first, second);
      if (&watch == &rules_.context.watch) throw;
    }
    plan_.bounds = best_bounds(plan_, first, second);
  }

  const Job& job_;
  const RouteTable& table_;
  PlanOptions options_;
  Plan& plan_;
  Rules rules_;
  Streams streams_;
  double most_effort_;
  Array<std::uint8_t> has_answered_;  // by entry of the table
  Accuracy left_{};                   // what the answers so far have not used
  std::uint64_t finished_ = 0;
  bool is_whole_ = false;  // whether a route needs the formula as it was given
};

}  // namespace lllsat::detail
