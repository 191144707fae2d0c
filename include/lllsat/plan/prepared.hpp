#pragma once

// Keeps plans between calls, and applies a call's assumptions to them. On a circuit an assumption
// is a weight of zero, so nothing is searched again. A chain's checks say nothing about the
// formula under assumptions, so there the plan is made anew, and kept for the same assumptions.

#include <algorithm>
#include <array>
#include <cstddef>
#include <memory>
#include <optional>
#include <span>
#include <utility>
#include <vector>

#include "lllsat/plan/job.hpp"
#include "lllsat/plan/plan.hpp"

namespace lllsat::detail {

/// Assumptions in a plan's own terms.
struct Restriction {
  bool impossible = false;
  std::vector<Literal> free{};                   ///< held free variables, as Reduction takes them
  std::vector<std::vector<WideFloat>> zeroed{};  ///< by part: its weights, if they changed

  [[nodiscard]] std::span<const WideFloat> weights(const Plan& plan, std::size_t part) const {
    return part < zeroed.size() && !zeroed[part].empty() ? zeroed[part]
                                                         : plan.parts()[part].problem.weights;
  }
};

/// Nothing if an assumption falls outside the plan's circuits, fixed and free variables.
inline std::optional<Restriction> restriction_of(const Plan& plan,
                                                 std::span<const int> assumptions) {
  Restriction result{.impossible = plan.unsatisfiable()};
  if (result.impossible) return result;
  result.zeroed.resize(plan.parts().size());
  for (const int assumption : assumptions) {
    const Image image = plan.reduction().image(Literal::from_dimacs(assumption));
    if (image.kind == Image::Kind::eliminated) return {};
    if (image.kind == Image::Kind::never) result.impossible = true;
    if (image.kind == Image::Kind::free) result.free.push_back(image.literal);
    if (image.kind != Image::Kind::in_part) continue;
    if (plan.circuit(image.part) == nullptr) return {};
    const Problem& problem = plan.parts()[image.part].problem;
    std::vector<WideFloat>& weights = result.zeroed[image.part];
    if (weights.empty()) weights = problem.weights;
    weights.resize(2 * std::size_t{problem.variables}, WideFloat{1});
    weights[(~image.literal).code] = 0;
  }
  if (!normalise(result.free)) result.impossible = true;
  return result;
}

template <class KindOfPlan>
class Prepared {
 public:
  struct Choice {
    const KindOfPlan& plan;
    Restriction restriction;
  };

  Choice choose(const Job& job, std::span<const int> assumptions, const Watch& watch) {
    job.check_assumptions(assumptions);
    interrupted_.reset();
    const auto& shown = job.formula->projection();
    const bool all_shown =
        !shown || std::all_of(assumptions.begin(), assumptions.end(), [&](int literal) {
          return std::binary_search(shown->begin(), shown->end(), literal < 0 ? -literal : literal);
        });
    if (assumptions.empty()) {
      const KindOfPlan& plan = ensure(general_[0], job, {}, watch);
      return {plan, {.impossible = plan.unsatisfiable()}};
    }
    for (std::size_t level = 0; all_shown && level < general_.size(); ++level) {
      // A formula may be hard alone and easy under assumptions, so this gets one short try.
      if (!general_[level] && std::exchange(tried_[level], true)) break;
      const bool is_new = !general_[level];
      const KindOfPlan& plan =
          ensure(general_[level], job, {.eliminate = level == 0, .patient = false}, watch);
      if (plan.failure()) {
        if (is_new) general_[level].reset();
        break;
      }
      if (auto restriction = restriction_of(plan, assumptions))
        return {plan, std::move(*restriction)};
      // Keeping the variables that were eliminated helps only where search had finished.
      if (!plan.is_all_circuits()) break;
    }
    if (!std::equal(assumptions.begin(), assumptions.end(), assumed_.begin(), assumed_.end())) {
      special_.reset();
      assumed_.assign(assumptions.begin(), assumptions.end());
    }
    const KindOfPlan& plan = ensure(special_, job, {.assumptions = assumptions}, watch);
    return {plan, {.impossible = plan.unsatisfiable()}};
  }

  /// The half-made plan, if the last `choose` was interrupted.
  [[nodiscard]] const KindOfPlan* interrupted() const { return interrupted_.get(); }

 private:
  const KindOfPlan& ensure(std::shared_ptr<KindOfPlan>& slot, const Job& job,
                           const PlanOptions& options, const Watch& watch) {
    if (!slot) {
      interrupted_ = std::make_shared<KindOfPlan>(job);
      interrupted_->prepare(job, options, watch);
      slot = std::move(interrupted_);
    }
    return *slot;
  }

  // Shared pointers carry their deleter, so destroying a Sampler does not compile a plan's code.
  std::array<std::shared_ptr<KindOfPlan>, 2> general_;  // with elimination, and without
  std::shared_ptr<KindOfPlan> special_;                 // for assumed_
  std::vector<int> assumed_;
  std::array<bool, 2> tried_{};
  std::shared_ptr<KindOfPlan> interrupted_;
};

}  // namespace lllsat::detail
