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

  /// Values for `count` variables from `first`, at most RandomBits::max_words of them. They are
  /// written to `scratch` unless they can be lent from `bits`.
  const Word* toss(Variable first, std::size_t count, RandomBits& bits, Word* scratch) const {
    if (chances_.empty()) return bits.words(count);
    for (Variable i = 0; i < count; ++i) scratch[i] = toss(first + i, bits);
    return scratch;
  }

  /// Values for all variables.
  void fill(std::span<Word> values, RandomBits& bits, const Watch& watch) const {
    for (std::size_t first = 0; first < values.size(); first += RandomBits::max_words) {
      if (first % 16384 == 0) watch.poll();
      const std::size_t count = std::min(RandomBits::max_words, values.size() - first);
      const Word* drawn = toss(static_cast<Variable>(first), count, bits, &values[first]);
      if (drawn != &values[first]) std::copy_n(drawn, count, &values[first]);
    }
  }

 private:
  std::vector<double> chances_;  // by literal code; empty when all are fair
};

/// Folds fair words into biased ones: from the last binary digit of the chance to the first, a 1
/// takes the or with a fair word and a 0 takes the and.
struct BiasKernel {
  std::span<const std::uint8_t> digits;
  const Word* fair;
  std::span<Word> out;

  template <class L>
  LLLSAT_INLINE void run() const {
    const BiasKernel job = *this;
    const Word* next = job.fair;
    for (Word& word : job.out) {
      L biased = L{};
      for (std::size_t place = job.digits.size(); place-- > 0;) {
        const L coin = load<L>(*next++);
        biased = (biased & coin) | (uniform<L>(job.digits[place]) & (biased | coin));
      }
      store(word, biased);
    }
  }
};

/// Sets each bit with exactly `chance`, at the cost of a fair word for each of its binary digits.
inline void fill_biased(std::span<Word> out, double chance, RandomBits& bits, Simd simd,
                        const Watch& watch) {
  std::array<std::uint8_t, 16> digits{};
  std::size_t length = 0;
  double rest = chance < 1 ? chance : 0;
  for (; rest > 0 && length < digits.size(); ++length) {
    rest *= 2;
    digits[length] = rest >= 1 ? 1 : 0;
    if (rest >= 1) rest -= 1;
  }
  if (length == 0 || rest > 0) {  // certain, or so long that deciding lazily is cheaper
    for (std::size_t i = 0; i < out.size(); ++i) {
      watch.poll_at(i);
      out[i] = bits.coins(chance, Word::filled(true));
    }
    return;
  }
  const std::size_t step = RandomBits::max_words / length;
  for (std::size_t first = 0; first < out.size(); first += step) {
    watch.poll_at(first / step);
    const std::span<Word> part = out.subspan(first, std::min(step, out.size() - first));
    dispatch(simd, BiasKernel{{digits.data(), length}, bits.words(part.size() * length), part});
  }
}

}  // namespace lllsat::detail
