// Takes the paper's steps one by one: mark, run the chain, then Sample the rest.
// No convergence check runs here, so the result carries no guarantee.

#include <iostream>
#include <lllsat/lllsat.hpp>

int main() {
  const lllsat::Hypergraph hypergraph{lllsat::random_formula(1000, 8, 3)};
  lllsat::DefaultRng generator{7};
  lllsat::RandomBits bits{generator};

  const auto marking =
      lllsat::moser_tardos_marking(hypergraph, {.min_marked = 4, .min_unmarked = 1}, bits);
  const auto start = lllsat::moser_tardos_solution(hypergraph, 100'000, bits);
  if (!marking || !start) return 1;

  lllsat::MarkedChain chain{hypergraph, *marking};
  chain.start_from(*start);
  chain.run(30 * marking->size(), bits);

  lllsat::Assignment assignment = chain.state();
  lllsat::ComponentSampler sampler{hypergraph};
  if (sampler.complete(assignment, bits) != lllsat::SampleOutcome::drawn || chain.give_ups() > 0)
    return 1;
  std::cout << marking->size() << " marked variables, components of up to "
            << chain.largest_component() << " clauses, " << hypergraph.violated(assignment)
            << " clauses violated\n";
}
