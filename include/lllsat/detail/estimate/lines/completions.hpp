#pragma once

// For one sum of independent terms: the chance that the terms from some place on bring a partial
// sum within its bounds.

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <span>

#include "lllsat/detail/problem/problem.hpp"
#include "lllsat/detail/support/array.hpp"

namespace lllsat::detail {

class Completions {
 public:
  /// Odds only steer, so they are kept within this factor of 1.
  static constexpr double most_odds = 1e9;

  /// `odds` is by term, of its being true. `high` is at least 0. Returns the entries that it made.
  [[gnu::noinline]] std::size_t fill(std::span<const Term> terms, std::span<const double> odds,
                                     std::int64_t low, std::int64_t high) {
    std::int64_t total = 0;
    for (const Term& term : terms) total += term.coefficient;
    width_ = static_cast<std::size_t>(std::min(high, total)) + 1;
    chances_.resize(width_ * (terms.size() + 1));
    for (std::size_t sum = 0; sum < width_; ++sum)
      chances_[terms.size() * width_ + sum] = static_cast<std::int64_t>(sum) >= low ? 1 : 0;
    for (std::size_t place = terms.size(); place-- > 0;) {
      const double* const after = &chances_[(place + 1) * width_];
      double* const here = &chances_[place * width_];
      const auto step = static_cast<std::size_t>(terms[place].coefficient);
      const double when_false = 1 / (1 + odds[place]);
      const double when_true = odds[place] * when_false;
      for (std::size_t sum = 0; sum < width_; ++sum)
        here[sum] =
            when_false * after[sum] + (sum + step < width_ ? when_true * after[sum + step] : 0);
    }
    return chances_.size();
  }

  /// If the terms before `place` add up to `sum`.
  [[nodiscard]] double operator()(std::size_t place, std::int64_t sum) const {
    return static_cast<std::size_t>(sum) < width_
               ? chances_[place * width_ + static_cast<std::size_t>(sum)]
               : 0;
  }

  /// `when_true` over `when_false`, kept within `most_odds`.
  static double odds_of(double when_true, double when_false) {
    if (when_false == 0) return when_true == 0 ? 1 : most_odds;
    return std::clamp(when_true / when_false, 1 / most_odds, most_odds);
  }

 private:
  std::size_t width_ = 0;
  Array<double> chances_;  // by place and sum
};

}  // namespace lllsat::detail
