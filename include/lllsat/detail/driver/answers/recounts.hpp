#pragma once

// What a Counter keeps of a plan, so that a count under new assumptions is quick.

#include <cstddef>
#include <memory>
#include <vector>

#include "lllsat/detail/driver/answers/restriction.hpp"
#include "lllsat/detail/driver/race/plan.hpp"
#include "lllsat/detail/exact/circuit/recounter.hpp"
#include "lllsat/detail/problem/building.hpp"

namespace lllsat::detail {

class Recounts {
 public:
  /// `plan` has answered, has a solution, and must outlive this.
  [[gnu::cold]] Recounts(const Plan& plan, const Watch& watch) : parts_(plan.parts().size()) {
    for (std::size_t part = 0; part < parts_.size(); ++part) {
      if (plan.circuit(part) == nullptr) continue;
      parts_[part] =
          std::make_unique<Recounter>(*plan.circuit(part), plan.parts()[part].problem.variables,
                                      plan.weighing.parts[part], watch);
    }
  }

  /// Whether the solved parts are circuits, and the memory limit has room for them and these.
  static bool fit(const Plan& plan, double memory_limit) {
    double bytes = 0;
    for (std::size_t part = 0; part < plan.parts().size(); ++part)
      bytes += plan.circuit(part) != nullptr ? static_cast<double>(plan.circuit(part)->bytes()) : 0;
    return plan.has_only_circuits() && (1 + Recounter::size_factor) * bytes <= memory_limit;
  }

  /// The count of a compiled part.
  [[nodiscard]] Ball count(std::size_t part, const Restriction& restriction,
                           const Watch& watch) const {
    std::vector<Literal> held = restriction.held_in(part);
    return normalise(held) ? parts_[part]->count(held, watch) : Ball{};
  }

 private:
  std::vector<std::unique_ptr<Recounter>> parts_;
};

}  // namespace lllsat::detail
