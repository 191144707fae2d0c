// Nine variables have as many assignments as a batch has lanes, so one batch tries every draw.

#include "lllsat/detail/estimate/tilting/late_checks.hpp"

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <random>
#include <vector>

#include "lllsat/lllsat.hpp"
#include "support/catch.hpp"

namespace {

using lllsat::detail::lane_count;
using lllsat::detail::LateChecks;
using lllsat::detail::Literal;
using lllsat::detail::Problem;
using lllsat::detail::Sum;
using lllsat::detail::Variable;
using lllsat::detail::Word;

constexpr Variable late_variables = 9;

bool is_solution_of(const Problem& problem, std::size_t assignment) {
  const auto holds = [&](Literal literal) {
    return (((assignment >> literal.variable()) & 1U) != 0) != literal.negated();
  };
  for (std::size_t index = 0; index < problem.clauses.size(); ++index) {
    if (std::ranges::none_of(problem.clauses[index], holds)) return false;
  }
  return std::ranges::all_of(problem.sums, [&](const Sum& sum) {
    std::int64_t total = 0;
    for (const auto& term : sum.terms) total += holds(term.literal) ? term.coefficient : 0;
    return sum.low <= total && total <= sum.high;
  });
}

/// Gates, comparisons, quotients and plain sums over any variables, some of them slightly wrong.
class RandomHelpers {
 public:
  explicit RandomHelpers(unsigned seed) : random_(seed) {
    for (std::int64_t left = 1 + below(4); left > 0; --left) {
      Sum sum;
      for (Variable variable = 0; variable < late_variables; ++variable) {
        if (below(2) == 0)
          sum.terms.push_back({1 + below(5), Literal::of(variable, below(2) == 0)});
      }
      if (sum.terms.size() < 3) continue;
      const std::int64_t kind = below(4);
      if (kind == 0) add_gate(sum.terms[0].literal, sum.terms[1].literal, sum.terms.back().literal);
      if (kind == 1) add_comparison(sum);
      if (kind > 1) add_range(sum, kind == 2);
    }
  }

  Problem problem{late_variables, {}, {}, {}};

 private:
  std::int64_t below(std::int64_t end) { return static_cast<std::int64_t>(random_()) % end; }

  void add_gate(Literal x, Literal y, Literal output) {
    problem.clauses.add(std::vector{x, ~output});
    problem.clauses.add(std::vector{y, ~output});
    if (below(4) != 0) problem.clauses.add(std::vector{~x, ~y, output});
  }

  void add_comparison(Sum sum) {
    const std::int64_t inputs = sum.total() - sum.terms.back().coefficient;
    sum.low = sum.terms.back().coefficient = 1 + below(inputs);
    sum.high = sum.total();
    Sum opposite = sum;
    const std::int64_t scale = 1 + below(3);
    opposite.terms.back().coefficient = inputs - sum.low + 1 + below(2);
    opposite.low = (opposite.terms.back().coefficient - below(2)) * scale;
    opposite.low = std::max<std::int64_t>(opposite.low - below(scale), 1);
    for (auto& term : opposite.terms)
      term = {std::min(term.coefficient * scale, opposite.low), ~term.literal};
    opposite.high = opposite.total();
    problem.sums.push_back(opposite);
    problem.sums.push_back(sum);
  }

  void add_range(Sum sum, bool has_digits) {
    const std::int64_t divisor = 1 + below(4);
    if (has_digits) {
      sum.terms[sum.terms.size() - 2].coefficient = divisor;
      sum.terms.back().coefficient = 2 * divisor;
    }
    sum.low = below(sum.total());
    sum.high = std::min(sum.total(), sum.low + divisor - 1 + below(has_digits ? 2 : 9));
    problem.sums.push_back(sum);
  }

  std::mt19937 random_;
};

/// The completed draws that pass, in increasing order. Leaves the batch in `values`.
std::vector<std::size_t> passing(const LateChecks& checks, std::vector<Word>& values) {
  values.assign(late_variables, {});
  for (std::size_t lane = 0; lane < lane_count; ++lane) {
    for (Variable v = 0; v < late_variables; ++v) values[v].set(lane, ((lane >> v) & 1U) != 0);
  }
  lllsat::DefaultRng rng{1};
  lllsat::RandomBits bits{rng};
  const Word kept = checks.pass(values, bits, {});
  std::vector<std::size_t> found;
  for (std::size_t lane = 0; lane < lane_count; ++lane) {
    if (!kept.get(lane) || !is_solution_of(checks.rest(), lane)) continue;
    std::size_t& assignment = found.emplace_back();
    for (Variable v = 0; v < late_variables; ++v)
      assignment |= values[v].get(lane) ? std::size_t{1} << v : 0;
  }
  std::ranges::sort(found);
  return found;
}

}  // namespace

TEST_CASE("Each solution comes from just one draw that passes the late checks") {
  int with_outputs = 0;
  int moves = 0;
  for (unsigned seed = 0; seed < 3000; ++seed) {
    CAPTURE(seed);
    const Problem problem = RandomHelpers{seed}.problem;
    std::vector<std::size_t> solutions;
    for (std::size_t lane = 0; lane < lane_count; ++lane) {
      if (is_solution_of(problem, lane)) solutions.push_back(lane);
    }
    LateChecks checks{problem, {}};
    const auto& clauses = checks.rest().clauses;
    with_outputs += !clauses.empty() && clauses[0].size() == 1 ? 1 : 0;
    std::vector<Word> values;
    REQUIRE(passing(checks, values) == solutions);
    for (; checks.improve(values, {}); ++moves) REQUIRE(passing(checks, values) == solutions);
  }
  CHECK(with_outputs > 1000);
  CHECK(moves > 1000);
}
