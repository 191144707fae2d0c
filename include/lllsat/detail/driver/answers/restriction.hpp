#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "lllsat/detail/driver/race/plan.hpp"
#include "lllsat/detail/problem/lower.hpp"

namespace lllsat::detail {

/// Assumptions in a plan's own terms.
struct Restriction {
  bool impossible = false;
  std::vector<Literal> free{};    ///< held free variables, as Reduction takes them
  std::vector<Image> in_parts{};  ///< held literals of parts
  /// What `resume` makes of those: the estimate in place of the plan's, or sources by their number.
  std::optional<Estimate> estimate{};
  std::vector<std::shared_ptr<const Source>> sources{};

  [[nodiscard]] std::vector<Literal> held_in(std::size_t part) const {
    std::vector<Literal> held;
    for (const Image& image : in_parts) {
      if (image.part == part) held.push_back(image.literal);
    }
    return held;
  }

  /// The `weights` of a part, with 0 for what the assumptions rule out. If that changes any, the
  /// result is kept in `room`.
  template <class Weight>
  [[nodiscard]] std::span<const Weight> apply(const Plan& plan, std::size_t part,
                                              const std::vector<Weight>& weights,
                                              std::vector<Weight>& room) const {
    room.clear();
    for (const Image& held : in_parts) {
      if (held.part != part) continue;
      if (room.empty()) room = weights;
      while (room.size() < 2 * plan.parts()[part].origin.size()) room.push_back(Weight(1));
      room[(~held.literal).code] = Weight(0);
    }
    return room.empty() ? weights : room;
  }
};

/// Nothing if an assumption falls on an eliminated variable, or in a part that cannot take it.
[[gnu::cold]] inline std::optional<Restriction> restriction_of(const Plan& plan,
                                                               std::span<const int> assumptions) {
  Restriction result{.impossible = plan.unsatisfiable};
  if (result.impossible) return result;
  for (const int assumption : assumptions) {
    const Image image = plan.reduction.image(Literal::from_dimacs(assumption));
    if (image.kind == Image::Kind::eliminated) return {};
    if (image.kind == Image::Kind::never) result.impossible = true;
    if (image.kind == Image::Kind::free) result.free.push_back(image.literal);
    if (image.kind != Image::Kind::in_part) continue;
    if (!plan.takes_assumptions(image.part)) return {};
    result.in_parts.push_back(image);
  }
  if (!normalise(result.free)) result.impossible = true;
  return result;
}

/// Answers the resumable parts again, under the literals that are held in them. False if one
/// gives up.
[[gnu::noinline, gnu::cold]] inline bool resume(const Plan& plan, Restriction& restriction,
                                                const Watch& watch) try {
  for (std::uint32_t part = 0; part < plan.answers.size() && !restriction.impossible; ++part) {
    const Plan::Answer& answer = plan.answers[part];
    if (!answer.resumable) continue;
    const std::vector<Literal> held = restriction.held_in(part);
    if (held.empty()) continue;
    if (plan.estimate) {
      const std::optional<Estimate> again = answer.resumable->count(held, watch);
      restriction.impossible = !again;
      if (!again) break;
      if (!restriction.estimate) restriction.estimate = plan.estimate;
      restriction.estimate->log_count += again->log_count - answer.estimate.log_count;
      restriction.estimate->error += again->error - answer.estimate.error;
    }
    restriction.sources.resize(plan.sources.size());
    for (std::size_t index = 0; index < plan.sources.size(); ++index) {
      if (!plan.sources[index].bundle->has_parts({&part, 1})) continue;
      restriction.sources[index] = answer.resumable->sampler(held, watch);
      restriction.impossible = !restriction.sources[index];
    }
  }
  return true;
} catch (const GaveUp&) {
  return false;
}

}  // namespace lllsat::detail
