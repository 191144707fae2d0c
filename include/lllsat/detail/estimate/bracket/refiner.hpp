#pragma once

// Narrows a bracket by refining its heaviest open case, in one of two ways. A split costs a few
// passes over a circuit, since both halves keep the cover. A new relaxation costs a search, and may
// have fewer hubs, since the fixed literals have made the rest easier. Nothing here is random.

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <utility>

#include "lllsat/detail/estimate/bracket/cases.hpp"
#include "lllsat/detail/estimate/bracket/relax.hpp"
#include "lllsat/detail/estimate/bracket/split.hpp"
#include "lllsat/detail/exact/search/compiler.hpp"
#include "lllsat/detail/problem/context.hpp"
#include "lllsat/detail/sat/solver/descent.hpp"

namespace lllsat::detail {

/// How hard a relaxation may be. Tests make them weak, so that small formulas need many cases.
struct CoverLimits {
  /// Variables in a block of hubs' clauses. Search on so few seldom stalls.
  std::size_t block = 32;
  /// For one search. With three times as much or a third of it, feature models take longer.
  double work = 0.1 * work_per_second;
  /// And for each literal, so that a large formula can be gone through once.
  double work_per_literal = 50;
};

class Refiner {
 public:
  /// One case, with no cover yet.
  static Cases start(const Problem& problem) {
    const Ball weight = everything(problem);
    if (weight.is_zero()) return {};
    return {.open = {{.weight = weight, .hubs = problem.variables}}};
  }

  /// No weight is negative. `problem` and `watch` must outlive this.
  [[gnu::noinline, gnu::cold]] Refiner(const Problem& problem, Cases cases, std::uint64_t memory,
                                       const Watch& watch, CoverLimits limits = {})
      : problem_(problem),
        cases_(std::move(cases)),
        memory_(memory),
        block_(limits.block),
        allowance_(limits.work +
                   limits.work_per_literal * static_cast<double>(problem.clauses.items().size())),
        occurs_(occurrences(problem, watch)),
        descent_(problem, watch) {}

  [[nodiscard]] const Cases& cases() const { return cases_; }
  Cases take() { return std::move(cases_); }
  [[nodiscard]] double spent() { return static_cast<double>(descent_.meter().work()); }

  /// Refines until the bounds are within `gap`, or else until `spent` reads `limit`. Throws GaveUp
  /// at the memory limit. After any exception it cannot go on.
  bool narrow(double gap, double limit) {
    while (!cases_.is_within(gap)) {
      if (spent() >= limit) return false;
      refine();
    }
    return true;
  }

  /// Some case is open.
  [[gnu::noinline, gnu::cold]] void refine() {
    std::pop_heap(cases_.open.begin(), cases_.open.end());
    Case heaviest = std::move(cases_.open.back());
    cases_.open.pop_back();
    if (!enter(heaviest.fixed, cases_.assumed)) return;
    if (!heaviest.is_assumed) {
      file(as_entered(heaviest));
    } else if (heaviest.step == Case::Step::split) {
      split(std::move(heaviest));
    } else {
      relax(std::move(heaviest));
    }
    // Searches get the other half.
    if (bytes_ > memory_ / 2) throw GaveUp{"its cases reached the memory limit; raise it"};
  }

 private:
  // A search that took under this share of its allowance is tried again with half the hubs.
  static constexpr double quick = 0.25;
  // The hubs grow by the first after a stall. They shrink by the second for a split's halves.
  static constexpr double more_hubs = 1.5;
  static constexpr double fewer_hubs = 1.3;
  // The heavier half is split again under the same cover if it outweighs the other by so much.
  // Halves that are nearer would multiply the cases, and get covers of their own first.
  static constexpr double lopsided = 20;
  // Ticks for a byte of a circuit, in a pass that weighs it and in one for its marginals.
  static constexpr std::uint64_t weighing_ticks = 2;
  static constexpr std::uint64_t marginal_ticks = 3;

  static Ball everything(const Problem& problem) {
    Ball total{1};
    for (Variable variable = 0; variable < problem.variables; ++variable) {
      const Literal literal = Literal::of(variable);
      if (!problem.is_hidden(variable))
        total *= Ball{problem.weight(literal)} + Ball{problem.weight(~literal)};
    }
    return total;
  }

  Propagator& state() { return descent_.state(); }

  // Sets both lists, and all that they imply. False if propagation refutes them.
  bool enter(std::span<const Literal> fixed, std::span<const Literal> more) {
    bool alive = descent_.restart();
    for (const std::span<const Literal> literals : {fixed, more}) {
      for (const Literal literal : literals) alive = alive && descent_.attempt(literal);
    }
    return alive;
  }

