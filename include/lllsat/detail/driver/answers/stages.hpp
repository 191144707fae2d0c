#pragma once

// Drawing in stages. A stage is the formula projected on the variables up to its own, and is drawn
// with the earlier values as assumptions. Sample i takes each stage from place i of the stream that
// belongs to its assumptions, so it depends on nothing but its number.

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <map>
#include <memory>
#include <span>
#include <stdexcept>
#include <utility>
#include <vector>

#include "lllsat/detail/driver/answers/batch_maker.hpp"
#include "lllsat/detail/driver/answers/lane_writer.hpp"
#include "lllsat/detail/driver/answers/plan_cache.hpp"
#include "lllsat/detail/driver/answers/run_call.hpp"
#include "lllsat/detail/problem/shown.hpp"
#include "lllsat/detail/support/transpose.hpp"
#include "lllsat/result/results.hpp"

namespace lllsat::detail {

class Stages {
 public:
  [[gnu::noinline, gnu::cold]] Stages(const Job& job, const RouteTable& table, const Watch& watch)
      : variables_(shown_variables(*job.formula, job.options.extend)) {
    std::vector<int> so_far;
    for (std::vector<int> own : job.options.stages) {
      std::sort(own.begin(), own.end());
      own.erase(std::unique(own.begin(), own.end()), own.end());
      std::erase_if(own,
                    [&](int v) { return std::binary_search(so_far.begin(), so_far.end(), v); });
      if (own.empty()) continue;
      so_far.insert(so_far.end(), own.begin(), own.end());
      std::sort(so_far.begin(), so_far.end());
      stages_.push_back(
          {projected(job, so_far, watch), {table, routes::Goal::samples}, std::move(own)});
    }
    stages_.push_back({job, {table, routes::Goal::samples}, variables_});
    // There is a plan for each set of earlier values, so the chance that its proof is wrong counts
    // as a part of the total variation.
    const double share =
        std::min(job.options.epsilon, 1.0) / 2 / static_cast<double>(stages_.size());
    for (std::size_t index = 0; index < stages_.size(); ++index) {
      Job& own = stages_[index].job;
      own.options.epsilon = share;
      own.options.delta = std::min(job.options.delta, share);
      own.streams = job.streams[Purpose::stages][index];
    }
  }

  /// Delivers the next `count` samples, and fills in the rest of `result`.
  [[gnu::noinline, gnu::cold]] void pour(const Job& job, std::uint64_t& position,
                                         std::uint64_t count, std::span<const int> assumptions,
                                         Deliver deliver, SampleResult& result,
                                         const Watch& watch) {
    const std::uint64_t end = position + count;
    const std::size_t row_length = (variables_.size() + 63) / 64;
    result.guarantee = Guarantee::exact;
    do {
      const bool is_alike = std::equal(assumptions.begin(), assumptions.end(),
                                       kept_.assumptions.begin(), kept_.assumptions.end());
      if (!is_alike || position < kept_.first || position >= kept_.last) {
        // A caller who goes on asking for a few gets ever more drawn ahead.
        const std::uint64_t ahead =
            is_alike && position == kept_.last ? 2 * (kept_.last - kept_.first) : 0;
        if (!renew(job, position, std::max(end - position, ahead), assumptions, watch))
          return report_no_samples(job, result);
      }
      result.statistics = kept_.statistics;
      result.guarantee = std::min(result.guarantee, kept_.guarantee);
      while (position < std::min(end, kept_.last)) {
        const std::size_t row = position++ - kept_.first / lane_count * lane_count;
        deliver({variables_, std::span{kept_.rows}.subspan(row * row_length, row_length)});
      }
      if (position < end) watch.report("sampling", count - (end - position), count);
    } while (position < end);
    result.status = Status::answered;
    result.total_variation = job.options.epsilon;
  }

 private:
  // Samples with the same earlier values share a plan within a chunk. It holds at most 64 MB.
  static constexpr std::size_t most_batches = 256;
  static constexpr std::size_t most_words = std::size_t{1} << 20U;

  struct Stage {
    Job job;
    PlanCache plans;
    std::vector<int> variables;  // that it sets
  };

