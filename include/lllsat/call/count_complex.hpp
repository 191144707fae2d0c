#pragma once

// Counts under complex weights, by one pass over the circuits.

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdlib>
#include <optional>
#include <stdexcept>
#include <utility>
#include <vector>

#include "lllsat/detail/driver/answers/plan_cache.hpp"
#include "lllsat/detail/driver/answers/policies.hpp"
#include "lllsat/detail/problem/numbers.hpp"
#include "lllsat/detail/support/complex.hpp"
#include "lllsat/detail/support/entry_point.hpp"
#include "lllsat/route/all.hpp"

#if defined(LLLSAT_HAS_BODIES)
#include "lllsat/detail/driver/answers/joining.hpp"
#include "lllsat/detail/driver/answers/run_call.hpp"
#endif

namespace lllsat {

/// A complex count. It is `exact` if cancelling has cost no more than rounding does anyway,
/// `proven` if it leaves enough for epsilon, and otherwise unknown.
struct ComplexCountResult : Outcome {
  WideFloat real{};       ///< of the count
  WideFloat imaginary{};  ///< and its other part
  WideFloat error{};      ///< the count lies within this distance, once the formula is compiled
};

/// A complex count that is also given in the caller's own fractions.
template <class Fraction>
struct ComplexCountResultAs : ComplexCountResult {
  std::optional<std::pair<Fraction, Fraction>> exact{};  ///< the real and the imaginary part
};

namespace detail {

template <class Real>
Real imaginary_part(const Cnf& formula, int literal) {
  const auto found = formula.imaginary_parts().find(literal);
  if (found == formula.imaginary_parts().end()) return Real(0);
  return found->second.top.digits.empty() ? to_number<Real>(found->second.rounded)
                                          : to_number<Real>(found->second);
}

/// The count in a Number that is made of two Reals. Every part of the plan is a circuit.
template <class Number, class Real>
Number complex_product(const Cnf& formula, const Plan& plan, const Watch& watch) {
  if (plan.unsatisfiable) return Number(0);
  std::vector<Number> weights;
  for (int variable = 1; variable <= formula.variable_count(); ++variable) {
    watch.poll();
    for (const int literal : {variable, -variable}) {
      weights.push_back(formula.weighs(variable)
                            ? Number(literal_weight<Real>(formula, {}, literal),
                                     imaginary_part<Real>(formula, literal))
                            : Number(1));
    }
  }
  const Weighing<Number> weighing = plan.reduction.weigh<Number>(weights);
  std::vector<Number> factors{
      plan.reduction.factor(weighing, {}),
      Number(multiplier_of<Real>(formula),
             Real(whole_multiplier<Real>(formula) * imaginary_part<Real>(formula, factor_key)))};
  for (std::size_t part = 0; part < plan.parts().size(); ++part)
    factors.push_back(plan.circuit(part)->weigh<Number>(weighing.parts[part], watch));
  return balanced_product(factors);
}

/// Gives the count in floats, perhaps by way of fractions.
using ComplexProduct = FunctionRef<Disc(const Plan&, const Watch&)>;

#if defined(LLLSAT_HAS_BODIES)
/// Whether a variable's two weights are the same to the last digit.
inline bool are_weights_alike(const Cnf& formula, int variable) {
  const auto are_alike = [](const Numeral* one, const Numeral* other) {
    if (one == nullptr || other == nullptr) return one == other;
    return one->has_fraction_of(*other) && one->complement == other->complement &&
           one->rounded.value() == other->rounded.value();
  };
  const auto imaginary = [&](int literal) {
    const auto found = formula.imaginary_parts().find(literal);
    return found == formula.imaginary_parts().end() ? nullptr : &found->second;
  };
  return formula.weights().literal_weight(variable) ==
             formula.weights().literal_weight(-variable) &&
         are_alike(formula.written_weight(variable), formula.written_weight(-variable)) &&
         are_alike(imaginary(variable), imaginary(-variable));
}
#endif

LLLSAT_ENTRY void count_complex_into(Job job, ComplexProduct product,
                                     ComplexCountResult& result) LLLSAT_BODY({
  const Cnf& formula = *job.formula;
  if (formula.soft_clause_count() != 0 || !formula.tables().empty())
    throw std::invalid_argument("a complex count takes no soft clauses or tables");
  for (const auto& entry : formula.weights().entries()) {
    const int variable = std::abs(entry.first);
    if (formula.weighs(variable))
      stand_in_for_weights(job, variable, !are_weights_alike(formula, variable));
  }
  run_call(job, result, [&](const Watch& watch) {
    const auto plan = plan_circuits(job, table_of<routes::Goal::count, routes::All>(),
                                    routes::Goal::count, true, result, watch);
    const Disc total = product(*plan, watch);
    result.real = total.real();
    result.imaginary = total.imaginary();
    result.error = total.radius();
    result.guarantee = total.is_within(plan->log_rounding) ? Guarantee::exact : Guarantee::proven;
    if (result.guarantee < job.options.require ||
        (result.guarantee == Guarantee::proven &&
         !total.is_within(-std::expm1(-job.options.epsilon) / 2))) {
      throw GaveUp{
          "the terms cancel, and floats lose the digits; count in fractions "
          "(count_complex_as<mpq_class>)"};
    }
    result.status = plan->unsatisfiable ? Status::unsatisfiable : Status::answered;
  });
});

}  // namespace detail

/// The total weight of the solutions, where weights may be complex. Only exact methods give it.
inline ComplexCountResult count_complex(const Cnf& formula, const Options& options = {}) {
  ComplexCountResult result;
  const auto product = [&](const detail::Plan& plan, const detail::Watch& watch) {
    return detail::complex_product<detail::Disc, detail::Ball>(formula, plan, watch);
  };
  detail::count_complex_into(detail::unweighted_job<DefaultRng>(formula, options), product, result);
  return result;
}

/// The same in fractions, such as GMP's, from the weights as they were written. Nothing is lost.
template <detail::HoldsFractions Fraction>
ComplexCountResultAs<Fraction> count_complex_as(const Cnf& formula, const Options& options = {}) {
  ComplexCountResultAs<Fraction> result;
  const auto product = [&](const detail::Plan& plan, const detail::Watch& watch) {
    const auto total =
        detail::complex_product<detail::ComplexOf<Fraction>, Fraction>(formula, plan, watch);
    result.exact.emplace(total.real, total.imaginary);
    return detail::Disc{detail::to_ball(total.real), detail::to_ball(total.imaginary)};
  };
  detail::count_complex_into(detail::unweighted_job<DefaultRng>(formula, options), product, result);
  if (!result.exact) return result;
  // A part that is tiny beside the other keeps its own digits.
  result.real = detail::to_ball(result.exact->first).value();
  result.imaginary = detail::to_ball(result.exact->second).value();
  return result;
}

}  // namespace lllsat
