#pragma once

// Sample, with exact search for a component that rejection does not draw.

#include <algorithm>
#include <cstdint>
#include <span>
#include <vector>

#include "lllsat/component/component_sampler.hpp"  // IWYU pragma: export
#include "lllsat/core/entry_point.hpp"

#if defined(LLLSAT_HAS_BODIES)
#include "lllsat/search/compiler.hpp"
#endif

namespace lllsat::detail {

LLLSAT_ENTRY SampleOutcome search_component(const Problem& component, std::uint64_t work,
                                            std::span<std::uint64_t> values, RandomBits& bits,
                                            const Watch& watch) LLLSAT_BODY({
  constexpr std::uint64_t memory = std::uint64_t{1} << 28U;
  Compiler compiler(component, memory, watch);
  if (compiler.run(work) != Compilation::finished) return SampleOutcome::exhausted;
  const Circuit circuit = compiler.take();
  const CircuitSampler sampler(circuit, component.weights, watch);
  if (sampler.empty()) return SampleOutcome::impossible;
  std::vector<std::uint8_t> drawn(component.variables);
  sampler.draw_one(drawn, bits);
  std::copy_n(drawn.begin(), values.size(), values.begin());
  return SampleOutcome::drawn;
});

struct SearchedComponents {
  static constexpr ComponentSearch draw = &search_component;
};

}  // namespace lllsat::detail
