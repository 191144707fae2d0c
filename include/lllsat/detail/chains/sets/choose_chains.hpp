#pragma once

#include <memory>

#include "lllsat/detail/chains/sets/set_chains.hpp"
#include "lllsat/detail/chains/sliced/make_rows.hpp"
#include "lllsat/detail/chains/sliced/sliced_glauber.hpp"

namespace lllsat::detail {

/// Chains that flip sets, if the problem has blocks or dense soft clauses. Otherwise null: single
/// flips then mix as well, and their sweep is quicker.
[[gnu::noinline, gnu::cold]] inline std::shared_ptr<SetChains> set_chains_if_needed(
    const Problem& problem, const Context& context) {
  const bool is_dense = !problem.weights.empty() && Energy{problem, context.watch}.is_dense();
  if (!is_dense && !Blocks::may_exist(problem, context.watch)) return nullptr;
  auto chains = std::make_shared<SetChains>(problem, context);
  if (!chains->has_blocks() && !chains->energy().is_dense()) return nullptr;
  chains->add_plain_moves(context.watch);
  return chains;
}

/// Those, or else chains of single flips.
inline std::shared_ptr<const Dynamics> chains_for(const Problem& problem, const Context& context) {
  if (auto chains = set_chains_if_needed(problem, context)) return chains;
  return std::make_shared<SlicedGlauber>(std::make_shared<Rows>(make_rows(problem, context)),
                                         context);
}

}  // namespace lllsat::detail
