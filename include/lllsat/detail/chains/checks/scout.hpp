#pragma once

// A solver that supplies solutions which a sampler may never come near: from behind each door of
// detail/chains/checks/doors.hpp, and from anywhere at all.

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <span>
#include <utility>
#include <vector>

#include "lllsat/detail/problem/context.hpp"
#include "lllsat/detail/problem/problem.hpp"
#include "lllsat/detail/sat/solver/solver.hpp"
#include "lllsat/detail/support/text.hpp"
#include "lllsat/policy/random_bits.hpp"

namespace lllsat::detail {

struct Doors {
  FlatLists<Literal> literals;  ///< no list is empty
  bool share_visits = true;     ///< whether one solution may serve for each door that it passes
};

class Scout {
 public:
  /// `problem` must outlive this. It throws GaveUp once it has spent `work`.
  [[gnu::noinline, gnu::cold]] Scout(const Problem& problem, double work, const Watch& watch)
      : problem_(problem),
        occurs_(occurrences(problem, watch)),
        solver_(problem, watch),
        work_(as_work(work)) {}

  [[gnu::noinline, gnu::cold]] void set_doors(Doors doors) {
    doors_ = std::move(doors);
    visits_.assign(doors_.literals.size(), 0);
    next_ = 0;
    if (visits_.empty()) return;
    wanted_ = static_cast<std::uint8_t>(std::clamp<std::size_t>(64 / visits_.size(), 1, 16));
  }

  [[nodiscard]] const FlatLists<Literal>& doors() const { return doors_.literals; }
  [[nodiscard]] const FlatLists<std::uint32_t>& occurs() const { return occurs_; }
  [[nodiscard]] std::uint64_t work_done() const { return spent_ + solver_.work_done(); }

  /// The last solution.
  [[nodiscard]] bool value(Variable variable) const { return solver_.value(variable); }
  /// After `enter`: the door that it is behind, and whether it is the first there.
  [[nodiscard]] std::span<const Literal> door() const { return doors_.literals[next_]; }
  [[nodiscard]] bool is_first_visit() const { return visits_[next_] == 1; }

  /// Finds a solution behind the next door. False when no door is left.
  [[gnu::noinline]] bool enter(RandomBits& bits) {
    for (; next_ < visits_.size(); ++next_) {
      while (visits_[next_] < wanted_) {
        if (try_door(bits)) return true;
      }
    }
    return false;
  }

  /// Finds a solution by deciding the variables in a random order, each by a coin. Whatever many
  /// variables imply would then always hold, so two times in three the busy ones tend to come
  /// first. One of those times, the coins follow the weights and the clauses.
  [[gnu::noinline]] void roam(RandomBits& bits) {
    const std::uint64_t manner = roams_++ % 3;
    for (Variable v = 0; v < problem_.variables; ++v) {
      const Literal literal = Literal::of(v);
      const auto up = static_cast<double>(occurs_[literal.code].size());
      const auto down = static_cast<double>(occurs_[(~literal).code].size());
      const double lean = (problem_.weight(literal) / problem_.weight(~literal)).log() +
                          std::log((1 + up) / (1 + down));
      const double uniform = std::ldexp(static_cast<double>(bits.bits()), -64);
      const double urge = uniform * (manner == 0 ? 1 : up + down + std::abs(lean));
      solver_.set_phase(v, bits.coin(manner == 2 ? 1 / (1 + std::exp(-lean)) : 0.5));
      solver_.set_priority(v, urge / (1 + urge));
    }
    spent_ += 16 * std::uint64_t{problem_.variables};
    const Verdict verdict = solve({});
    if (verdict == Verdict::unsatisfiable) throw GaveUp{};
    if (verdict == Verdict::undecided)
      throw out_of_effort("a solver finds too few solutions to test its draws on");
  }

 private:
  Verdict solve(std::span<const Literal> literals) {
    return work_done() < work_ ? solver_.solve(literals, work_ - work_done()) : Verdict::undecided;
  }

  // Random phases give a start deep behind the door rather than on its step. Visits after the first
  // also falsify a neighbouring literal, to look into other rooms there.
  bool try_door(RandomBits& bits) {
    std::vector<Literal> literals(door().begin(), door().end());
    const auto clauses = occurs_[(~literals[0]).code];
    const bool first_visit = visits_[next_]++ == 0;
    if (!first_visit && !clauses.empty()) {
      const auto clause = problem_.clauses[clauses[bits.below(clauses.size())]];
      literals.push_back(~clause[bits.below(clause.size())]);
    }
    for (Variable v = 0; v < problem_.variables; ++v) solver_.set_phase(v, (bits.bits() & 1U) != 0);
    spent_ += problem_.variables + visits_.size();
    const Verdict verdict = solve(literals);
    if (verdict == Verdict::undecided && first_visit) {
      throw out_of_effort(
          text({visits_.size() - next_,
                " values or patterns never occur in the chains, and are not proved impossible"}));
    }
    if (verdict != Verdict::satisfiable) {
      if (first_visit) visits_[next_] = wanted_;
      return false;
    }
    const auto is_true = [&](Literal literal) {
      return value(literal.variable()) != literal.negated();
    };
    for (std::size_t other = next_ + 1; doors_.share_visits && other < visits_.size(); ++other) {
      if (visits_[other] == 0 && std::all_of(doors()[other].begin(), doors()[other].end(), is_true))
        visits_[other] = 1;
    }
    return true;
  }

  const Problem& problem_;
  FlatLists<std::uint32_t> occurs_;
  Solver solver_;
  std::uint64_t work_;
  std::uint64_t spent_ = 0;
  std::uint64_t roams_ = 0;
  Doors doors_;
  std::vector<std::uint8_t> visits_;
  std::uint8_t wanted_ = 1;  // visits to each door: more when there are few
  std::size_t next_ = 0;
};

}  // namespace lllsat::detail
