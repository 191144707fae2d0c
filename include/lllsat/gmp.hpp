#pragma once

// Exact counts as whole numbers or fractions of any size. Link with -lgmpxx -lgmp.

#include <gmpxx.h>

#include "lllsat/lllsat.hpp"

namespace lllsat {

/// `count`, with the result's `exact` set when the guarantee is exact and nothing is weighted.
template <class Rng = DefaultRng, detail::NotOptions Weighting>
CountResultAs<mpz_class> count_whole(const Cnf& formula, const Weighting& weighting,
                                     const Options& options = {}) {
  return count_as<mpz_class, Rng>(formula, weighting, options);
}

/// The same, under Uniform.
template <class Rng = DefaultRng>
CountResultAs<mpz_class> count_whole(const Cnf& formula, const Options& options = {}) {
  return count_as<mpz_class, Rng>(formula, options);
}

/// `count`, computed from the weights as they were written, so that terms which cancel lose
/// nothing. The result's `exact` is set when the guarantee is exact, unless the weighting is Gibbs.
template <class Rng = DefaultRng, detail::NotOptions Weighting>
CountResultAs<mpq_class> count_fraction(const Cnf& formula, const Weighting& weighting,
                                        const Options& options = {}) {
  return count_as<mpq_class, Rng>(formula, weighting, options);
}

/// The same, under Uniform.
template <class Rng = DefaultRng>
CountResultAs<mpq_class> count_fraction(const Cnf& formula, const Options& options = {}) {
  return count_as<mpq_class, Rng>(formula, options);
}

}  // namespace lllsat
