// A program written against 84716f3, which uses by their headers the names that have moved since,
// and binds the members of the public structs. Never edit it to fit a change.

#include <lllsat/call/counter.hpp>
#include <lllsat/call/counting.hpp>
#include <lllsat/call/sampler.hpp>
#include <lllsat/chain/marked_glauber.hpp>
#include <lllsat/component/component_sampler.hpp>
#include <lllsat/component/sample.hpp>
#include <lllsat/core/stop.hpp>
#include <lllsat/hashing/xor_solver.hpp>
#include <lllsat/plan/counter.hpp>
#include <lllsat/plan/enumerate.hpp>
#include <lllsat/plan/inspect.hpp>
#include <lllsat/plan/marginals.hpp>
#include <lllsat/plan/sampler.hpp>
#include <lllsat/work/context.hpp>
#include <lllsat/work/estimate.hpp>
#include <lllsat/work/options.hpp>
#include <vector>

namespace {

// A name of the user's own, beside a using-directive.
int components() { return 3; }

}  // namespace

int main() {
  using namespace lllsat;
  static_assert(CountNumber<WideFloat> && !XorSolver<BuiltInSolver>);
  const Cnf formula{components(), {{1, 2}, {-1, 3}}};
  const auto [log_count, error, risk, guarantee] = routes::Estimate{.log_count = 1};
  const auto [reason, give_ups, more_effort] = routes::GaveUp{"why"};
  const auto [max_clauses, max_trials, max_search] = SampleLimits{};
  const auto [min_marked, min_unmarked, max_resamplings, attempts] = MarkingOptions{};
  if (log_count != 1 || reason != "why" || max_trials != 2048 || attempts != 1) return 1;

  const Options options{.samples = 2, .method = Method::automatic};
  if (count(formula).value != 4 || sample(formula, options).drawn != 2 ||
      enumerate(formula).drawn != 4 || marginals(formula).marginals.size() != 3 ||
      inspect(formula).counting.guarantee != Guarantee::exact)
    return 1;

  // With no trial, only search can draw.
  DefaultRng generator;
  RandomBits bits{generator};
  MarkedChain chain{Hypergraph{formula}, {1}, {.max_trials = 0}};
  ComponentSampler sampler{Hypergraph{formula}, {.max_trials = 0}};
  Assignment assignment{3};
  const bool drawn = sampler.sample(assignment, std::vector{2}, bits) == SampleOutcome::drawn;
  return drawn && chain.sample(10, bits) ? 0 : 1;
}
