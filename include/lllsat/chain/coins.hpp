#pragma once

// Random words for the chains: a variable's free draw, and the switches of softened clauses.

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "lllsat/core/simd.hpp"
#include "lllsat/core/watch.hpp"
#include "lllsat/core/word.hpp"
#include "lllsat/formula/problem.hpp"
#include "lllsat/policy/random_bits.hpp"

namespace lllsat::detail {

/// Each variable's law when no clause binds it.
class Prior {
 public:
  explicit Prior(const Problem& problem) {
    if (problem.weights.empty()) return;
    for (Variable variable = 0; variable < problem.variables; ++variable) {
      chances_.push_back(problem.probability(Literal::of(variable)));
      chances_.push_back(problem.probability(Literal::of(variable, true)));
    }
  }

  [[nodiscard]] double chance(Literal literal) const {
    return chances_.empty() ? 0.5 : chances_[literal.code];
  }
  [[nodiscard]] bool is_fair(Variable variable) const {
    return chance(Literal::of(variable)) == 0.5;
  }

  /// A value for `variable` in every lane. The rarer side is tossed, as its chance is held to full
  /// relative precision.
  Word toss(Variable variable, RandomBits& bits) const {
    if (is_fair(variable)) return bits.word();
    const bool rare_is_false = chance(Literal::of(variable)) > 0.5;
    return bits.coins(chance(Literal::of(variable, rare_is_false)), Word::filled(true)) ^
           Word::filled(rare_is_false);
  }

  /// Values for `count` variables from `first`, at most max_random_words of them. They are
  /// written to `scratch` unless they can be lent from `bits`.
  const Word* toss(Variable first, std::size_t count, RandomBits& bits, Word* scratch) const {
    if (chances_.empty()) return bits.words(count);
    for (Variable i = 0; i < count; ++i) scratch[i] = toss(first + i, bits);
    return scratch;
  }

  /// Values for all variables.
  void fill(std::span<Word> values, RandomBits& bits, const Watch& watch) const {
    for (std::size_t first = 0; first < values.size(); first += max_random_words) {
      if (first % 16384 == 0) watch.poll();
      const std::size_t count = std::min(max_random_words, values.size() - first);
      const Word* drawn = toss(static_cast<Variable>(first), count, bits, &values[first]);
      if (drawn != &values[first]) std::copy_n(drawn, count, &values[first]);
    }
  }

 private:
  std::vector<double> chances_;  // by literal code; empty when all are fair
};

/// Compares a uniform real in each lane with a chance, a binary digit at a time: a lane is decided
/// at its first set bit, and takes the chance's digit there.
struct BiasKernel {
  std::span<const std::uint8_t> digits;
  const Word* fair;
  std::span<Word> heads;
  Word* undecided;  ///< one for each of `heads`

  template <class L>
  LLLSAT_INLINE void run() const {
    const BiasKernel job = *this;
    const Word* next = job.fair;
    for (std::size_t i = 0; i < job.heads.size(); ++i) {
      L set{};
      L open = ~set;
      for (const std::uint8_t digit : job.digits) {
        const L coin = load<L>(*next++);
        set = set | (open & coin & uniform<L>(digit));
        open = open & ~coin;
      }
      store(job.heads[i], set);
      store(job.undecided[i], open);
    }
  }
};

/// Sets each bit with exactly `chance`, at the cost of a fair word for each of its first twelve
/// binary digits. Those seldom leave a lane undecided.
inline void fill_biased(std::span<Word> out, double chance, RandomBits& bits, Simd simd,
                        const Watch& watch) {
  if (chance <= 0 || chance >= 1)
    return std::fill(out.begin(), out.end(), Word::filled(chance >= 1));
  std::array<std::uint8_t, 12> digits{};
  std::size_t length = 0;
  double rest = chance;
  for (; rest > 0 && length < digits.size(); ++length) {
    rest *= 2;
    digits[length] = rest >= 1 ? 1 : 0;
    rest -= digits[length];
  }
  alignas(64) std::array<Word, max_random_words> undecided;  // NOLINT(*-member-init): written first
  const std::size_t step = max_random_words / length;
  for (std::size_t first = 0; first < out.size(); first += step) {
    watch.poll_at(first / step);
    const std::span<Word> part = out.subspan(first, std::min(step, out.size() - first));
    dispatch(
        simd,
        BiasKernel{
            {digits.data(), length}, bits.words(part.size() * length), part, undecided.data()});
    for (std::size_t i = 0; rest > 0 && i < part.size(); ++i) {
      if (undecided[i].any()) part[i] |= bits.coins(rest, undecided[i]);
    }
  }
}

}  // namespace lllsat::detail
