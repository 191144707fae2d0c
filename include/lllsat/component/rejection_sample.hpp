#pragma once

// The policy that draws one connected component, and the paper's Algorithm 4, RejectionSampling.

#include <algorithm>
#include <bit>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <span>
#include <vector>

#include "lllsat/component/component_finder.hpp"
#include "lllsat/policy/random_bits.hpp"

namespace lllsat {

/// How a call of Sample ended.
enum class SampleOutcome : std::uint8_t {
  drawn,       ///< it set the variables
  too_large,   ///< a component passed `max_clauses`
  exhausted,   ///< the trials and the search ran out
  impossible,  ///< a component has no solution
};

/// The Sample policy. It sets `values[i]` to 0 or 1 for variable i + 1 of a component, by their
/// exact joint law: the product of each value's `probability` and of each violated clause's
/// `violation_weight`. If it returns anything but `drawn`, the values are not used.
template <class S>
concept SamplePolicy =
    std::move_constructible<S> && requires(S& sample, const ConnectedComponent& component,
                                           std::span<std::uint8_t> values, RandomBits& bits) {
      { sample(component, values, bits) } -> std::same_as<SampleOutcome>;
    };

/// Algorithm 4: draws every variable of the component afresh, until all its clauses hold.
class RejectionSample {
 public:
  /// The default is enough for a component that one draw in 10,000 satisfies, at every step of a
  /// long run.
  explicit(false) RejectionSample(std::uint64_t max_trials = 1U << 18U) : max_trials_(max_trials) {}

  /// The paper's R.
  [[nodiscard]] std::uint64_t max_trials() const { return max_trials_; }

  /// Makes 64 trials at a time, one in each bit, and takes the first that passes.
  SampleOutcome operator()(const ConnectedComponent& component, std::span<std::uint8_t> values,
                           RandomBits& bits) {
    trials_.resize(values.size());
    for (std::uint64_t left = max_trials_; left > 0; left -= std::min<std::uint64_t>(left, 64)) {
      if (left != max_trials_) component.watch().poll();
      for (std::size_t i = 0; i < values.size(); ++i) {
        const double chance = component.probability(static_cast<int>(i) + 1);
        trials_[i] = chance == 0.5 ? bits.bits() : bits.coins(chance);
      }
      std::uint64_t alive = left < 64 ? (std::uint64_t{1} << left) - 1 : ~std::uint64_t{0};
      for (std::size_t index = 0; index < component.clause_count() && alive != 0; ++index) {
        std::uint64_t violated = alive;
        for (const int literal : component.clause(index)) {
          const std::uint64_t trues = trials_[static_cast<std::size_t>(std::abs(literal) - 1)];
          violated &= literal < 0 ? trues : ~trues;
        }
        alive ^= violated ^ bits.coins(component.violation_weight(index), violated);
      }
      if (alive == 0) continue;
      const auto first = static_cast<unsigned>(std::countr_zero(alive));
      for (std::size_t i = 0; i < values.size(); ++i) values[i] = (trials_[i] >> first) & 1U;
      return SampleOutcome::drawn;
    }
    return SampleOutcome::exhausted;
  }

 private:
  std::uint64_t max_trials_;
  std::vector<std::uint64_t> trials_;  // by variable
};

}  // namespace lllsat
