#pragma once

// Exact samples from a bracket, by rejection. Pick a case by the weight of its cover, and draw from
// that. Each solution lies in one case, so it comes up with a chance in proportion to its weight.
// A draw that is no solution is thrown away.

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <utility>
#include <vector>

#include "lllsat/detail/estimate/bracket/cases.hpp"
#include "lllsat/detail/problem/source.hpp"
#include "lllsat/detail/sat/solver/solver.hpp"

namespace lllsat::detail {

class CaseSource final : public Source {
 public:
  /// Some case is exact. `problem` must outlive this.
  [[gnu::noinline, gnu::cold]] CaseSource(const Problem& problem,
                                          std::shared_ptr<const Cases> cases, std::uint64_t memory,
                                          const Watch& watch)
      : problem_(problem), cases_(std::move(cases)) {
    for (const Case& each : cases_->exact) entries_.push_back({&each, true});
    for (const Case& each : cases_->open) entries_.push_back({&each, false});
    std::sort(entries_.begin(), entries_.end(),
              [](const Entry& a, const Entry& b) { return *b.of < *a.of; });
    WideFloat rest;
    for (std::size_t index = entries_.size(); index-- > 0;) {
      const WideFloat lighter = std::exchange(rest, rest + entries_[index].of->weight.value());
      entries_[index].passing = (lighter / rest).to_double();
    }
    std::uint64_t bytes = 0;
    for (Entry& entry : entries_) {
      bytes += entry.of->cover->circuit.bytes();  // about those of its sampler
      if (entry.of->weight.value() < rest * common || bytes > memory / 2) break;
      entry.sampler = sampler_of(*entry.of, watch);
    }
    trials_ = (rest / cases_->exact_weight.value()).to_double();
  }

  void draw(std::span<Word> values, std::size_t lanes, const Streams& streams,
            const Watch& watch) const override {
    std::fill(values.begin(), values.end(), Word{});
    RandomBits bits = streams.open();
    std::vector<std::uint8_t> drawn(problem_.variables);
    std::optional<Solver> solver;
    for (std::size_t lane = 0; lane < lanes; ++lane) {
      while (!is_solution(propose(drawn, bits, watch), drawn, solver, watch)) watch.poll();
      watch.poll();
      for (Variable v = 0; v < problem_.variables; ++v) values[v].set(lane, drawn[v] != 0);
    }
  }

  [[nodiscard]] double cost() const override { return trials_ * lane_count * problem_.variables; }
  [[nodiscard]] double bytes() const override { return double{sizeof(Word)} * problem_.variables; }

 private:
  // A case with this share of the weight keeps a sampler. A rarer one makes it when it is picked.
  static constexpr double common = 1e-4;

  struct Entry {
    const Case* of;
    bool is_exact;
    double passing = 0;  // the chance of a later one, given none earlier
    std::unique_ptr<const CircuitSampler> sampler{};
  };

  [[nodiscard]] std::unique_ptr<const CircuitSampler> sampler_of(const Case& each,
                                                                 const Watch& watch) const {
    return std::make_unique<const CircuitSampler>(
        each.cover->circuit, weights_under<WideFloat>(problem_, each.fixed), watch);
  }

  const Entry& propose(std::span<std::uint8_t> drawn, RandomBits& bits, const Watch& watch) const {
    const Entry* entry = entries_.data();
    while (bits.coin(entry->passing)) ++entry;
    if (entry->sampler) {
      entry->sampler->draw_one(drawn, bits);
    } else {
      sampler_of(*entry->of, watch)->draw_one(drawn, bits);
    }
    return *entry;
  }

  // Under a projection the cover's hidden values may be at fault, and a solver looks for others.
  bool is_solution(const Entry& entry, std::span<std::uint8_t> drawn, std::optional<Solver>& solver,
                   const Watch& watch) const {
    if (entry.is_exact) return true;
    const auto holds = [&](Literal l) { return (drawn[l.variable()] != 0) != l.negated(); };
    if (!std::all_of(cases_->assumed.begin(), cases_->assumed.end(), holds)) return false;
    const std::vector<std::uint32_t>& dropped = entry.of->cover->dropped;
    if (std::all_of(dropped.begin(), dropped.end(), [&](std::uint32_t index) {
          return std::any_of(problem_.clauses[index].begin(), problem_.clauses[index].end(), holds);
        }))
      return true;
    if (problem_.hidden.empty()) return false;

    if (!solver) solver.emplace(problem_, watch);
    Array<Literal> shown;
    for (Variable v = 0; v < problem_.variables; ++v) {
      if (!problem_.is_hidden(v)) shown.push_back(Literal::of(v, drawn[v] == 0));
    }
    if (solver->solve(shown, unlimited_work) != Verdict::satisfiable) return false;
    for (Variable v = 0; v < problem_.variables; ++v) drawn[v] = solver->value(v) ? 1 : 0;
    return true;
  }

  const Problem& problem_;
  std::shared_ptr<const Cases> cases_;
  std::vector<Entry> entries_;  // the heaviest first
  double trials_ = 1;           // for a sample, at most, on average
};

}  // namespace lllsat::detail
