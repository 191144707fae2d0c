#pragma once

// Lists the ways down a circuit. The literals of each are a partial assignment, and those are
// disjoint since the branches of a fork are.

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <span>
#include <vector>

#include "lllsat/detail/exact/listing/descend.hpp"

namespace lllsat::detail {

class Cubes {
 public:
  /// `nodes` must outlive this.
  explicit Cubes(const CircuitNodes& nodes) : nodes_(nodes), is_done_(nodes.empty()) {}

  [[nodiscard]] bool is_done() const { return is_done_; }

  /// DIMACS numbers, in the order of their variables. They last until the next call.
  std::span<const int> next() {
    literals_.clear();
    std::size_t place = 0;
    const auto is_second = [&](std::uint32_t /*node*/) {
      if (place == choices_.size()) choices_.push_back(0);
      return choices_[place++] != 0;
    };
    descend(nodes_, pending_, is_second, [&](const Branch& branch) {
      for (const std::uint32_t code : branch.literals)
        literals_.push_back(Literal{code}.to_dimacs());
    });
    while (!choices_.empty() && choices_.back() != 0) choices_.pop_back();
    is_done_ = choices_.empty();
    if (!is_done_) choices_.back() = 1;
    std::sort(literals_.begin(), literals_.end(),
              [](int a, int b) { return std::abs(a) < std::abs(b); });
    return literals_;
  }

 private:
  const CircuitNodes& nodes_;
  bool is_done_;
  std::vector<std::uint8_t> choices_;  // at the first forks of the next way down
  std::vector<int> literals_;
  std::vector<std::uint32_t> pending_;
};

}  // namespace lllsat::detail
