#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <utility>

#include "lllsat/detail/estimate/bracket/case_source.hpp"
#include "lllsat/detail/estimate/bracket/refiner.hpp"
#include "lllsat/detail/problem/resumable.hpp"

namespace lllsat::detail {

/// Cases whose bounds have met, and the answers that they give. Each query refines a copy, which
/// shares their covers, so its result does not depend on the queries before it.
class ClosedBracket final : public Resumable {
 public:
  struct Terms {
    double gap;            ///< between the logarithms of the bounds
    double work;           ///< for closing it again under assumptions
    std::uint64_t memory;  ///< for the same
    CoverLimits limits{};
  };

  /// `problem` must outlive this and its samplers.
  ClosedBracket(const Problem& problem, Cases cases, const Terms& terms)
      : problem_(problem), cases_(std::make_shared<const Cases>(std::move(cases))), terms_(terms) {}

  [[nodiscard]] std::optional<routes::Estimate> count(std::span<const Literal> held,
                                                      const Watch& watch) const override {
    const std::shared_ptr<const Cases> cases = under(held, watch);
    if (cases->empty()) return {};
    // The bounds' own margins cover the rounding here.
    const double error = (cases->log_upper() - cases->log_lower()) / 2;
    return routes::Estimate{cases->log_lower() + error, error};
  }

  [[nodiscard]] std::unique_ptr<Source> sampler(std::span<const Literal> held,
                                                const Watch& watch) const override {
    std::shared_ptr<const Cases> cases = under(held, watch);
    if (cases->empty()) return {};
    return std::make_unique<CaseSource>(problem_, std::move(cases), terms_.memory, watch);
  }

 private:
  [[nodiscard]] std::shared_ptr<const Cases> under(std::span<const Literal> held,
                                                   const Watch& watch) const {
    if (held.empty()) return cases_;
    watch.report("bracketing");
    Refiner refiner{problem_, cases_->assuming(held), terms_.memory, watch, terms_.limits};
    if (!refiner.narrow(terms_.gap, terms_.work))
      throw GaveUp{"its bounds do not meet under the assumptions"};
    return std::make_shared<const Cases>(refiner.take());
  }

  const Problem& problem_;
  std::shared_ptr<const Cases> cases_;
  Terms terms_;
};

}  // namespace lllsat::detail
