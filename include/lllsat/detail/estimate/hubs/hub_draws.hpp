#pragma once

// A proposal for formulas that a few variables make hard: a descent sets those, and exact search
// weighs and draws the rest.

#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>
#include <utility>
#include <vector>

#include "lllsat/detail/estimate/hubs/mixture.hpp"
#include "lllsat/detail/estimate/importance/proposal.hpp"
#include "lllsat/detail/exact/search/remainder.hpp"

namespace lllsat::detail {

class HubDraws final : public Draws {
 public:
  /// A remainder that takes more than `work` ends the call: leaving it out would bias the rest.
  HubDraws(const Problem& problem, std::shared_ptr<const Mixture> mixture, std::uint64_t work,
           std::uint64_t memory, const Watch& watch)
      : mixture_(std::move(mixture)),
        work_(work),
        descent_(problem, watch),
        remainder_(problem, memory, watch),
        solution_(problem.variables) {}

  double next(RandomBits& bits) override {
    if (!mixture_->descend(descent_, bits)) return -infinity;
    const std::optional<double> log_weight = remainder_.weigh(descent_.decisions(), work_);
    if (!log_weight) throw out_of_effort("search stalled on what one of its draws left");
    return *log_weight - mixture_->log_chance(descent_.tosses());
  }

  void write(std::span<Word> values, std::size_t lane, RandomBits& bits) override {
    remainder_.draw(solution_, bits);
    for (std::size_t v = 0; v < values.size(); ++v) values[v].set(lane, solution_[v] != 0);
  }

 private:
  std::shared_ptr<const Mixture> mixture_;
  std::uint64_t work_;
  Descent descent_;
  Remainder remainder_;
  std::vector<std::uint8_t> solution_;
};

}  // namespace lllsat::detail
