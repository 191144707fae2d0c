#pragma once

// Policies as a user would write them, from the public interface alone.

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <span>

#include "lllsat/chain/marked_sampler.hpp"

namespace own {

/// A linear congruence, of which only the top 16 bits are given.
class Generator {
 public:
  explicit Generator(std::uint64_t seed) : state_(seed) {}
  static constexpr unsigned min() { return 0; }
  static constexpr unsigned max() { return 0xFFFF; }
  unsigned operator()() {
    state_ = state_ * 6364136223846793005ULL + 1442695040888963407ULL;
    return static_cast<unsigned>(state_ >> 48U);
  }

 private:
  std::uint64_t state_;
};

struct EveryThird {
  lllsat::Marking operator()(const lllsat::Hypergraph& graph, lllsat::RandomBits& /*bits*/) const {
    lllsat::Marking marking;
    for (int v = 1; v <= static_cast<int>(graph.variable_count()); v += 3) {
      if (graph.is_markable(v)) marking.push_back(v);
    }
    return marking;
  }
};

/// One trial at a time. With a `lean` other than 0 it is wrong.
struct PlainRejection {
  double lean = 0;

  lllsat::SampleOutcome operator()(const lllsat::ConnectedComponent& component,
                                   std::span<std::uint8_t> values, lllsat::RandomBits& bits) const {
    const auto is_true = [&](int literal) {
      return (values[static_cast<std::size_t>(std::abs(literal) - 1)] != 0) == (literal > 0);
    };
    for (int trial = 0; trial < 100'000; ++trial) {
      for (std::size_t i = 0; i < values.size(); ++i)
        values[i] = bits.coin(component.probability(static_cast<int>(i) + 1) + lean) ? 1 : 0;
      bool passes = true;
      for (std::size_t i = 0; i < component.clause_count() && passes; ++i) {
        passes = std::ranges::any_of(component.clause(i), is_true) ||
                 bits.coin(component.violation_weight(i));
      }
      if (passes) return lllsat::SampleOutcome::drawn;
    }
    return lllsat::SampleOutcome::exhausted;
  }
};

inline lllsat::Cnf formula() {
  return {7, {{1, 2, 3}, {-1, 4, 5}, {-2, -4, 6}, {-3, -5, -6}, {1, -6, 7}, {-7, 2, -4}}};
}

}  // namespace own
