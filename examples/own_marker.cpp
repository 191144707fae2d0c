// The marked chain on a marking of one's own choice. The convergence checks decide whether it will
// do.

#include <iostream>
#include <lllsat/compose.hpp>
#include <lllsat/formula/generate.hpp>
#include <lllsat/route/marked_chains.hpp>
#include <optional>

namespace {

/// Moser-Tardos with fixed thresholds: of each clause, at least three variables marked and one not.
struct FixedThresholds {
  std::optional<lllsat::Marking> operator()(const lllsat::Hypergraph& hypergraph,
                                            const lllsat::routes::Task& task) const {
    lllsat::RandomBits bits = task.bits();
    return moser_tardos_marking(hypergraph, {.min_marked = 3, .min_unmarked = 1}, bits);
  }
};

}  // namespace

int main() {
  using Routes = lllsat::routes::List<lllsat::routes::MarkedChains<FixedThresholds>>;
  lllsat::Sampler<lllsat::DefaultRng, lllsat::Uniform, Routes> sampler{
      lllsat::random_formula(100, 6, 3)};
  const auto drawn = sampler.draw(100);
  std::cout << drawn.statistics.marked << " variables marked; " << drawn.drawn << " samples, "
            << to_string(drawn.guarantee) << '\n';
  return drawn.answered() ? 0 : 1;
}
