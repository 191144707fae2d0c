#pragma once

#include <cstdint>
#include <vector>

#include "lllsat/detail/problem/circuit/branch.hpp"

namespace lllsat::detail {

/// Visits the branches of one solution of a circuit that has some. `is_second(node)` chooses at
/// each fork. The order depends only on the choices so far. `pending` is room to work in.
template <class Choose, class Visit>
void descend(const CircuitNodes& nodes, std::vector<std::uint32_t>& pending, Choose&& is_second,
             Visit&& visit) {
  for (pending.assign(1, static_cast<std::uint32_t>(nodes.size() - 1)); !pending.empty();) {
    const std::uint32_t node = pending.back();
    pending.pop_back();
    const Branch first{nodes[node].data()};
    const Branch branch = is_fork(nodes[node]) && is_second(node) ? Branch{first.end()} : first;
    visit(branch);
    for (const std::uint32_t child : branch.children) pending.push_back(child);
  }
}

}  // namespace lllsat::detail
