#pragma once

// Lists the solutions from the heaviest down.

#include <cstddef>
#include <cstdint>
#include <limits>
#include <memory>
#include <span>
#include <stdexcept>
#include <utility>
#include <vector>

#include "lllsat/detail/driver/answers/joining.hpp"
#include "lllsat/detail/driver/answers/lane_writer.hpp"
#include "lllsat/detail/driver/answers/run_call.hpp"
#include "lllsat/detail/exact/listing/heaviest.hpp"
#include "lllsat/detail/problem/factors.hpp"
#include "lllsat/detail/problem/shown.hpp"
#include "lllsat/result/results.hpp"

namespace lllsat::detail {

/// Leaves `job` with stand-ins for its weights, and returns the real ones by literal code. A switch
/// would split a solution's weight between its two values, so each soft clause gets a variable that
/// is true just where it is broken.
inline std::vector<WideFloat> set_weights_aside(Job& job) {
  std::vector<WideFloat> weights = job.tables.literals;
  WeightTables tables = std::exchange(job.tables, {});
  const Cnf& formula = *job.formula;
  weights.resize(2 * static_cast<std::size_t>(formula.variable_count()), 1);
  if (!tables.violations.empty() || formula.soft_clause_count() != 0 || !formula.tables().empty()) {
    auto marked = std::make_shared<Cnf>(formula);
    std::vector<int> determined = formula.determined();
    for_each_factor(formula, tables, [&](std::span<const int> literals, const WideFloat& factor) {
      std::vector<int> clause{literals.begin(), literals.end()};
      if (!factor.is_zero()) {
        clause.push_back(determined.emplace_back(marked->add_auxiliary()));
        for (const int literal : literals) marked->add_clause({-literal, -clause.back()});
        weights.insert(weights.end(), {factor, 1});
      }
      marked->add_clause(clause);
    });
    marked->set_determined(std::move(determined));
    // Lowering drops a clause that costs nothing to break.
    for (const WideFloat& violation : tables.violations)
      job.tables.violations.emplace_back(violation.is_zero() ? 0 : 1);
    if (!tables.violations.empty()) job.tables.violations.resize(marked->clause_count());
    job.formula = std::move(marked);
  }
  for (std::size_t code = 0; code < weights.size(); code += 2) {
    if (weights[code] != 1 || weights[code + 1] != 1)
      stand_in_for_weights(job, static_cast<int>(code / 2) + 1, weights[code] != weights[code + 1]);
  }
  return weights;
}

/// By literal code of the lowered formula, for the variables that simplification has left.
inline std::vector<double> logs_as_simplified(const Plan& plan,
                                              std::span<const WideFloat> weights) {
  const Weighing<WideFloat> weighing = plan.reduction.weigh(weights);
  std::vector<double> logs(2 * std::size_t{plan.variables});
  const auto enter = [&](std::span<const WideFloat> own, std::span<const Variable> origin) {
    for (std::size_t code = 0; code < own.size(); ++code) {
      logs[2 * std::size_t{origin[code / 2]} + code % 2] =
          own[code].is_zero() ? -std::numeric_limits<double>::infinity() : own[code].log();
    }
  };
  enter(weighing.free, plan.reduction.free_variables());
  for (std::size_t part = 0; part < plan.parts().size(); ++part)
    enter(weighing.parts[part], plan.parts()[part].origin);
  return logs;
}

/// `table` is for samples.
inline SampleResult list_heaviest(Job job, const RouteTable& table,
                                  const SampleCallback& callback) {
  if (has_negative(job.tables.literals) || job.formula->factor().is_negative())
    throw std::invalid_argument("with a negative weight, the order by weight cannot be guaranteed");
  const std::vector<int> variables = shown_variables(*job.formula, job.options.extend);
  const std::vector<WideFloat> weights = set_weights_aside(job);
  SampleResult result;
  result.samples = SampleSet{variables};
  const auto deliver = delivery_to(result, callback);
  run_call(job, result, [&](const Watch& watch) {
    const auto plan = plan_circuits(job, table, routes::Goal::samples, true, result, watch);
    const CircuitNodes nodes = join_as_simplified(*plan, watch);
    result.exhausted = nodes.empty();
    if (nodes.empty()) return report_no_samples({job.formula, {}, {}, job.streams}, result);

    Heaviest heaviest{nodes, logs_as_simplified(*plan, weights), watch};
    LaneWriter writer{job, *plan, {}, variables, watch};
    std::vector<std::uint8_t> is_true(plan->variables);  // as the writer has them
    const auto set = [&](Literal literal) {
      const std::uint8_t value = literal.negated() ? 0 : 1;
      if (std::exchange(is_true[literal.variable()], value) != value) writer.set(literal);
    };
    const std::uint64_t end = saturating_sum(job.options.first_sample, job.options.max_solutions);
    for (std::uint64_t number = 0; number < end && !heaviest.is_done(); ++number) {
      watch.poll();
      if (number % lane_count == 0) watch.report("listing", number);
      if (heaviest.bytes() > static_cast<double>(job.options.memory_limit)) {
        writer.flush(deliver);
        throw GaveUp{"keeping the order reached the memory limit; raise it"};
      }
      heaviest.next(set);
      if (number >= job.options.first_sample) writer.next(deliver);
    }
    writer.flush(deliver);
    result.exhausted = heaviest.is_done();
    result.status = Status::answered;
    result.guarantee = Guarantee::exact;
  });
  return result;
}

}  // namespace lllsat::detail
