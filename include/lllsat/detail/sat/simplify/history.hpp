#pragma once

// How to give a value to each variable that simplification removed. A step reads only variables
// that were still present when it was taken, so replaying the steps from the last to the first
// turns a solution of the simplified problem into one of the input.

#include <cstddef>
#include <cstdint>
#include <span>

#include "lllsat/core/watch.hpp"
#include "lllsat/detail/problem/problem.hpp"
#include "lllsat/detail/problem/truth.hpp"
#include "lllsat/detail/support/array.hpp"
#include "lllsat/detail/support/flat_lists.hpp"
#include "lllsat/detail/support/meter.hpp"
#include "lllsat/detail/support/word.hpp"

namespace lllsat::detail {

struct History {
  /// What a step does to its first literal, given the others.
  enum class Step : std::uint8_t {
    fix,      ///< true in every solution
    copy,     ///< equal to the one other
    parity,   ///< the xor of the others
    presume,  ///< true, unless a clause that is replayed later says otherwise
    clause,   ///< made true where all the others are false
  };

  [[gnu::noinline]] void add(Step step, Literal target, std::span<const Literal> others = {}) {
    steps.push_back(step);
    literals.push(target);
    for (const Literal other : others) {
      if (other != target) literals.push(other);
    }
    literals.close();
  }

  [[gnu::noinline]] void replay(std::span<Word> values, const Watch& watch) const {
    Meter meter{watch};
    for (std::size_t index = steps.size(); index-- > 0;) {
      const Literal target = literals[index][0];
      const std::span<const Literal> others = literals[index].subspan(1);
      meter.charge(10 + 10 * others.size());
      Word value = Word::filled(steps[index] != Step::copy && steps[index] != Step::parity);
      if (steps[index] == Step::clause) {
        for (const Literal other : others) value &= truth(values, ~other);
        value |= truth(values, target);
      } else {
        for (const Literal other : others) value ^= truth(values, other);
      }
      values[target.variable()] = value ^ Word::filled(target.negated());
    }
  }

  Array<Step> steps;
  Clauses literals;  ///< by step
};

}  // namespace lllsat::detail
