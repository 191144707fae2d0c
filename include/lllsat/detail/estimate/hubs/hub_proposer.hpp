#pragma once

// Fits a marking and a mixture. From a solver's solution, the marked chain climbs to a region where
// weight lies. The first such region, and each that the mixture would draw too seldom, becomes a
// mode, and rounds of draws refine the mixture until their weights are even.

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <set>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "lllsat/detail/estimate/hubs/hub_chain.hpp"
#include "lllsat/detail/estimate/hubs/hub_doors.hpp"
#include "lllsat/detail/estimate/hubs/hub_draws.hpp"
#include "lllsat/detail/estimate/importance/proposer.hpp"

namespace lllsat::detail {

class HubProposer final : public Proposer {
 public:
  /// All arguments must outlive this.
  [[gnu::noinline, gnu::cold]] HubProposer(const Problem& problem, double budget, Bounds& bounds,
                                           const Context& context)
      : problem_(problem),
        budget_(budget),
        bounds_(bounds),
        context_(within_memory(context, solver_bytes(problem))),
        bits_(context.streams[Purpose::marking].open()),
        descent_(problem, context.watch),
        marking_(problem, context),
        chain_(problem, marking_, descent_),
        solution_(problem.variables) {}

  double spent() override {
    return mixing_ +
           static_cast<double>(descent_.meter().work() + marking_.remainder().work_done());
  }
  [[nodiscard]] std::size_t round_size() const override { return 256; }

  std::optional<double> draw(Scout& scout) override {
    if (mixture_.modes() == 0) {
      find_first_mode(scout);
      return {};
    }
    if (!mixture_.descend(descent_, bits_)) return -infinity;
    const std::optional<double> log_weight = weigh_descent();
    if (!log_weight || *log_weight == -infinity) return log_weight;
    tosses_.add(descent_.tosses());
    log_weights_.push_back(*log_weight);
    return log_weight;
  }

  void write(std::span<Word> values, std::size_t lane) override {
    marking_.remainder().draw(solution_, bits_);
    for (Variable v = 0; v < problem_.variables; ++v) values[v].set(lane, solution_[v] != 0);
  }

  bool improve(const Pool& pool, const std::string& failure) override {
    context_.watch.report("fitting the marks' chances", rounds_);
    const Weights& weights = pool.weights();
    const bool is_good = weights.effective_size() >= Pool::enough || pool.yield() >= good_yield;
    if (is_good && weights.runs() < pool.draws_wanted()) return false;
    // Each round has more draws than the last, so that the one that passes is a fair share of all.
    if (weights.runs() < static_cast<double>(round_size()) * std::pow(1.3, rounds_)) return false;
    if (++rounds_ > patient_rounds && weights.effective_size() < hopeless_size && !was_even_)
      throw GaveUp{failure};
    if (weights.survivors() == 0) return false;
    mixture_.refine(tosses_, log_weights_);
    fit(pool, weights.log_mean() + log_rough_ceiling);
    return true;
  }

  Doors choose(FlatLists<Literal> doors, const Batch& draws) override {
    was_even_ = true;
    door_.clear();
    if (mixture_.marks().empty()) return {};
    return {hub_doors(problem_, doors, draws.values, marking_, descent_, entered_, solver_work()),
            false};
  }

  Findings test(Scout& scout, const Pool& pool, std::span<const Word> /*draws*/) override {
    // With no mark, every draw is the exact count.
    if (mixture_.marks().empty()) return {pool.weights().log_mean(), 1};
    // What earlier mixtures passed is weighed again, but is no longer fresh.
    if (weighed_ < regions_.size()) return weigh(regions_[weighed_++], pool, false);
    if (!is_climbing_) {
      is_blind_ = !scout.enter(bits_);
      is_blind_ ? start_blindly(scout) : start_behind_door(scout);
    }
    return climb() ? weigh(regions_[weighed_++], pool, is_blind_) : Findings{};
  }

  bool fit(const Pool& pool, double ceiling) override {
    for (const Region& region : regions_) {
      if (weigh(region, pool, false).heaviest > ceiling) add_mode(region);
    }
    forget_draws();
    return true;
  }

  Proposal freeze() override {
    context_.statistics.marked = mixture_.marks().size();
    const std::uint64_t memory = cache_bytes(context_);
    const auto open = [&problem = problem_, mixture = std::make_shared<const Mixture>(mixture_),
                       work = as_work(budget_),
                       memory](const Streams& /*streams*/, const Watch& watch) {
      return std::make_unique<HubDraws>(problem, mixture, work, memory, watch);
    };
    return {.open = open, .bytes = static_cast<double>(memory), .run = 2 * lane_count};
  }

 private:
  // The first mode is the best of so many regions, so that little work goes into a light one.
  static constexpr std::size_t first_climbs = 4;
  // Past this share of its steps, the chain cannot tell a peak from a lone solution. Formulas that
  // pass have under a half.
  static constexpr double most_dead_ends = 0.7;
  // That does no harm while the marks have about as few states as a pool has draws.
  static constexpr std::size_t few_marks = 10;
  // A rugged feature model can need thirty. Scattered solutions need one for each that is found.
  static constexpr std::size_t most_modes = 64;
  // With this much effective size for each draw, more draws cost less than refinement.
  static constexpr double good_yield = 0.5;
  // Refinement that ever succeeds has got this far by then.
  static constexpr std::size_t patient_rounds = 8;
  static constexpr double hopeless_size = 16;
  // A region matters unless it has under e^-9 of the count, even with twice the entropy measured.
  static constexpr double log_negligible = -9;
  // While the pool is still small, a region this far above its mean needs a mode.
  static constexpr double log_rough_ceiling = 4;

