#pragma once

// The paper's Sample, by exact search: counts and draws what some decisions leave of a problem. The
// cache outlives the decisions, so a change to one recounts only the components that it touches.

#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>

#include "lllsat/detail/exact/circuit/circuit.hpp"
#include "lllsat/detail/exact/search/traversal.hpp"
#include "lllsat/detail/problem/problem.hpp"
#include "lllsat/detail/support/array.hpp"
#include "lllsat/detail/support/statistics.hpp"
#include "lllsat/policy/random_bits.hpp"

namespace lllsat::detail {

class Remainder {
 public:
  /// `problem` must outlive this. No weight is negative. The cache is emptied at `memory` bytes.
  [[gnu::noinline, gnu::cold]] Remainder(const Problem& problem, std::uint64_t memory,
                                         const Watch& watch)
      : problem_(problem), memory_(memory), search_(problem, problem.variables, watch) {
    for (Variable variable = 0; variable < problem.variables; ++variable) all_.push_back(variable);
  }

  [[nodiscard]] std::uint64_t work_done() { return search_.meter().work(); }

  /// Looks for one solution with `decisions`, for about `work`.
  [[gnu::noinline]] Verdict solve(std::span<const Literal> decisions, std::uint64_t work) {
    const std::uint64_t limit = search_.meter().after(work);
    is_searching_ = false;
    if (!has_witness_) {
      const Verdict verdict = search_.find_witness(limit);
      if (verdict != Verdict::satisfiable) return verdict;
    }
    if (!has_witness_ || search_.bytes() > memory_) {
      search_.restart({}, 0);
      values_.clear();
    }
    has_witness_ = true;
    return search_.witness().agree(decisions, all_, limit);
  }

  /// Of the last solution found.
  [[nodiscard]] Literal literal(Variable variable) { return search_.witness().literal(variable); }

  /// ln of the weight of the solutions with `decisions`, which are on shown variables. Nothing if
  /// that takes more than `work`.
  [[gnu::noinline]] std::optional<double> weigh(std::span<const Literal> decisions,
                                                std::uint64_t work) {
    const std::uint64_t limit = search_.meter().after(work);
    const Verdict verdict = solve(decisions, work);
    if (verdict == Verdict::unsatisfiable) return -infinity;
    if (verdict == Verdict::undecided) return {};
    search_.search_below();
    is_searching_ = !search_.advance(limit);
    if (is_searching_) return {};
    while (values_.size() < search_.nodes().size()) {
      const auto words = search_.nodes()[values_.size()];
      const Branch first{words.data()};
      const bool forks = is_fork(words);
      values_.push_back(value_of(first) + (forks ? value_of(Branch{first.end()}) : 0));
    }
    return value_of(search_.root()).log();
  }

  /// After `weigh` gave nothing: the variables on which its search was branching, outermost first.
  [[nodiscard]] std::optional<Variable> stalled_on(std::size_t depth) const {
    return is_searching_ ? search_.decision_at(depth) : std::nullopt;
  }

  /// After `weigh` gave a weight above 0: one of those solutions, by weight, a byte per variable.
  [[gnu::noinline]] void draw(std::span<std::uint8_t> values, RandomBits& bits) const {
    Array<std::uint32_t> pending;
    for (Branch branch = search_.root();;) {
      for (const std::uint32_t code : branch.literals) values[code / 2] = code % 2 == 0 ? 1 : 0;
      for (const Variable free : branch.free) {
        const Literal literal = Literal::of(free);
        values[free] =
            picks_first(problem_.weight(literal), problem_.weight(~literal), bits) ? 1 : 0;
      }
      pending.append(branch.children);
      if (pending.empty()) return;
      const auto words = search_.nodes()[pending.back()];
      pending.pop_back();
      branch = Branch{words.data()};
      if (!is_fork(words)) continue;
      const Branch second{branch.end()};
      if (!picks_first(value_of(branch), value_of(second), bits)) branch = second;
    }
  }

 private:
  [[nodiscard]] WideFloat value_of(const Branch& branch) const {
    return Circuit::weigh<WideFloat>(branch, problem_.weights, values_);
  }

  // The rarer side is tossed, as its chance is held to full relative precision.
  static bool picks_first(const WideFloat& first, const WideFloat& second, RandomBits& bits) {
    const bool is_rare = first < second;
    return bits.coin(((is_rare ? first : second) / (first + second)).to_double()) == is_rare;
  }

  const Problem& problem_;
  std::uint64_t memory_;
  Traversal search_;
  Array<Variable> all_;
  Array<WideFloat> values_;  // by node
  bool has_witness_ = false;
  bool is_searching_ = false;
};

}  // namespace lllsat::detail
