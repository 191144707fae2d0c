#pragma once

// The paper's Algorithm 3, Sample. Given some values, the rest of the formula falls into connected
// components, and each is drawn alone.
//
// A departure: where the paper returns random bits on failure, this reports it and changes nothing.

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <span>
#include <type_traits>
#include <utility>
#include <vector>

#include "lllsat/component/rejection_sample.hpp"

namespace lllsat {

/// Algorithm 3, with `Sample` to draw each component.
template <class Sample = RejectionSample>
class BasicComponentSampler {
  static_assert(
      SamplePolicy<Sample>,
      "lllsat: the Sample policy is called with a ConnectedComponent, a span of bytes and "
      "RandomBits, and returns a SampleOutcome, as RejectionSample does");

 public:
  /// It gives up on a component of more than `max_clauses`.
  explicit BasicComponentSampler(Hypergraph hypergraph, Sample sample = {},
                                 std::size_t max_clauses = std::numeric_limits<std::size_t>::max(),
                                 detail::Watch watch = {})
      : finder_(std::move(hypergraph), std::move(watch)),
        sample_(std::move(sample)),
        max_clauses_(max_clauses) {}

  /// The one that it was made for.
  [[nodiscard]] const Hypergraph& hypergraph() const { return finder_.hypergraph(); }

  /// For annealing; see ComponentFinder::set_theta. To sample a Gibbs law, use the weighting Gibbs.
  void set_theta(double theta) {
    finder_.set_theta(theta);
    is_annealing_ = Gibbs{theta}.violation_weight(0) > 0;
  }

  /// Sets the unset variables among `targets` by their joint law given `assignment`. It takes the
  /// time of their components alone.
  SampleOutcome sample(Assignment& assignment, std::span<const int> targets, RandomBits& bits) {
    hypergraph().internals().check_size(assignment);
    Scratch scratch{assignment, set_};
    for (const int target : targets) {
      const SampleOutcome outcome = extend(assignment, target, bits);
      if (outcome != SampleOutcome::drawn) return outcome;
    }
    kept_.clear();
    for (const int target : targets) kept_.push_back(assignment.value(target) ? target : -target);
    scratch.undo();
    for (const int literal : kept_) assignment.set(literal);
    return SampleOutcome::drawn;
  }

  /// The same for every unset variable.
  SampleOutcome complete(Assignment& assignment, RandomBits& bits) {
    hypergraph().internals().check_size(assignment);
    const Scratch scratch{assignment, set_};
    for (std::size_t variable = 1; variable <= assignment.size(); ++variable) {
      const SampleOutcome outcome = extend(assignment, static_cast<int>(variable), bits);
      if (outcome != SampleOutcome::drawn) return outcome;
    }
    // A clause whose variables were all set before belongs to no component.
    if (!is_annealing_ && hypergraph().violated(assignment) > 0) return SampleOutcome::impossible;
    set_.clear();
    return SampleOutcome::drawn;
  }

  /// Sets one variable that is not set, as a step of the marked chain needs.
  SampleOutcome sample_one(Assignment& assignment, int variable, RandomBits& bits) {
    const SampleOutcome outcome = draw(finder_.find(assignment, variable, max_clauses_), bits);
    const int positive = variable < 0 ? -variable : variable;
    if (outcome == SampleOutcome::drawn) assignment.set(values_[0] != 0 ? positive : -positive);
    return outcome;
  }

  /// The most clauses in a component so far.
  [[nodiscard]] std::size_t largest_component() const { return largest_; }

 private:
  // Unsets the listed variables when a call ends, however it ends.
  class Scratch {
   public:
    Scratch(Assignment& assignment, std::vector<int>& set) : assignment_(assignment), set_(set) {}
    Scratch(const Scratch&) = delete;
    Scratch& operator=(const Scratch&) = delete;
    Scratch(Scratch&&) = delete;
    Scratch& operator=(Scratch&&) = delete;
    ~Scratch() { undo(); }
    void undo() const {
      for (; !set_.empty(); set_.pop_back())
        assignment_.unset(detail::Literal::from_dimacs(set_.back()));
    }

   private:
    Assignment& assignment_;
    std::vector<int>& set_;
  };

  SampleOutcome draw(const ConnectedComponent* component, RandomBits& bits) {
    if (component == nullptr) return SampleOutcome::too_large;
    largest_ = std::max(largest_, component->clause_count());
    values_.resize(component->variables().size());
    if constexpr (SamplePolicy<Sample>) return sample_(*component, std::span{values_}, bits);
    return SampleOutcome::exhausted;
  }

  // Sets the whole component of `variable`, unless that is set.
  SampleOutcome extend(Assignment& assignment, int variable, RandomBits& bits) {
    if (assignment.is_set(variable)) return SampleOutcome::drawn;
    const ConnectedComponent* const component = finder_.find(assignment, variable, max_clauses_);
    const SampleOutcome outcome = draw(component, bits);
    for (std::size_t i = 0; outcome == SampleOutcome::drawn && i < values_.size(); ++i) {
      set_.push_back(component->variables()[i]);
      assignment.set(values_[i] != 0 ? set_.back() : -set_.back());
    }
    return outcome;
  }

  ComponentFinder finder_;
  Sample sample_;
  std::size_t max_clauses_;
  bool is_annealing_ = false;
  std::size_t largest_ = 0;
  std::vector<std::uint8_t> values_;  // of the last component
  std::vector<int> set_;              // by the call under way
  std::vector<int> kept_;
};

/// The caps of ComponentSampler and MarkedChain.
struct SampleLimits {
  std::size_t max_clauses = std::numeric_limits<std::size_t>::max();  ///< in one component
  std::uint64_t max_trials = 2048;                                    ///< R
  /// Work, in units of about 10 ns, for exact search on a component that rejection did not draw.
  /// That departs from the paper, and takes effect only after <lllsat/component/sample.hpp>.
  std::uint64_t max_search = 10'000'000;
};

namespace detail {

using ComponentSearch = SampleOutcome (*)(const ConnectedComponent&, std::uint64_t work,
                                          std::span<std::uint8_t> values, RandomBits&);

/// Rejection, and then `search` if there is one. Failed trials say nothing about the answer, so the
/// draw stays exact.
struct LimitedSample {
  RejectionSample rejection;
  std::uint64_t work = 0;
  ComponentSearch search = nullptr;

  SampleOutcome operator()(const ConnectedComponent& component, std::span<std::uint8_t> values,
                           RandomBits& bits) {
    const SampleOutcome outcome = rejection(component, values, bits);
    if (outcome == SampleOutcome::drawn || work == 0 || search == nullptr) return outcome;
    return search(component, work, values, bits);
  }
};

/// component/sample.hpp overloads this for AnySearch, so that no other header needs the solver. The
/// result is a template argument, so two translation units that differ in it share no code.
struct AnySearch {};
constexpr ComponentSearch included_search(const void* /*any*/) { return nullptr; }

}  // namespace detail

/// Algorithm 3, with caps in place of a policy.
class ComponentSampler : public BasicComponentSampler<detail::LimitedSample> {
 public:
  /// The template arguments are not the caller's to give.
  template <class Any = detail::AnySearch,
            detail::ComponentSearch Search = included_search(static_cast<Any*>(nullptr))>
  explicit ComponentSampler(Hypergraph hypergraph, SampleLimits limits = {},
                            detail::Watch watch = {})
      : BasicComponentSampler(std::move(hypergraph), {limits.max_trials, limits.max_search, Search},
                              limits.max_clauses, std::move(watch)) {}
};

}  // namespace lllsat
