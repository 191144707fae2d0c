#pragma once

// The paper's Algorithm 3, Sample, and Algorithm 4, RejectionSampling. Given some values, the rest
// of the formula falls into independent components; each is drawn alone, by rejection. Where the
// paper returns random bits on failure, this reports it and changes nothing.

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <span>
#include <stdexcept>
#include <utility>
#include <vector>

#include "lllsat/component/component_finder.hpp"
#include "lllsat/core/watch.hpp"
#include "lllsat/formula/assignment.hpp"
#include "lllsat/formula/hypergraph.hpp"
#include "lllsat/policy/random_bits.hpp"
#include "lllsat/policy/weighting.hpp"

namespace lllsat {

struct SampleLimits {
  std::size_t max_clauses = std::numeric_limits<std::size_t>::max();  ///< in one component
  std::uint64_t max_trials = 2048;                                    ///< R
  /// Work, in units of about 10 ns, for exact search on a component that rejection did not draw.
  /// With 0, Sample is as in the paper.
  std::uint64_t max_search = 10'000'000;
};

enum class SampleOutcome : std::uint8_t {
  drawn,
  too_large,   ///< a component passed `max_clauses`
  exhausted,   ///< the trials and the search ran out
  impossible,  ///< search proved that a component has no solution
};

namespace detail {

/// Draws a component by exact search, within some work, into bit 0 of a word for each variable.
using ComponentSearch = SampleOutcome (*)(const Problem&, std::uint64_t work,
                                          std::span<std::uint64_t> values, RandomBits&,
                                          const Watch&);

/// The usual ComponentSearch is this type's `draw`. It is defined in component/sample.hpp, so that
/// a program which names only the paper's components need not compile it.
struct SearchedComponents;

}  // namespace detail

class ComponentSampler {
 public:
  template <class Search = detail::SearchedComponents>
  explicit ComponentSampler(Hypergraph hypergraph, SampleLimits limits = {},
                            detail::Watch watch = {})
      : ComponentSampler(std::move(hypergraph), limits, std::move(watch), Search::draw) {}

  ComponentSampler(Hypergraph hypergraph, SampleLimits limits, detail::Watch watch,
                   detail::ComponentSearch search)
      : hypergraph_(std::move(hypergraph)),
        search_(search),
        limits_(limits),
        watch_(std::move(watch)),
        finder_(hypergraph_.internals()) {}

  /// Softens every clause as in section 7.3: each trial also draws its switch, true with chance
  /// e^-theta. Infinity, the start, keeps them hard.
  void set_theta(double theta) { softness_ = Gibbs{theta}.violation_weight(0); }

  /// Sets the unset variables among `targets` by their joint law given `assignment`.
  SampleOutcome sample(Assignment& assignment, std::span<const int> targets, RandomBits& bits) {
    hypergraph_.internals().check_size(assignment);
    Assignment extended = assignment;
    for (const int target : targets) {
      if (extended.is_set(target)) continue;
      const SampleOutcome outcome =
          draw(extended, detail::Literal::from_dimacs(target).variable(), bits);
      if (outcome != SampleOutcome::drawn) return outcome;
      keep(extended);
    }
    for (const int target : targets) assignment.set(extended.value(target) ? target : -target);
    return SampleOutcome::drawn;
  }

  /// The same for every unset variable.
  SampleOutcome complete(Assignment& assignment, RandomBits& bits) {
    hypergraph_.internals().check_size(assignment);
    Assignment extended = assignment;
    for (detail::Variable variable = 0; variable < extended.size(); ++variable) {
      if (extended.is_set(detail::Literal::of(variable))) continue;
      const SampleOutcome outcome = draw(extended, variable, bits);
      if (outcome != SampleOutcome::drawn) return outcome;
      keep(extended);
    }
    // A clause whose variables were all set before belongs to no component.
    if (softness_ == 0 && hypergraph_.violated(extended) > 0) return SampleOutcome::impossible;
    assignment = std::move(extended);
    return SampleOutcome::drawn;
  }

