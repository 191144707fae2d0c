#pragma once

// Lists every solution once. The free variables and the compiled parts are the digits of one
// number, which runs through its values for each solution that a solver finds of the other parts.

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <utility>
#include <vector>

#include "lllsat/detail/driver/answers/lane_writer.hpp"
#include "lllsat/detail/driver/answers/plan_cache.hpp"
#include "lllsat/detail/driver/answers/run_call.hpp"
#include "lllsat/detail/driver/race/bundle.hpp"
#include "lllsat/detail/driver/routing/budgets.hpp"
#include "lllsat/detail/exact/listing/ranks.hpp"
#include "lllsat/detail/exact/listing/walk.hpp"
#include "lllsat/detail/problem/shown.hpp"
#include "lllsat/result/results.hpp"

namespace lllsat::detail {

class Listing {
 public:
  /// All arguments must outlive this. The plan is not known to be unsatisfiable.
  Listing(const Job& job, const Plan& plan, LaneWriter& writer, const Watch& watch)
      : plan_(plan),
        writer_(writer),
        patience_(as_work(budgets::search_limit * std::min(job.options.effort, max_effort))) {
    const std::size_t free = plan.reduction.free_variables().size();
    size_ = free < 64 ? std::uint64_t{1} << free : no_rank;
    std::vector<std::uint32_t> open;
    for (std::uint32_t part = 0; part < plan.parts().size(); ++part) {
      if (plan.circuit(part) == nullptr) {
        open.push_back(part);
        continue;
      }
      digits_.push_back({Ranks{*plan.circuit(part), watch}, &plan.parts()[part]});
      size_ = saturating_product(size_, digits_.back().ranks.size());
    }
    // With no open part this is the empty problem, which has one solution.
    rest_ = make_bundle(plan.parts(), open, watch);
    walk_.emplace(rest_->part->problem, watch);
  }

  /// Moves on by `steps` solutions, at least 1, and sets that one in the writer. False if there is
  /// none.
  bool advance(std::uint64_t steps) {
    while (steps > (started_ ? size_ - 1 - rank_ : 0)) {
      steps -= started_ ? size_ - rank_ : 1;
      if (!next_of_the_rest()) return false;
      rank_ = 0;
      started_ = true;
    }
    rank_ += steps;
    RankStep step{std::exchange(written_, rank_), rank_};
    step_free(plan_.reduction.free_variables(), step,
              [&](Literal literal) { writer_.set(literal); });
    for (std::size_t i = 0; i < digits_.size() && step.changes(); ++i) {
      const RankStep digit = step.take_digit(digits_[i].ranks.size());
      if (digit.changes())
        digits_[i].ranks.move(digit,
                              [&](Literal literal) { writer_.set(*digits_[i].part, literal); });
    }
    return true;
  }

 private:
  struct Digit {
    Ranks ranks;
    const Part* part;
  };

  bool next_of_the_rest() {
    const Verdict verdict = walk_->next(patience_);
    if (verdict == Verdict::undecided)
      throw GaveUp{"a solver neither found another solution nor ruled one out; try more effort"};
    if (verdict == Verdict::unsatisfiable) return false;
    for (const Variable variable : walk_->changed())
      writer_.set(*rest_->part, walk_->literal(variable));
    return true;
  }

  const Plan& plan_;
  LaneWriter& writer_;
  std::uint64_t patience_;
  std::vector<Digit> digits_;
  std::shared_ptr<Bundle> rest_;
  std::optional<SolutionWalk> walk_;
  std::uint64_t size_ = 0;  // the values of the number
  std::uint64_t rank_ = 0;
  std::uint64_t written_ = no_rank;
  bool started_ = false;
};

/// `job` has no weights, and `table` is for samples.
inline SampleResult list_solutions(const Job& job, const RouteTable& table,
                                   const SampleCallback& callback) {
  const std::vector<int> variables = shown_variables(*job.formula, job.options.extend);
  SampleResult result;
  result.samples = SampleSet{variables};
  const auto deliver = delivery_to(result, callback);
  run_call(job, result, [&](const Watch& watch) {
    const bool must_compile = job.options.method == Method::compile;
    std::shared_ptr<Plan> plan;
    make_plan(job, table, {.patient = must_compile, .exact_only = true, .as_circuits = true}, watch,
              plan);
    result.statistics = plan->statistics;
    if (plan->failure && must_compile) throw GaveUp{*plan->failure};
    result.exhausted = plan->unsatisfiable;
    if (plan->unsatisfiable) return report_no_samples(job, result);
    if (plan->failure) result.statistics.methods.emplace_back("solver");

    LaneWriter writer{job, *plan, {}, variables, watch};
    Listing listing{job, *plan, writer, watch};
    std::uint64_t listed = 0;
    try {
      if (!listing.advance(1)) return report_no_samples(job, result);
      bool more = job.options.first_sample == 0 || listing.advance(job.options.first_sample);
      while (more && listed < job.options.max_solutions) {
        writer.next(deliver);
        if (++listed % lane_count == 0) watch.report("listing", listed);
        // At the limit, only circuits can tell at no cost whether that was all.
        more = (listed == job.options.max_solutions && plan->failure) || listing.advance(1);
      }
      result.exhausted = !more;
    } catch (const GaveUp&) {
      writer.flush(deliver);
      throw;
    }
    writer.flush(deliver);
    result.status = Status::answered;
    result.guarantee = Guarantee::exact;
  });
  return result;
}

}  // namespace lllsat::detail
