#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <mutex>
#include <span>
#include <vector>

#include "lllsat/detail/problem/bounds.hpp"
#include "lllsat/detail/problem/context.hpp"
#include "lllsat/detail/problem/estimate.hpp"
#include "lllsat/detail/problem/job.hpp"
#include "lllsat/detail/problem/problem.hpp"
#include "lllsat/detail/sat/simplify/reduction.hpp"
#include "lllsat/formula/cnf.hpp"
#include "lllsat/policy/random_bits.hpp"
#include "lllsat/result/outcome.hpp"

namespace lllsat {
namespace routes {

/// What a call asks for.
enum class Goal : std::uint8_t { samples, count };

}  // namespace routes

namespace detail {

struct Rows;
class SpareWork;

/// One part, or several side by side, as a route takes them.
struct Bundle {
  std::vector<std::uint32_t> parts;  ///< their numbers
  Part merged{};                     ///< if there are several
  const Part* part = nullptr;
  std::mutex mutex{};                     ///< guards the next
  std::shared_ptr<const Rows> rows{};     ///< laid out by the first route that needs them
  std::weak_ptr<SpareWork> spare_work{};  ///< offered by a route as it starts

  [[nodiscard]] bool has_parts(std::span<const std::uint32_t> numbers) const {
    return std::equal(parts.begin(), parts.end(), numbers.begin(), numbers.end());
  }
};

/// Its clauses, weights and projection.
inline Cnf formula_of(const Problem& problem) {
  Cnf result{static_cast<int>(problem.variables)};
  std::vector<int> list;
  for (std::size_t index = 0; index < problem.clauses.size(); ++index) {
    for (const Literal literal : problem.clauses[index]) list.push_back(literal.to_dimacs());
    list.push_back(0);
  }
  result.add_clauses(list);
  for (const Sum& sum : problem.sums) {
    LinearConstraint constraint{.at_least = sum.low, .at_most = sum.high};
    for (const Term& term : sum.terms)
      constraint.terms.push_back({term.coefficient, term.literal.to_dimacs()});
    result.add_linear(std::move(constraint));
  }
  for (std::uint32_t code = 0; code < problem.weights.size(); ++code)
    result.set_weight(Literal{code}.to_dimacs(), problem.weights[code]);
  list.clear();
  for (Variable variable = 0; variable < problem.variables; ++variable) {
    if (!problem.is_hidden(variable)) list.push_back(static_cast<int>(variable) + 1);
  }
  if (!problem.hidden.empty()) result.set_projection(list);
  return result;
}

/// What the planner puts into a Task.
struct Terms {
  const Job& job;
  Bundle& bundle;
  Context context;
  routes::Goal goal;
  Guarantee require;
  Accuracy accuracy;
  bool assumed;        ///< whether the problem holds any assumption
  bool needs_exact;    ///< whether only a route that `Compiles` will do
  bool needs_circuit;  ///< whether such a route must give a circuit
  Bounds& bounds;
};

}  // namespace detail

namespace routes {

/// What a route is asked about: a part of the simplified formula, with variables of its own.
class Task {
 public:
  explicit Task(const detail::Terms& terms) : terms_(&terms) {}  ///< the library makes these

  [[nodiscard]] Goal goal() const { return terms_->goal; }  ///< samples, or a count
  /// The weakest guarantee that will do.
  [[nodiscard]] Guarantee require() const { return terms_->require; }
  /// This part's share of the call's epsilon and delta.
  [[nodiscard]] double epsilon() const { return terms_->accuracy.epsilon; }
  [[nodiscard]] double delta() const { return terms_->accuracy.delta; }  ///< see `epsilon`
  [[nodiscard]] double effort() const { return context().effort; }       ///< as in Options

  /// A copy of the part, with its weights and projection. Every clause is hard.
  [[nodiscard]] Cnf formula() const { return detail::formula_of(problem()); }

  /// A numbered stream from the caller's generator, which no other task has.
  [[nodiscard]] RandomBits bits(std::uint64_t stream = 0) const {
    return context().streams[stream].open();
  }

  /// Call it every few milliseconds, and let what it throws pass: that ends a stopped call.
  void poll() const { context().watch.poll(); }

  /// Certain bounds on the natural logarithm of the part's count, for a call that ends unknown.
  void offer_lower_bound(double log_count) const { terms_->bounds.offer_lower(log_count); }
  /// See `offer_lower_bound`.
  void offer_upper_bound(double log_count) const { terms_->bounds.offer_upper(log_count); }

  ///@{
  /// For the library's own routes.
  [[nodiscard]] const detail::Terms& terms() const { return *terms_; }
  [[nodiscard]] const detail::Problem& problem() const { return terms_->bundle.part->problem; }
  [[nodiscard]] const detail::Problem& as_stated() const {
    return terms_->bundle.part->as_stated();
  }
  [[nodiscard]] const detail::Context& context() const { return terms_->context; }
  ///@}

 private:
  const detail::Terms* terms_;
};

}  // namespace routes
}  // namespace lllsat
