// Random bus transactions for a test bench: aligned bursts that stay inside a 4 KB page.

#include <cstdint>
#include <iostream>
#include <lllsat/lllsat.hpp>

int main() {
  lllsat::Model model;
  const auto kind = model.choice("kind", {"read", "write", "atomic"});
  const auto address = model.integer("address", 0, 0xFFFFFFFF);
  const auto length = model.integer("length", 1, 4096);
  model.require(address % 4 == 0);
  model.require(address % 4096 + length <= 4096, "a burst stays in its page");
  model.require(implies(kind == "atomic", length == 8 && address % 8 == 0));

  // Few solutions are atomic. Drawing the kind first makes each kind equally likely.
  lllsat::Sampler sampler{model, {.seed = 7, .stages = model.stages({{kind}})}};
  const auto drawn = sampler.draw(3000);
  if (!drawn.answered()) return 1;

  int atomic = 0;
  for (const auto packet : drawn.samples) {
    const std::int64_t first = value_of(address, packet);
    const std::int64_t last = first + value_of(length, packet) - 1;
    if (first / 4096 != last / 4096) return 1;
    if (value_of(kind, packet) == "atomic") ++atomic;
  }
  const auto packet = drawn.samples[0];
  std::cout << atomic << " of 3000 are atomic; the first is a " << value_of(kind, packet) << " of "
            << value_of(length, packet) << " bytes at " << std::hex << value_of(address, packet)
            << '\n';
  return atomic > 850 && atomic < 1150 ? 0 : 1;
}
