#pragma once

// Each variable's chance of being true: read off the parts where exact methods solve them all, and
// otherwise counted in samples, with Chernoff's interval.

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <memory>
#include <utility>
#include <vector>

#include "lllsat/detail/driver/answers/batch_maker.hpp"
#include "lllsat/detail/driver/answers/plan_cache.hpp"
#include "lllsat/detail/driver/answers/run_call.hpp"
#include "lllsat/detail/problem/shown.hpp"
#include "lllsat/detail/support/significance.hpp"
#include "lllsat/result/results.hpp"

namespace lllsat::detail {

/// The nearest double, but 0 or 1 only for what is impossible or certain.
inline double to_probability(const Chances& chances) {
  if (chances.when_true.is_zero() || chances.when_false.is_zero())
    return chances.when_true.is_zero() ? 0 : 1;
  return std::clamp(chances.when_true.to_double(), std::numeric_limits<double>::denorm_min(),
                    1 - unit_roundoff);
}

inline void read_marginals(const Job& job, const Plan& plan, MarginalsResult& result,
                           const Watch& watch) {
  std::vector<std::vector<WideFloat>> parts(plan.parts().size());
  for (std::size_t part = 0; part < parts.size(); ++part) {
    parts[part] = plan.solved(part)->marginals(plan.parts()[part].problem.weights, watch);
    if (std::all_of(parts[part].begin(), parts[part].end(),
                    [](const WideFloat& chance) { return chance.is_zero(); }))
      return report_no_samples(job, result);
  }
  const auto weight = [&](int literal) -> WideFloat {
    const Image image = plan.reduction.image(Literal::from_dimacs(literal));
    if (image.kind == Image::Kind::free) return plan.reduction.free_weight(image.literal);
    if (image.kind == Image::Kind::in_part) return parts[image.part][image.literal.code];
    return image.kind == Image::Kind::always ? 1 : 0;
  };
  for (const int variable : shown_variables(*job.formula)) {
    const WideFloat both = weight(variable) + weight(-variable);
    result.chances.push_back({weight(variable) / both, weight(-variable) / both});
    const double chance = to_probability(result.chances.back());
    result.marginals.push_back({variable, chance, chance, chance});
  }
  result.status = Status::answered;
  result.guarantee = Guarantee::exact;
}

inline void sample_marginals(Job job, const RouteTable& table, MarginalsResult& result,
                             const Watch& watch) {
  // A `proven` sampler gets these shares of the tolerance and of delta. Its proof may cost in
  // inverse proportion to the first, and may be wrong with the chance that the second allows.
  constexpr double share_of_bias = 0.3;
  constexpr double share_of_risk = 0.02;
  const double tolerance = std::min(job.options.epsilon, 1.0) / 10;
  double delta = job.options.delta;
  job.options.epsilon = std::max(share_of_bias * tolerance, std::numeric_limits<double>::min());
  job.options.delta = std::max(share_of_risk * delta, std::numeric_limits<double>::denorm_min());
  std::shared_ptr<Plan> plan;
  make_plan(job, table, {}, watch, plan);
  const double bias = plan->total_variation;
  delta *= 1 - share_of_risk;  // even with no bias: a certificate that failed took its risk too
  const double noise = std::min(tolerance - bias, 0.9 * tolerance);
  const double needed = Accuracy{tolerance, delta}.log_odds() / (2 * noise * noise);
  const auto batches = static_cast<std::uint64_t>(std::min(std::ceil(needed / lane_count), 1e16));
  result.statistics = plan->statistics;
  const BatchMaker maker{*plan, {.impossible = plan->unsatisfiable}, {}, watch};
  if (maker.empty()) return report_no_samples(job, result);

  const std::vector<int> shown = shown_variables(*job.formula);
  std::vector<double> trues(shown.size());
  Pipeline pipeline{batches,
                    within_memory(job.context(watch, result.statistics), maker.bytes()).threads};
  std::vector<Buffer<Word>> slots(pipeline.slots());
  pipeline.run(
      [&](std::uint64_t batch, std::size_t slot) {
        maker.make(job, batch, lane_count, slots[slot].prepare(plan->variables), watch);
      },
      [&](std::uint64_t batch, std::size_t slot) {
        for (std::size_t i = 0; i < shown.size(); ++i)
          trues[i] += slots[slot][Literal::from_dimacs(shown[i]).variable()].count();
        watch.report("sampling", batch + 1, batches);
      });

  result.statistics.runs = batches * lane_count;
  const auto draws = static_cast<double>(result.statistics.runs);
  const double tail = std::max(delta / 2, std::numeric_limits<double>::denorm_min());
  std::vector<Marginal> marginals;
  for (std::size_t i = 0; i < shown.size(); ++i) {
    watch.poll_at(i);
    const double seen = trues[i] / draws;
    marginals.push_back({shown[i], seen, std::max(0.0, chernoff_limit(seen, draws, tail, 0) - bias),
                         std::min(1.0, chernoff_limit(seen, draws, tail, 1) + bias)});
  }
  for (const double seen : trues) result.chances.push_back({seen / draws, (draws - seen) / draws});
  result.marginals = std::move(marginals);
  result.status = Status::answered;
  result.guarantee = std::min(plan->guarantee(), Guarantee::proven);
}

/// `table` is for samples.
inline MarginalsResult find_marginals(const Job& job, const RouteTable& table) {
  job.require_law();
  if (!job.options.stages.empty())
    throw std::invalid_argument("marginals take no stages; count in staged samples instead");
  MarginalsResult result;
  run_call(job, result, [&](const Watch& watch) {
    const Method method = job.options.method;
    const bool must_be_exact = job.options.require == Guarantee::exact;
    if (method == Method::automatic || method == Method::compile) {
      std::shared_ptr<Plan> plan;
      make_plan(job, table,
                {.eliminate = false,
                 .patient = must_be_exact || method == Method::compile,
                 .exact_only = true},
                watch, plan);
      result.statistics = plan->statistics;
      if (plan->unsatisfiable) return report_no_samples(job, result);
      if (!plan->failure) return read_marginals(job, *plan, result, watch);
      if (must_be_exact || method == Method::compile) throw GaveUp{*plan->failure};
    }
    if (must_be_exact)
      throw GaveUp{"marginals from samples are never exact; use the automatic method"};
    sample_marginals(job, table, result, watch);
  });
  return result;
}

}  // namespace lllsat::detail
