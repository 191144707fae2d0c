#pragma once

// The paper's Algorithm 2: Glauber dynamics on the marked variables alone. A step redraws one of
// them with the unmarked variables summed out, so it can cross between solutions that no single
// flip connects. On a hypergraph with soft clauses it is the Gibbs sampler of section 7.3.

#include <cstddef>
#include <cstdint>
#include <limits>
#include <optional>
#include <stdexcept>
#include <utility>
#include <vector>

#include "lllsat/component/component_sampler.hpp"
#include "lllsat/formula/assignment.hpp"
#include "lllsat/formula/hypergraph.hpp"
#include "lllsat/marking/marking.hpp"
#include "lllsat/policy/random_bits.hpp"

namespace lllsat {

/// Algorithm 2, with `Sample` to draw each component. How long to run is the caller's choice:
/// `paper_settings` gives the length that is proved, and MarkedSampler chooses one.
template <class Sample = RejectionSample>
class BasicMarkedChain {
 public:
  /// The marked variables start false.
  [[gnu::noinline, gnu::cold]] BasicMarkedChain(
      const Hypergraph& hypergraph, const Marking& marking, Sample sample = {},
      std::size_t max_clauses = std::numeric_limits<std::size_t>::max(), detail::Watch watch = {})
      : sampler_(hypergraph, std::move(sample), max_clauses, std::move(watch)),
        state_(hypergraph.variable_count()) {
    for (const int variable : marking) {
      if (variable <= 0 || state_.is_set(variable)) {
        detail::fail<std::invalid_argument>(
            {"a marking lists each variable once; it has ", variable});
      }
      state_.set(-variable);
      marked_.push_back(detail::Literal::from_dimacs(variable));
    }
  }

  /// For annealing; see ComponentFinder::set_theta. To sample a Gibbs law, use the weighting Gibbs.
  void set_theta(double theta) { sampler_.set_theta(theta); }

  /// Line 1: a fair coin for each marked variable. Outside the paper's regime these values may not
  /// extend to a solution; start from one instead.
  void randomise(RandomBits& bits) {
    for (const detail::Literal literal : marked_)
      state_.set((bits.bits() & 1U) != 0 ? literal : ~literal);
  }

  /// Takes the marked variables' values from `assignment`.
  void start_from(const Assignment& assignment) {
    sampler_.hypergraph().internals().check_size(assignment);
    for (const detail::Literal literal : marked_)
      state_.set(assignment.value(literal) ? literal : ~literal);
  }

  /// Lines 2 to 5: `steps` redraws, each of a marked variable chosen at random.
  void run(std::uint64_t steps, RandomBits& bits) {
    if (marked_.empty()) return;
    for (std::uint64_t step = 0; step < steps; ++step)
      redraw(marked_[bits.below(marked_.size())], bits);
  }

  /// A departure, the systematic scan: redraws each marked variable once, in order. It keeps the
  /// same law, and leaves no variable out.
  void sweep(RandomBits& bits) {
    for (const detail::Literal literal : marked_) redraw(literal, bits);
  }

  /// Lines 6 and 7: the state with the unmarked variables drawn, or nothing if Sample gave up.
  std::optional<Assignment> complete(RandomBits& bits) {
    Assignment whole = state_;
    if (sampler_.complete(whole, bits) == SampleOutcome::drawn) return whole;
    ++give_ups_;
    return {};
  }

  /// The whole algorithm, from a fresh start. Nothing if Sample gave up at any point.
  std::optional<Assignment> sample(std::uint64_t steps, RandomBits& bits) {
    const std::uint64_t before = give_ups_;
    randomise(bits);
    run(steps, bits);
    if (give_ups_ > before) return {};
    return complete(bits);
  }

  /// The marked variables' values; the others are unset.
  [[nodiscard]] const Assignment& state() const { return state_; }
  /// Calls of Sample that did not draw. A departure: such a step leaves its variable as it was,
  /// where the paper tosses a coin.
  [[nodiscard]] std::uint64_t give_ups() const { return give_ups_; }
  /// The most clauses in a component so far.
  [[nodiscard]] std::size_t largest_component() const { return sampler_.largest_component(); }

 private:
  void redraw(detail::Literal literal, RandomBits& bits) {
    const detail::Literal old = state_.value(literal) ? literal : ~literal;
    state_.unset(literal);
    if (sampler_.sample_one(state_, literal.to_dimacs(), bits) == SampleOutcome::drawn) return;
    state_.set(old);
    ++give_ups_;
  }

  BasicComponentSampler<Sample> sampler_;
  Assignment state_;
  std::vector<detail::Literal> marked_;
  std::uint64_t give_ups_ = 0;
};

/// Algorithm 2, with caps on Sample in place of a policy.
class MarkedChain : public BasicMarkedChain<detail::LimitedSample> {
 public:
  /// The template arguments are not the caller's to give.
  template <class Any = detail::AnySearch,
            detail::ComponentSearch Search = included_search(static_cast<Any*>(nullptr))>
  MarkedChain(const Hypergraph& hypergraph, const Marking& marking, SampleLimits limits = {},
              detail::Watch watch = {})
      : BasicMarkedChain(hypergraph, marking, {limits.max_trials, limits.max_search, Search},
                         limits.max_clauses, std::move(watch)) {}
};

}  // namespace lllsat
