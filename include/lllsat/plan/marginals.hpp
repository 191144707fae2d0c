#pragma once

// Each variable's chance of being true: read off the circuits where search finishes, and otherwise
// counted in samples, with Chernoff's interval.

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

#include "lllsat/core/statistics.hpp"
#include "lllsat/plan/front_door.hpp"
#include "lllsat/plan/sample_engine.hpp"

namespace lllsat {
namespace detail {

/// Search alone, keeping every variable.
class CircuitPlan final : public Plan {
  bool take_early(const Part& /*part*/, const Context& /*context*/) override { return false; }
  void take_rest(const Job& /*job*/, const Part& /*rest*/, const Context& /*context*/) override {
    throw GaveUp{"only exact search gives exact marginals"};
  }
  void follow_paper(const Job& /*job*/, Problem /*problem*/, const Regime& /*regime*/,
                    const Context& /*context*/) override {
    throw GaveUp{"only exact search gives exact marginals"};
  }
};

inline void read_marginals(const Job& job, const Plan& plan, MarginalsResult& result,
                           const Watch& watch) {
  std::vector<std::vector<double>> parts;
  parts.reserve(plan.parts().size());
  for (std::size_t part = 0; part < plan.parts().size(); ++part) {
    parts.push_back(plan.circuit(part)->marginals(plan.parts()[part].problem.weights, watch));
  }
  const Reduction& reduction = plan.reduction();
  for (const int variable : shown_variables(*job.formula)) {
    const Image image = reduction.image(Literal::from_dimacs(variable));
    double chance = image.kind == Image::Kind::always ? 1 : 0;
    if (image.kind == Image::Kind::free) {
      const WideFloat weight = reduction.free_weight(image.literal);
      chance = (weight / (weight + reduction.free_weight(~image.literal))).to_double();
    } else if (image.kind == Image::Kind::in_part) {
      chance = parts[image.part][image.literal.variable()];
      chance = std::clamp(image.literal.negated() ? 1 - chance : chance, 0.0, 1.0);
    }
    result.marginals.push_back({variable, chance, chance, chance});
  }
  result.status = Status::answered;
  result.guarantee = Guarantee::exact;
}

inline void sample_marginals(Job job, MarginalsResult& result, const Watch& watch) {
  // Of the tolerance, a tenth is set aside for the total variation of a `proven` sampler.
  const double tolerance = std::min(job.options.epsilon, 1.0) / 10;
  job.options.epsilon = tolerance / 10;
  const double needed = std::log(2 / job.options.delta) / (2 * std::pow(0.9 * tolerance, 2));
  const auto batches = static_cast<std::uint64_t>(std::min(std::ceil(needed / lane_count), 1e16));
  SamplingPlan plan{job};
  plan.prepare(job, {}, watch);
  result.statistics = plan.statistics();
  const BatchMaker maker{plan, {.impossible = plan.unsatisfiable()}, {}, watch};
  if (maker.empty()) return report_no_samples(job, result);

  const std::vector<int> shown = shown_variables(*job.formula);
  std::vector<double> trues(shown.size());
  Pipeline pipeline{batches,
                    within_memory(job.context(watch, result.statistics), maker.bytes()).threads};
  std::vector<Buffer<Word>> slots(pipeline.slots());
  pipeline.run(
      [&](std::uint64_t batch, std::size_t slot) {
        maker.make(job, batch, lane_count, slots[slot].prepare(plan.variables()), watch);
      },
      [&](std::uint64_t batch, std::size_t slot) {
        for (std::size_t i = 0; i < shown.size(); ++i)
          trues[i] += slots[slot][Literal::from_dimacs(shown[i]).variable()].count();
        watch.report("sampling", batch + 1, batches);
      });
  result.statistics.runs = batches * lane_count;
  const auto draws = static_cast<double>(result.statistics.runs);
  const double bias = plan.guarantee() == Guarantee::proven ? job.options.epsilon : 0;
  std::vector<Marginal> marginals;
  for (std::size_t i = 0; i < shown.size(); ++i) {
    watch.poll_at(i);
    const double seen = trues[i] / draws;
    marginals.push_back(
        {shown[i], seen,
         std::max(0.0, chernoff_limit(seen, draws, job.options.delta / 2, 0) - bias),
         std::min(1.0, chernoff_limit(seen, draws, job.options.delta / 2, 1) + bias)});
  }
  result.marginals = std::move(marginals);
  result.status = Status::answered;
  result.guarantee = std::min(plan.guarantee(), Guarantee::proven);
}

inline MarginalsResult marginals_of(const Job& job) {
  job.require_law();
  MarginalsResult result;
  run_call(job, result, [&](const Watch& watch) {
    const Method method = job.options.method;
    const bool must_be_exact = job.options.require == Guarantee::exact;
    if (method == Method::automatic || method == Method::compile) {
      CircuitPlan plan;
      plan.prepare(job, {.eliminate = false, .patient = must_be_exact || method == Method::compile},
                   watch);
      result.statistics = plan.statistics();
      if (plan.unsatisfiable()) return report_no_samples(job, result);
      if (!plan.failure()) return read_marginals(job, plan, result, watch);
      if (must_be_exact) throw GaveUp{*plan.failure()};
    }
    if (must_be_exact)
      throw GaveUp{"marginals from samples are never exact; use the automatic method"};
    sample_marginals(job, result, watch);
  });
  return result;
}
LLLSAT_ENTRY_POINT(MarginalsResult enter<MarginalsResult, &marginals_of>(const Job&));

}  // namespace detail

/// Each marginal is within epsilon / 10, and inside its own interval, with probability 1 - delta.
template <class Rng = DefaultRng, detail::NotOptions Weighting>
MarginalsResult marginals(const Cnf& formula, const Weighting& weighting,
                          const Options& options = {}) {
  const detail::Job job = detail::one_off_job<Rng>(formula, weighting, options);
  return detail::enter<MarginalsResult, &detail::marginals_of>(job);
}

template <class Rng = DefaultRng>
MarginalsResult marginals(const Cnf& formula, const Options& options = {}) {
  return marginals<Rng>(formula, Uniform{}, options);
}

}  // namespace lllsat
