#pragma once

// A variable that never moved in any chain may be forced, merely rare, or the door to solutions
// that the chains cannot reach. A solver tells the first case from the others. For those, chains
// are started behind the door: if they all come out, while none ever went in, little lies there.

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "lllsat/chain/context.hpp"
#include "lllsat/chain/dynamics.hpp"
#include "lllsat/core/text.hpp"
#include "lllsat/formula/problem.hpp"
#include "lllsat/search/solver.hpp"

namespace lllsat::detail {

/// The literals that were never true, although no chain now could make them so by one flip.
inline std::vector<Literal> unseen_literals(const Problem& problem, const Batch& batch) {
  std::vector<Literal> unseen;
  for (Variable variable = 0; variable < problem.variables; ++variable) {
    if (!batch.moved[variable].any())
      unseen.push_back(Literal::of(variable, batch.values[variable].get(0)));
  }
  if (unseen.empty()) return unseen;
  const auto occurs = occurrences(problem, batch.watch);
  std::erase_if(unseen, [&](Literal literal) {
    batch.watch.poll();
    Word allowed = Word::filled(true);
    for (const std::uint32_t clause : occurs[(~literal).code]) {
      Word satisfied{};
      for (const Literal other : problem.clauses[clause]) {
        if (other != ~literal) satisfied |= truth(batch.values, other);
      }
      allowed &= satisfied;
    }
    return allowed.any();
  });
  return unseen;
}

/// Puts solutions that make `unseen` literals true into the first lanes of the batch, leaving most
/// as they are so that they remain the majority. Removes the literals that it has dealt with, and
/// returns whether any was not forced false.
inline bool start_behind(std::vector<Literal>& unseen, Solver& solver, std::uint64_t work,
                         Batch& batch) {
  constexpr std::size_t lanes_each = 4;
  std::size_t lane = 0;
  while (!unseen.empty() && lane < lane_count / 4) {
    // Random phases give a start deep behind the door rather than on its step.
    for (Variable v = 0; v < batch.values.size(); ++v)
      solver.set_phase(v, (batch.bits.bits() & 1U) != 0);
    const Literal literal = unseen.back();
    const Verdict verdict = solver.work_done() < work
                                ? solver.solve({&literal, 1}, work - solver.work_done())
                                : Verdict::undecided;
    if (verdict == Verdict::undecided) {
      throw GaveUp{
          text({unseen.size(), " variables never change and are not proved to be forced"})};
    }
    unseen.pop_back();
    if (verdict == Verdict::unsatisfiable) continue;
    for (Variable v = 0; v < batch.values.size(); ++v) {
      for (std::size_t copy = 0; copy < lanes_each; ++copy)
        batch.values[v].set(lane + copy, solver.value(v));
    }
    lane += lanes_each;
    std::erase_if(unseen,
                  [&](Literal other) { return solver.value(other.variable()) != other.negated(); });
  }
  return lane > 0;
}

}  // namespace lllsat::detail