  [[nodiscard]] std::uint64_t solver_work() const { return as_work(budget_ / 8); }

  [[nodiscard]] std::vector<Literal> marks_of(const Scout& scout) const {
    std::vector<Literal> literals;
    for (const Variable mark : marking_.marks())
      literals.push_back(Literal::of(mark, !scout.value(mark)));
    return literals;
  }

  // A door is done with only when all its visits are.
  void leave_door() { entered_.insert(std::exchange(door_, {})); }

  void start_blindly(Scout& scout) {
    leave_door();
    scout.roam(bits_);
    is_climbing_ = chain_.start({}, marks_of(scout), solver_work());
    if (blind_climbs_++ % 2 == 1) chain_.stay_near();
  }

  // What is heaviest behind a door most often differs little from the best state.
  void start_behind_door(const Scout& scout) {
    if (scout.is_first_visit()) leave_door();
    door_.assign(scout.door().begin(), scout.door().end());
    is_climbing_ = chain_.start(
        scout.door(), scout.is_first_visit() ? best_state_ : marks_of(scout), solver_work());
  }

  // One sweep. True if the chain has come to rest, in a region that is then the last.
  bool climb() {
    if (!is_climbing_ || !chain_.sweep(bits_)) return false;
    is_climbing_ = false;
    const Region& region = regions_.emplace_back(chain_.region(bits_));
    bounds_.offer_lower(region.log_weight);
    if (regions_.size() >= first_climbs && marking_.marks().size() > few_marks &&
        chain_.share_of_dead_ends() > most_dead_ends)
      throw GaveUp{"its solutions are scattered: most steps of its chain are dead ends"};
    if (region.log_mass() >= regions_[best_].log_mass()) {
      best_ = regions_.size() - 1;
      best_state_.assign(chain_.state().begin(), chain_.state().end());
    }
    return true;
  }

  void find_first_mode(Scout& scout) {
    context_.watch.report("marking the hubs", regions_.size(), first_climbs);
    if (!is_climbing_) start_blindly(scout);
    if (!climb() || (regions_.size() < first_climbs && !marking_.marks().empty())) return;
    mixture_.extend(marking_.marks());
    add_mode(regions_[best_]);
  }

  void forget_draws() {
    tosses_.clear();
    log_weights_.clear();
    weighed_ = 0;
  }

  // As a draw. Climbs through far regions may add marks that draws never need, so the mixture takes
  // them on only when its own leave too much. It then gives nothing.
  std::optional<double> weigh_descent() {
    mixing_ += static_cast<double>(descent_.tosses().size() * mixture_.modes());
    if (const std::optional<double> log_weight = marking_.weigh(descent_.decisions()))
      return *log_weight - mixture_.log_chance(descent_.tosses());
    mixture_.extend(marking_.marks());
    forget_draws();
    return {};
  }

  // A climb that ends on a negligible peak does not count for the mixture: where most do, each on
  // its own, the highest peak is probably still unseen.
  Findings weigh(const Region& region, const Pool& pool, bool is_blind) {
    if (region.log_mass() + region.entropy < pool.weights().log_mean() + log_negligible) return {};
    const auto marks = mixture_.marks();
    descent_.toss_all(marks, [&](std::size_t i) { return region.solution[marks[i]] != 0; });
    const std::optional<double> log_weight = weigh_descent();
    return log_weight ? Findings{*log_weight, is_blind ? 1U : 0U} : Findings{.has_changed = true};
  }

  void add_mode(const Region& region) {
    if (mixture_.modes() == most_modes)
      throw GaveUp{"its weight is scattered over too many regions"};
    // Marks that are newer than the region lean to its solution.
    std::vector<double> chances = region.chances;
    while (chances.size() < mixture_.marks().size())
      chances.push_back(region.solution[mixture_.marks()[chances.size()]] != 0 ? 0.75 : 0.25);
    mixture_.add(std::move(chances));
  }

  const Problem& problem_;
  double budget_;
  Bounds& bounds_;
  Context context_;
  RandomBits bits_;
  Descent descent_;
  HubMarking marking_;
  HubChain chain_;
  std::vector<std::uint8_t> solution_;

  bool is_climbing_ = false;
  bool is_blind_ = false;
  std::size_t blind_climbs_ = 0;
  std::set<std::vector<Literal>> entered_;  // doors
  std::vector<Literal> door_;
  std::vector<Region> regions_;
  std::size_t best_ = 0;
  std::vector<Literal> best_state_;

  Mixture mixture_;
  std::size_t rounds_ = 0;
  bool was_even_ = false;
  double mixing_ = 0;          // the work of the mixture
  FlatLists<Literal> tosses_;  // of its draws of a weight above 0, since it last changed
  std::vector<double> log_weights_;
  std::size_t weighed_ = 0;  // of the regions, since then
};

}  // namespace lllsat::detail
