#pragma once

// Numbers the solutions of a circuit. A node gives its first branch the lower numbers, and a branch
// reads a number as digits: one for each free variable, and then one for each child. Neighbouring
// numbers differ in a few digits, so a step from one to the next sets only a few variables.

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <span>

#include "lllsat/detail/exact/circuit/circuit.hpp"
#include "lllsat/detail/support/array.hpp"
#include "lllsat/detail/support/function_ref.hpp"

namespace lllsat::detail {

/// Counts stop here. No solution has this number, so it also stands for none.
inline constexpr std::uint64_t no_rank = ~std::uint64_t{0};

inline std::uint64_t saturating_product(std::uint64_t a, std::uint64_t b) {
  return b != 0 && a > no_rank / b ? no_rank : a * b;
}

/// Two numbers, read a digit at a time. The first may be `no_rank`.
struct RankStep {
  std::uint64_t from;
  std::uint64_t to;

  [[nodiscard]] bool changes() const { return from != to; }

  RankStep take_digit(std::uint64_t base) {
    const RankStep digit{from == no_rank ? no_rank : from % base, to % base};
    *this = {from == no_rank ? no_rank : from / base, to / base};
    return digit;
  }
};

using SetLiteral = FunctionRef<void(Literal)>;

/// Takes a binary digit for each of `variables`, as far as any changes.
inline void step_free(std::span<const Variable> variables, RankStep& step, SetLiteral set) {
  for (std::size_t i = 0; i < variables.size() && step.changes(); ++i) {
    const RankStep digit = step.take_digit(2);
    if (digit.changes()) set(Literal::of(variables[i], digit.to == 0));
  }
}

class Ranks {
 public:
  /// `circuit` has a solution, and must outlive this.
  Ranks(const Circuit& circuit, const Watch& watch) : circuit_(&circuit), counts_(circuit.size()) {
    for (std::size_t node = 0; node < circuit.size(); ++node) {
      watch.poll_at(node);
      const std::span<const std::uint32_t> words = circuit.node(node);
      const Branch first{words.data()};
      counts_[node] = count(first);
      if (is_fork(words)) counts_[node] = saturating_sum(counts_[node], count(Branch{first.end()}));
    }
  }

  [[nodiscard]] std::uint64_t size() const { return counts_.back(); }

  /// Sets what turns one solution into another.
  void move(RankStep step, SetLiteral set) {
    pending_.assign(1, {step, counts_.size() - 1});
    while (!pending_.empty()) {
      const Visit visit = pending_.back();
      pending_.pop_back();
      step = visit.step;
      const Branch first{circuit_->node(visit.node).data()};
      const std::uint64_t cut = count(first);
      const bool is_second = step.to >= cut;
      if (step.from != no_rank && (step.from >= cut) != is_second) step.from = no_rank;
      if (is_second) step = {step.from == no_rank ? no_rank : step.from - cut, step.to - cut};

      const Branch branch = is_second ? Branch{first.end()} : first;
      for (std::size_t i = 0; step.from == no_rank && i < branch.literals.size(); ++i)
        set({branch.literals[i]});
      step_free(branch.free, step, set);
      for (std::size_t i = 0; i < branch.children.size() && step.changes(); ++i) {
        const RankStep digit = step.take_digit(counts_[branch.children[i]]);
        if (digit.changes()) pending_.push_back({digit, branch.children[i]});
      }
    }
  }

 private:
  struct Visit {
    RankStep step;
    std::size_t node;
  };

  [[nodiscard]] std::uint64_t count(const Branch& branch) const {
    std::uint64_t product =
        branch.free.size() < 64 ? std::uint64_t{1} << branch.free.size() : no_rank;
    for (std::size_t i = 0; i < branch.children.size() && product != no_rank; ++i)
      product = saturating_product(product, counts_[branch.children[i]]);
    return product;
  }

  const Circuit* circuit_;
  Array<std::uint64_t> counts_;  // by node
  Array<Visit> pending_;
};

}  // namespace lllsat::detail
