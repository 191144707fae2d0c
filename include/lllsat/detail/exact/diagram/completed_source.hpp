#pragma once

// Samples from a circuit that leaves out the hidden variables. A solver then finds values for them,
// which the check of each sample needs. It cannot fail, and has no say in the shown values.

#include <cstddef>
#include <span>
#include <utility>

#include "lllsat/detail/exact/circuit/circuit.hpp"
#include "lllsat/detail/problem/context.hpp"
#include "lllsat/detail/problem/problem.hpp"
#include "lllsat/detail/problem/source.hpp"
#include "lllsat/detail/sat/solver/fill_hidden.hpp"

namespace lllsat::detail {

class CompletedSource final : public Source {
 public:
  /// `problem` must outlive this object.
  CompletedSource(const Problem& problem, Circuit circuit, const Watch& watch)
      : problem_(&problem),
        circuit_(std::move(circuit)),
        sampler_(circuit_, problem.weights, watch) {
    if (sampler_.empty()) throw GaveUp{"every solution has weight 0"};
  }

  [[gnu::noinline]] void draw(std::span<Word> values, std::size_t lanes, const Streams& streams,
                              const Watch& watch) const override {
    RandomBits random = streams.open();
    sampler_.draw(values, random, watch);
    if (!fill_hidden(*problem_, values, lanes, watch))
      throw GaveUp{"a sample of a diagram extends to no solution"};
  }

  [[nodiscard]] double cost() const override { return lane_count * literals(); }
  [[nodiscard]] double bytes() const override {
    return 50 * literals() + 4.0 * static_cast<double>(circuit_.size());
  }

 private:
  [[nodiscard]] double literals() const {
    return static_cast<double>(problem_->clauses.items().size());
  }

  const Problem* problem_;
  Circuit circuit_;
  CircuitSampler sampler_;
};

}  // namespace lllsat::detail
