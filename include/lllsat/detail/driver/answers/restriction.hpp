#pragma once

#include <cstddef>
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
  std::vector<Image> in_parts{};  ///< held literals of solved parts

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

/// Nothing if an assumption falls outside the plan's solved parts, fixed and free variables.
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
    if (plan.solved(image.part) == nullptr) return {};
    result.in_parts.push_back(image);
  }
  if (!normalise(result.free)) result.impossible = true;
  return result;
}

}  // namespace lllsat::detail