  /// The most clauses in a component so far.
  [[nodiscard]] std::size_t largest_component() const { return largest_; }

 private:
  friend class MarkedChain;
  using Literal = detail::Literal;
  using Variable = detail::Variable;

  // Draws the component of `variable` into bit 0 of values_.
  SampleOutcome draw(const Assignment& assignment, Variable variable, RandomBits& bits) {
    watch_.poll_at(draws_++);
    if (!finder_.find(assignment, variable, limits_.max_clauses)) return SampleOutcome::too_large;
    largest_ = std::max(largest_, finder_.clauses().size());
    values_.resize(finder_.variables().size());
    if (rejection_sampling(bits)) return SampleOutcome::drawn;
    return limits_.max_search > 0 && search_ != nullptr ? by_search(bits)
                                                        : SampleOutcome::exhausted;
  }

  [[nodiscard]] Literal drawn(std::size_t place) const {
    return Literal::of(finder_.variables()[place], (values_[place] & 1U) == 0);
  }
  void keep(Assignment& assignment) const {
    for (std::size_t place = 0; place < values_.size(); ++place) assignment.set(drawn(place));
  }

  // 64 trials at a time, one in each bit; the first that satisfies every clause is taken.
  bool rejection_sampling(RandomBits& bits) {
    const detail::Problem& problem = hypergraph_.internals().problem;
    const detail::Clauses& clauses = finder_.clauses();
    for (std::uint64_t left = limits_.max_trials; left > 0;
         left -= std::min<std::uint64_t>(left, 64)) {
      if (left != limits_.max_trials) watch_.poll();
      std::uint64_t alive = left < 64 ? (std::uint64_t{1} << left) - 1 : ~std::uint64_t{0};
      for (std::size_t place = 0; place < values_.size(); ++place) {
        const double chance = problem.probability(Literal::of(finder_.variables()[place]));
        values_[place] = chance == 0.5 ? bits.bits() : bits.coins(chance);
      }
      for (std::size_t clause = 0; clause < clauses.size() && alive != 0; ++clause) {
        std::uint64_t violated = alive;
        for (const Literal literal : clauses[clause]) {
          violated &=
              literal.negated() ? values_[literal.variable()] : ~values_[literal.variable()];
        }
        alive ^= violated ^ bits.coins(softness_, violated);
      }
      if (alive == 0) continue;
      for (std::uint64_t& value : values_) value >>= static_cast<unsigned>(std::countr_zero(alive));
      return true;
    }
    return false;
  }

  // Failed trials say nothing about the answer, so turning to search keeps the draw exact.
  [[gnu::noinline]] SampleOutcome by_search(RandomBits& bits) {
    return search_(as_problem(), limits_.max_search, values_, bits, watch_);
  }

  [[nodiscard]] detail::Problem as_problem() const {
    detail::Problem component;
    for (const Variable variable : finder_.variables()) {
      ++component.variables;
      for (const bool negated : {false, true}) {
        component.weights.push_back(
            hypergraph_.internals().problem.weight(Literal::of(variable, negated)));
      }
    }
    std::vector<Literal> clause;
    for (std::size_t index = 0; index < finder_.clauses().size(); ++index) {
      clause.assign(finder_.clauses()[index].begin(), finder_.clauses()[index].end());
      detail::normalise(clause);
      if (softness_ > 0) clause.push_back(detail::add_switch(component, softness_));
      component.clauses.add(clause);
    }
    return component;
  }

  Hypergraph hypergraph_;
  detail::ComponentSearch search_;
  SampleLimits limits_;
  detail::Watch watch_;
  detail::ComponentFinder finder_;
  std::vector<std::uint64_t> values_;  // by place in the component
  double softness_ = 0;
  std::size_t largest_ = 0;
  std::uint64_t draws_ = 0;
};

}  // namespace lllsat
