#pragma once

// A cell is the set of solutions that satisfy some random xors. Each xor takes each hashed
// variable, and its constant, by a fair coin. Any three distinct points then fall in the cell
// independently, each with chance 2^-level, where the level is the number of xors.

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <span>

#include "lllsat/detail/problem/problem.hpp"
#include "lllsat/detail/sat/solver/xor_matrix.hpp"
#include "lllsat/detail/support/array.hpp"
#include "lllsat/policy/random_bits.hpp"

namespace lllsat::detail {

/// `level` random xors over the variables below `hashed`.
[[gnu::noinline]] inline Equations random_hash(Variable hashed, std::uint32_t level,
                                               RandomBits& random) {
  Equations hash{Array<Variable>(hashed), level, {}};
  for (Variable variable = 0; variable < hashed; ++variable) hash.variables[variable] = variable;
  for (Variable column = 0; column <= hashed; ++column) {
    for (std::uint32_t row = 0; row < level; row += 64)
      hash.bits.push_back(random.bits() >> (64 - std::min(level - row, 64U)));
  }
  return hash;
}

/// Solutions that differ on the hashed variables, which come first.
class Cell {
 public:
  explicit Cell(Variable variables = 0) : words_(variables / 64 + 1) {}

  [[nodiscard]] std::size_t size() const { return order_.size(); }
  [[nodiscard]] bool value(std::size_t member, Variable variable) const {
    return (bits_[order_[member] + variable / 64] & mask(variable)) != 0;
  }

  /// Whether two members have the same values of the variables below `end`.
  [[nodiscard]] bool agree_below(std::size_t one, std::size_t other, Variable end) const {
    const std::uint64_t* const a = &bits_[order_[one]];
    const std::uint64_t* const b = &bits_[order_[other]];
    const std::size_t whole = end / 64;
    return std::equal(a, a + whole, b) && (a[whole] ^ b[whole]) >> 1U < mask(end);
  }

  /// Starts a member with every variable false.
  void add() {
    order_.push_back(bits_.size());
    bits_.resize(bits_.size() + words_);
  }
  /// In the last member.
  void set(Variable variable, bool value) {
    bits_[order_.back() + variable / 64] |= value ? mask(variable) : 0;
  }

  /// Orders the members by their hashed variables, so that nothing shows of how they were found.
  [[gnu::noinline]] void sort() {
    std::sort(order_.begin(), order_.end(), [this](std::size_t a, std::size_t b) {
      return std::lexicographical_compare(&bits_[a], &bits_[a] + words_, &bits_[b],
                                          &bits_[b] + words_);
    });
  }

 private:
  static std::uint64_t mask(Variable variable) { return std::uint64_t{1} << (63 - variable % 64); }

  std::size_t words_;
  Array<std::uint64_t> bits_;
  Array<std::size_t> order_;  // where each member starts
};

}  // namespace lllsat::detail
