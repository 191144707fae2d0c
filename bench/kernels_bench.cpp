// The inner loops: a sweep against the machine's load rate, the transpose, and the marked chain.

#include <benchmark/benchmark.h>

#include <cstddef>
#include <cstdint>
#include <lllsat/lllsat.hpp>
#include <numeric>
#include <vector>

#include "lllsat/detail/chains/sliced/sliced_glauber.hpp"
#include "lllsat/detail/support/transpose.hpp"
#include "support/harness.hpp"

namespace {

using lllsat::detail::Buffer;
using lllsat::detail::Word;

/// The sweep's loads with nothing else: the same Words, in the same order.
struct LoadKernel {
  const lllsat::detail::Rows& rows;
  Word* values;

  template <class L>
  LLLSAT_INLINE void run() const {
    const auto others = rows.others.span();
    L a{};
    L b{};
    for (std::size_t i = 0; i + 1 < others.size(); i += 2) {
      a = a ^ lllsat::detail::load<L>(*lllsat::detail::word_at(values, others[i]));
      b = b ^ lllsat::detail::load<L>(*lllsat::detail::word_at(values, others[i + 1]));
    }
    lllsat::detail::store(values[0], a ^ b);
  }
};

/// Arguments: variables of `random N 5 10`, and the Simd value. Bytes are those of the values read.
template <bool LoadsOnly>
void sweep(benchmark::State& state) {
  harness::Bench bench{lllsat::random_formula(static_cast<int>(state.range(0)), 5, 10)};
  bench.context.simd = static_cast<lllsat::Simd>(state.range(1));
  if (!is_supported(bench.context.simd)) return state.SkipWithError("not on this processor");
  const lllsat::detail::SlicedGlauber chains{bench.rows(), bench.context};
  Buffer<Word> values{bench.problem.variables};
  lllsat::detail::Batch batch{values.span(), bench.context.streams.open(), bench.watch};
  chains.scatter(batch, false);
  for ([[maybe_unused]] auto iteration : state) {
    LoadsOnly
        ? lllsat::detail::dispatch(bench.context.simd, LoadKernel{chains.rows(), values.data()})
        : chains.sweep(batch);
  }
  state.SetItemsProcessed(state.iterations() * state.range(0) * 512);
  state.SetBytesProcessed(state.iterations() *
                          static_cast<std::int64_t>(chains.rows().others.size() * sizeof(Word)));
}

void transpose(benchmark::State& state) {
  const auto size = static_cast<std::size_t>(state.range(0));
  const std::vector<Word> values(size, Word::repeated(0x0123456789ABCDEF));
  std::vector<int> variables(size);
  std::iota(variables.begin(), variables.end(), 1);
  std::vector<std::uint64_t> rows(512 * ((size + 63) / 64));
  for ([[maybe_unused]] auto iteration : state) {
    lllsat::detail::transpose(values, variables, rows, lllsat::Simd::automatic, {});
    benchmark::DoNotOptimize(rows.data());
  }
  state.SetBytesProcessed(state.iterations() * static_cast<std::int64_t>(size * sizeof(Word)));
}

/// Arguments: N, K and D. Inside the paper's regime it takes the paper's marking and caps.
void marked_step(benchmark::State& state) {
  const lllsat::Cnf formula =
      lllsat::random_formula(static_cast<int>(state.range(0)), static_cast<int>(state.range(1)),
                             static_cast<int>(state.range(2)));
  const lllsat::Hypergraph hypergraph{formula};
  const lllsat::Regime regime = lllsat::regime(formula);
  const lllsat::PaperSettings paper = lllsat::paper_settings(regime, 0.1);
  lllsat::DefaultRng generator;
  lllsat::RandomBits bits{generator};
  lllsat::MarkedChain chain =
      regime.failed() == nullptr
          ? lllsat::MarkedChain{hypergraph,
                                moser_tardos_marking(hypergraph, paper.marking, bits).value(),
                                paper.limits}
          : lllsat::MarkedChain{hypergraph, fitted_marking(hypergraph, bits)};
  chain.start_from(lllsat::moser_tardos_solution(hypergraph, 10'000'000, bits).value());
  for ([[maybe_unused]] auto iteration : state) chain.run(1, bits);
  state.counters["give_ups"] = static_cast<double>(chain.give_ups());
}

}  // namespace

BENCHMARK(sweep<false>)
    ->Name("sweep")
    ->ArgsProduct({{10'000}, {1, 2}})
    ->ArgsProduct({{1000, 10'000, 100'000, 1'000'000}, {0}});
BENCHMARK(sweep<true>)->Name("loads_only")->ArgsProduct({{1000, 10'000, 100'000, 1'000'000}, {0}});
BENCHMARK(transpose)->Arg(10'000)->Arg(1'000'000);
BENCHMARK(marked_step)
    ->ArgsProduct({{1000, 10'000, 100'000, 1'000'000}, {6}, {4}})
    ->ArgsProduct({{5120, 51'200, 512'000}, {256}, {3}});
