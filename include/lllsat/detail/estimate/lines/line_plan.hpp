#pragma once

// The order in which a draw fills in the constraints, and what steers it. Belief propagation gives
// each term the odds that its other constraints lend it, and from those each constraint gets a
// table of completions.

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

#include "lllsat/detail/estimate/lines/completions.hpp"
#include "lllsat/detail/exact/sweep/frontier.hpp"
#include "lllsat/detail/problem/context.hpp"
#include "lllsat/detail/problem/sums.hpp"

namespace lllsat::detail {

class LinePlan {
 public:
  struct Constraint {
    Sum sum;                      ///< its terms are in the order of the filling
    std::vector<double> pulls{};  ///< by term: the odds that this constraint lends it
    Completions completions{};
  };
  struct Use {
    std::uint32_t constraint;
    std::uint32_t place;
  };
  /// The terms of a constraint from `first` on are set together.
  struct Line {
    std::uint32_t constraint;
    std::uint32_t first;
  };

  /// Throws GaveUp if the sums are too large for tables.
  [[gnu::noinline, gnu::cold]] LinePlan(const Problem& problem, Meter& meter)
      : uses(problem.variables) {
    const Constraints all{problem, meter};
    double entries = 0;
    for (std::size_t index = 0; index < all.ranges.size(); ++index) {
      Sum sum{{all.graph.terms[index].begin(), all.graph.terms[index].end()},
              all.ranges[index].low,
              all.ranges[index].high};
      if (sum.total() - sum.low < sum.high) negate(sum);
      entries += static_cast<double>(sum.high + 1) * static_cast<double>(sum.terms.size());
      constraints.push_back({std::move(sum)});
    }
    if (entries > most_entries) throw GaveUp{"the sums are too large to tabulate"};
    choose_lines(all.graph, meter);
    for (Variable v = 0; v < problem.variables; ++v)
      priors.push_back(Completions::odds_of(problem.probability(Literal::of(v)),
                                            problem.probability(Literal::of(v, true))));
    for (int round = 0; round < rounds; ++round) {
      for (Constraint& constraint : constraints) meter.charge(6 * propagate(constraint));
    }
  }

  /// Odds of a variable's being true, as those of one of its literals, or the reverse.
  static double oriented(double odds, Literal literal) {
    return literal.negated() ? 1 / odds : odds;
  }

  std::vector<Constraint> constraints;
  std::vector<Line> lines;
  std::vector<std::vector<Use>> uses;  ///< by variable
  std::vector<double> priors;          ///< by variable: the odds of its own weights

 private:
  // A draw fills about as many, and a pilot needs thousands of draws.
  static constexpr double most_entries = 2e6;
  // The pulls have settled by then, where they ever do.
  static constexpr int rounds = 24;

  // Untouched constraints go first, so that the lines of a table all run one way. Among those, the
  // longest, and then the one that leaves least choice.
  void choose_lines(const Incidence& graph, Meter& meter) {
    std::vector<double> unset;
    VariableHeap waiting{static_cast<Variable>(constraints.size())};
    const auto rescore = [&](std::uint32_t index) {
      const Sum& sum = constraints[index].sum;
      const auto size = static_cast<double>(sum.terms.size());
      const double slack = static_cast<double>(sum.high) / static_cast<double>(graph.totals[index]);
      waiting.set_score(index, 1e9 * unset[index] / size + size - slack);
    };
    for (std::uint32_t index = 0; index < constraints.size(); ++index) {
      unset.push_back(static_cast<double>(constraints[index].sum.terms.size()));
      rescore(index);
      waiting.insert(index);
    }
    std::vector<std::uint32_t> ranks(graph.variables);  // from 1
    for (std::uint32_t rank = 0; !waiting.empty() && unset[waiting.top()] > 0;) {
      const std::uint32_t index = waiting.top();
      waiting.pop();
      const std::vector<Term>& terms = constraints[index].sum.terms;
      lines.push_back(
          {index, static_cast<std::uint32_t>(static_cast<double>(terms.size()) - unset[index])});
      for (const Term& term : terms) {
        if (ranks[term.literal.variable()] != 0) continue;
        ranks[term.literal.variable()] = ++rank;
        for (const Incidence::Use& use : graph.uses[term.literal.variable()]) {
          unset[use.constraint] -= 1;
          rescore(use.constraint);
          meter.charge(40);
        }
      }
    }
    for (std::uint32_t index = 0; index < constraints.size(); ++index) {
      std::vector<Term>& terms = constraints[index].sum.terms;
      std::sort(terms.begin(), terms.end(), [&](Term a, Term b) {
        return ranks[a.literal.variable()] < ranks[b.literal.variable()];
      });
      for (std::uint32_t place = 0; place < terms.size(); ++place)
        uses[terms[place].literal.variable()].push_back({index, place});
      constraints[index].pulls.assign(terms.size(), 1);
    }
  }

  // Updates a constraint's completions, and its pulls by half, which keeps them from swinging.
  std::size_t propagate(Constraint& own) {
    const std::vector<Term>& terms = own.sum.terms;
    std::vector<double> odds;
    for (const Term& term : terms) {
      double all = priors[term.literal.variable()];
      for (const auto [index, place] : uses[term.literal.variable()]) {
        const Constraint& other = constraints[index];
        if (&other != &own)
          all = Completions::odds_of(
              all * oriented(other.pulls[place], other.sum.terms[place].literal), 1);
      }
      odds.push_back(oriented(all, term.literal));
    }
    const std::size_t entries = own.completions.fill(terms, odds, own.sum.low, own.sum.high);
    std::vector<double> reach(static_cast<std::size_t>(own.sum.high) + 1);  // by partial sum
    reach[0] = 1;
    for (std::size_t place = 0; place < terms.size(); ++place) {
      const std::int64_t step = terms[place].coefficient;
      double when_true = 0;
      double when_false = 0;
      for (std::int64_t sum = own.sum.high; sum >= 0; --sum) {
        double& here = reach[static_cast<std::size_t>(sum)];
        when_true += here * own.completions(place + 1, sum + step);
        when_false += here * own.completions(place + 1, sum);
        here =
            (here + (sum >= step ? odds[place] * reach[static_cast<std::size_t>(sum - step)] : 0)) /
            (1 + odds[place]);
      }
      own.pulls[place] = std::sqrt(own.pulls[place] * Completions::odds_of(when_true, when_false));
    }
    return entries;
  }
};

}  // namespace lllsat::detail