  Ball weigh(const Cover& cover) {
    state().meter().charge(weighing_ticks * cover.circuit.bytes() +
                           10 * std::uint64_t{problem_.variables});
    return cover.circuit.weigh<Ball>(weights_under<Ball>(problem_, state().trail()),
                                     state().meter().watch());
  }

  // The part of `whole` that has the literals now set.
  Case as_entered(const Case& whole) {
    bytes_ += sizeof(Case) + sizeof(Literal) * state().trail().size();
    return {{state().trail().begin(), state().trail().end()},
            whole.cover,
            weigh(*whole.cover),
            whole.hubs,
            whole.step};
  }

  // A cover need not agree with the fixed literals of hidden variables, so those do not count.
  bool is_exact(const Case& each) {
    if (!each.cover) return false;
    Array<std::uint8_t> holds(2 * std::size_t{problem_.variables});
    for (const Literal literal : each.fixed)
      holds[literal.code] = problem_.is_hidden(literal.variable()) ? 0 : 1;
    return std::all_of(each.cover->dropped.begin(), each.cover->dropped.end(), [&](auto index) {
      const std::span<const Literal> clause = problem_.clauses[index];
      return std::any_of(clause.begin(), clause.end(), [&](Literal l) { return holds[l.code]; });
    });
  }

  void file(Case each) {
    if (each.weight.is_zero()) return;
    if (is_exact(each)) {
      cases_.exact_weight = cases_.exact_weight + each.weight;
      cases_.exact.push_back(std::move(each));
    } else {
      cases_.open.push_back(std::move(each));
      std::push_heap(cases_.open.begin(), cases_.open.end());
    }
  }

  void split(Case whole) {
    state().meter().charge(marginal_ticks * whole.cover->circuit.bytes());
    const std::optional<Variable> variable = split_of(problem_, whole, state());
    if (!variable) {
      whole.was_relaxed = false;
      return relax(std::move(whole));
    }
    const auto half = [&](Literal literal) {
      return enter(whole.fixed, {&literal, 1}) ? as_entered(whole) : Case{};
    };
    Case heavy = half(Literal::of(*variable));
    Case light = half(Literal::of(*variable, true));
    if (heavy < light) std::swap(heavy, light);
    light.step = Case::Step::relax;
    if (heavy.weight.value() < light.weight.value() * lopsided) heavy.step = Case::Step::relax;
    file(std::move(heavy));
    file(std::move(light));
  }

  void relax(Case each) {
    Relaxed relaxed = Relaxer{problem_, occurs_, state()}.run(each.hubs, block_);
    Compiler compiler{relaxed.problem, memory_ / 2, state().meter().watch()};
    const Compilation outcome = compiler.run(as_work(allowance_));
    descent_.meter().add(compiler.work_done());
    const auto hubs = static_cast<double>(relaxed.hubs);
    if (outcome != Compilation::finished) {
      if (relaxed.hubs < each.hubs) allow_more(outcome);
      each.hubs = static_cast<std::size_t>(more_hubs * hubs) + 1;
      each.step = each.was_relaxed ? Case::Step::split : Case::Step::relax;
      return file(std::move(each));
    }
    const bool was_quick = static_cast<double>(compiler.work_done()) < quick * allowance_;
    each.hubs = static_cast<std::size_t>(hubs / (was_quick ? 2 : fewer_hubs));
    each.step = was_quick ? Case::Step::relax : Case::Step::split;
    each.was_relaxed = true;
    auto cover = std::make_shared<const Cover>(Cover{compiler.take(), std::move(relaxed.dropped)});
    const Ball weight = weigh(*cover);
    if (!each.cover || cover->dropped.empty() || weight.value() <= each.weight.value()) {
      bytes_ += cover->circuit.bytes() + sizeof(std::uint32_t) * cover->dropped.size();
      each.cover = std::move(cover);
      each.weight = weight;
    }
    file(std::move(each));
  }

  // For a search that failed with every hub cut.
  void allow_more(Compilation outcome) {
    if (outcome == Compilation::out_of_memory)
      throw GaveUp{"exact search reached the memory limit; raise it"};
    allowance_ *= 2;
  }

  const Problem& problem_;
  Cases cases_;
  std::uint64_t memory_;
  std::size_t block_;
  double allowance_;
  FlatLists<std::uint32_t> occurs_;
  Descent descent_;
  std::uint64_t bytes_ = 0;  // of all cases and covers that it has made, kept or not
};

}  // namespace lllsat::detail