  // The samples from `first` up to `last`.
  struct Chunk {
    std::uint64_t first = 0;
    std::uint64_t last = 0;
    std::vector<int> assumptions{};
    std::vector<std::vector<Word>> values{};  // by batch and variable
    std::vector<int> drawn{};                 // the variables of the stages so far
    std::vector<std::uint64_t> rows{};        // by sample, from the start of the first batch
    Guarantee guarantee = Guarantee::exact;
    Statistics statistics{};

    Word& at(std::uint64_t sample, int variable) {
      return values[sample / lane_count - first / lane_count]
                   [static_cast<std::size_t>(variable - 1)];
    }
  };

  // Lowering has given each soft clause a switch, so only what is hard limits the possible values.
  static Job projected(const Job& job, const std::vector<int>& shown, const Watch& watch) {
    Problem problem = lower_with_sums(*job.formula, job.tables, watch);
    for (std::uint32_t code = 0; code < problem.weights.size(); ++code) {
      if (!problem.weights[code].is_zero()) continue;
      problem.clauses.push(~Literal{code});
      problem.clauses.close();
    }
    auto formula = std::make_shared<Cnf>(formula_of(problem));
    formula->set_projection(shown);
    WeightTables tables = tabulate(*formula, Uniform{});
    return {std::move(formula), std::move(tables), job.options, job.streams};
  }

  // Keeps as many of these samples as a chunk holds. False if there is no solution.
  bool renew(const Job& job, std::uint64_t first, std::uint64_t count,
             std::span<const int> assumptions, const Watch& watch) {
    const auto size = static_cast<std::size_t>(job.formula->variable_count());
    const std::size_t batches = std::clamp<std::size_t>(most_words / (size + 1), 1, most_batches);
    count = std::min({count, batches * lane_count - first % lane_count, ~first});
    kept_ = {};
    Chunk chunk{first, first + count, {assumptions.begin(), assumptions.end()}};
    chunk.values.resize((first % lane_count + count + lane_count - 1) / lane_count,
                        std::vector<Word>(size));
    for (Stage& stage : stages_) {
      if (!draw(stage, chunk, watch)) return false;
    }
    Buffer<std::uint64_t> rows{lane_count * ((variables_.size() + 63) / 64)};
    for (const std::vector<Word>& values : std::exchange(chunk.values, {})) {
      transpose(values, variables_, rows.span(), job.options.simd, watch);
      chunk.rows.insert(chunk.rows.end(), rows.span().begin(), rows.span().end());
    }
    kept_ = std::move(chunk);
    return true;
  }

  // False if there is no solution.
  static bool draw(Stage& stage, Chunk& chunk, const Watch& watch) {
    std::map<std::vector<int>, std::vector<std::uint64_t>> groups;  // samples, by their assumptions
    for (std::uint64_t sample = chunk.first; sample < chunk.last; ++sample) {
      watch.poll_at(sample);
      std::vector<int> held = chunk.assumptions;
      for (const int variable : chunk.drawn)
        held.push_back(chunk.at(sample, variable).get(sample % lane_count) ? variable : -variable);
      groups[std::move(held)].push_back(sample);
    }
    if (groups.empty()) groups[chunk.assumptions];
    Buffer<Word> drawn;
    for (const auto& [held, samples] : groups) {
      PlanCache::Choice choice = stage.plans.choose(stage.job, held, watch);
      chunk.statistics = choice.plan.statistics;
      const BatchMaker maker{choice.plan, std::move(choice.restriction), held, watch};
      if (maker.empty()) return false;
      chunk.guarantee = std::min(chunk.guarantee, choice.plan.guarantee());
      for (auto next = samples.begin(); next != samples.end();) {
        const std::uint64_t batch = *next / lane_count;
        Word lanes{};
        for (; next != samples.end() && *next / lane_count == batch; ++next)
          lanes.set(*next % lane_count, true);
        maker.make(stage.job, batch, next[-1] % lane_count + 1,
                   drawn.prepare(choice.plan.variables), watch);
        for (const int variable : stage.variables)
          chunk.at(next[-1], variable) |= lanes & drawn[static_cast<std::size_t>(variable - 1)];
      }
    }
    chunk.drawn.insert(chunk.drawn.end(), stage.variables.begin(), stage.variables.end());
    return true;
  }

  std::vector<int> variables_;  // of a sample
  std::vector<Stage> stages_;   // the last is the whole formula
  Chunk kept_;
};

}  // namespace lllsat::detail
