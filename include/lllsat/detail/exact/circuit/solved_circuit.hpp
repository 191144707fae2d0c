#pragma once

#include <memory>
#include <span>
#include <utility>
#include <vector>

#include "lllsat/detail/exact/circuit/circuit.hpp"
#include "lllsat/detail/problem/solved.hpp"

namespace lllsat::detail {

class SolvedCircuit final : public Solved {
 public:
  explicit SolvedCircuit(Circuit circuit) : circuit_(std::move(circuit)) {}

  [[nodiscard]] const Circuit* circuit() const override { return &circuit_; }
  [[nodiscard]] double size() const override { return static_cast<double>(circuit_.size()); }

  [[nodiscard]] Ball weigh(std::span<const Ball> weights, const Watch& watch) const override {
    return circuit_.weigh(weights, watch);
  }
  [[nodiscard]] std::vector<WideFloat> marginals(std::span<const WideFloat> weights,
                                                 const Watch& watch) const override {
    return circuit_.marginals(weights, watch);
  }
  [[nodiscard]] ExactDraw sampler(std::span<const WideFloat> weights,
                                  const Watch& watch) const override {
    const auto made = std::make_shared<const CircuitSampler>(circuit_, weights, watch);
    if (made->empty()) return {};
    return [made](std::span<Word> values, RandomBits& bits, const Watch& own) {
      made->draw(values, bits, own);
    };
  }

 private:
  Circuit circuit_;
};

}  // namespace lllsat::detail
