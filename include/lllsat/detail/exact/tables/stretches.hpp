#pragma once

// Samples and marginals go back down a ProductTree, and read the tables that were made on the way
// up. Where those are too many to keep, the nodes are cut into stretches. Only the tables that pass
// from one stretch to a later one are kept, and a stretch is computed again when its turn comes.

#include <algorithm>
#include <cstdint>
#include <utility>

#include "lllsat/detail/exact/tables/product_tree.hpp"

namespace lllsat::detail {

struct Stretches {
  Scope starts;      ///< the first node of each, and then the end
  Scope homes;       ///< by node: its stretch
  double kept = 0;   ///< entries that pass between stretches
  double local = 0;  ///< the most entries of one stretch

  Stretches(const ProductTree& tree, double most) : starts{0} {
    double size = 0;
    for (const ProductTree::Node& node : tree.nodes) {
      if (size > 0 && size + node.entries > most) {
        starts.push_back(static_cast<std::uint32_t>(homes.size()));
        size = 0;
      }
      local = std::max(local, size += node.entries);
      homes.push_back(static_cast<std::uint32_t>(starts.size() - 1));
      if (node.is_leaf()) continue;
      for (const std::uint32_t child : {node.left, node.right})
        kept += homes[child] != homes.back() ? tree.nodes[child].entries : 0;
    }
    starts.push_back(static_cast<std::uint32_t>(homes.size()));
  }

  /// One stretch if that takes at most `plenty` entries, and otherwise those that take fewest.
  [[gnu::cold]] static Stretches of(const ProductTree& tree, double plenty) {
    Stretches best{tree, infinity};
    if (best.local <= plenty) return best;
    for (double most = best.local / 2; most >= 1; most /= 2) {
      Stretches other{tree, most};
      if (other.kept + other.local < best.kept + best.local) best = std::move(other);
    }
    return best;
  }
};

/// The most entries at one time on the way up, if no table is kept.
inline double peak_entries(const ProductTree& tree) {
  double live = 0;
  double peak = 0;
  for (const ProductTree::Node& node : tree.nodes) {
    peak = std::max(peak, live += node.entries);
    if (!node.is_leaf()) live -= tree.nodes[node.left].entries + tree.nodes[node.right].entries;
  }
  return peak;
}

}  // namespace lllsat::detail
