#pragma once

// Random words for the chains: a variable's free draw, and the switches of softened clauses.

#include <algorithm>
#include <array>
#include <cstddef>
#include <span>
#include <vector>

#include "lllsat/core/simd.hpp"
#include "lllsat/core/watch.hpp"
#include "lllsat/detail/problem/problem.hpp"
#include "lllsat/detail/support/tally.hpp"
#include "lllsat/detail/support/word.hpp"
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
  std::span<const Word> digits;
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
      for (const Word& digit : job.digits) {
        const L coin = load<L>(*next++);
        set = set | (open & coin & load<L>(digit));
        open = open & ~coin;
      }
      store(job.heads[i], set);
      store(job.undecided[i], open);
    }
  }
};

/// Sets each bit with exactly its lane's chance: these binary `digits`, at a fair word each, and
/// then those of `rest`.
inline void fill_by_digits(std::span<Word> out, std::span<const Word> digits, double rest,
                           RandomBits& bits, Simd simd, const Watch& watch) {
  alignas(64) std::array<Word, max_random_words> undecided;  // NOLINT(*-member-init): written first
  const std::size_t step = max_random_words / digits.size();
  for (std::size_t first = 0; first < out.size(); first += step) {
    watch.poll_at(first / step);
    const std::span<Word> part = out.subspan(first, std::min(step, out.size() - first));
    dispatch(simd,
             BiasKernel{digits, bits.words(part.size() * digits.size()), part, undecided.data()});
    for (std::size_t i = 0; rest > 0 && i < part.size(); ++i) {
      if (undecided[i].any()) part[i] |= bits.coins(rest, undecided[i]);
    }
  }
}

/// The same for one chance in all lanes. Twelve digits seldom leave a lane undecided.
inline void fill_biased(std::span<Word> out, double chance, RandomBits& bits, Simd simd,
                        const Watch& watch) {
  if (chance <= 0 || chance >= 1)
    return std::fill(out.begin(), out.end(), Word::filled(chance >= 1));
  alignas(64) std::array<Word, 12> digits;  // NOLINT(*-member-init): written before use
  std::size_t length = 0;
  for (; chance > 0 && length < digits.size(); ++length) {
    chance *= 2;
    digits[length] = Word::filled(chance >= 1);
    chance -= chance >= 1 ? 1 : 0;
  }
  fill_by_digits(out, {digits.data(), length}, chance, bits, simd, watch);
}

/// The same for a chance in each lane, above 0 and below 1, and of few digits.
inline void fill_biased(std::span<Word> out, LaneValues chances, RandomBits& bits, Simd simd,
                        const Watch& watch) {
  std::vector<Word> digits;
  for (std::size_t lane = 0; lane < lane_count; ++lane) {
    for (std::size_t place = 0; chances[lane] > 0; ++place) {
      if (place == digits.size()) digits.emplace_back();
      chances[lane] *= 2;
      digits[place].set(lane, chances[lane] >= 1);
      chances[lane] -= chances[lane] >= 1 ? 1 : 0;
    }
  }
  fill_by_digits(out, digits, 0, bits, simd, watch);
}

}  // namespace lllsat::detail
