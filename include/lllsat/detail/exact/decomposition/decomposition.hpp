#pragma once

// A tree decomposition, turned into an order for decisions. Once a bag is decided the formula falls
// apart, and what is left of each piece depends on that bag alone, so a search with a cache that
// works outwards from a central bag meets at most 2^width components per bag.
//
// Each component also costs time in proportion to its size, which is quadratic along a long thin
// tree. Such a tree is cut at its centre again and again. A piece between cuts then depends on more
// than one bag, so this is done only while the tree is long beside 4^width.

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <optional>
#include <utility>

#include "lllsat/core/watch.hpp"
#include "lllsat/detail/exact/decomposition/elimination.hpp"
#include "lllsat/detail/problem/problem.hpp"
#include "lllsat/detail/support/array.hpp"
#include "lllsat/detail/support/flat_lists.hpp"
#include "lllsat/detail/support/growing_lists.hpp"
#include "lllsat/detail/support/meter.hpp"

namespace lllsat::detail {

class Decomposition {
 public:
  /// Whatever the elimination leaves over becomes one last bag.
  [[gnu::noinline]] Decomposition(const Problem& problem, FlatLists<Variable> bags, Meter& meter)
      : bags_(std::move(bags)),
        homes_(problem.variables, static_cast<std::uint32_t>(bags_.size())),
        complete_(bags_.size() == problem.variables) {
    for (std::uint32_t bag = 0; bag < bags_.size(); ++bag) homes_[bags_[bag][0]] = bag;
    for (Variable variable = 0; variable < problem.variables; ++variable) {
      if (homes_[variable] == bags_.size()) bags_.push(variable);
    }
    bags_.close();
    // Hidden variables are not branched on, so they do not multiply the components.
    Array<int> sizes(bags_.size());
    int largest = 0;
    for (std::size_t bag = 0; bag < bags_.size(); ++bag) {
      for (const Variable variable : bags_[bag]) sizes[bag] += problem.is_hidden(variable) ? 0 : 1;
      largest = std::max(largest, sizes[bag]);
    }
    double sum = 0;
    for (const int size : sizes) sum += std::ldexp(1.0, size - largest);
    width_ = static_cast<std::uint32_t>(std::max(largest - 1, 0));
    cost_ = largest + std::log2(sum);
    meter.charge(2 * bags_.items().size() + 10 * bags_.size());
  }

  [[nodiscard]] bool complete() const { return complete_; }
  /// The most shown variables in a bag, less one.
  [[nodiscard]] std::uint32_t width() const { return width_; }
  /// log2 of the number of assignments to the shown variables of a bag, summed over the bags.
  [[nodiscard]] double cost() const { return cost_; }

  /// By variable: its distance from the centre. The nearest should be decided first.
  [[nodiscard, gnu::noinline]] Array<std::uint32_t> depths(Meter& meter) const {
    Walk walk{tree(), Array<std::uint8_t>(bags_.size()), {}};
    Array<std::uint32_t> depths(homes_.size(), none);
    const auto reach = [&](std::uint32_t bag, std::uint32_t depth) {
      std::uint32_t next = depth;
      for (const Variable variable : bags_[bag]) {
        if (depths[variable] != none) continue;
        depths[variable] = depth;
        next = depth + 1;
      }
      walk.cut[bag] = 1;
      return next;
    };
    Array<Visit> pieces;
    for (std::uint32_t root = 0; root < bags_.size(); ++root) {
      if (walk.cut[root] == 0) pieces.push_back({root, 0, 0});
      while (!pieces.empty()) {
        const Visit piece = pieces.back();
        pieces.pop_back();
        walk.from(piece.bag, meter);
        const std::uint32_t centre = walk.centre();
        if (is_long(walk.visits)) {
          const std::uint32_t depth = reach(centre, piece.value);
          for (const std::uint32_t next : walk.tree[centre]) {
            if (walk.cut[next] == 0) pieces.push_back({next, 0, depth});
          }
          continue;
        }
        walk.from(centre, meter);
        walk.visits[0].value = piece.value;
        for (Visit& visit : walk.visits) {
          visit.value = reach(visit.bag, walk.visits[visit.parent].value);
        }
      }
    }
    return depths;
  }

 private:
  static constexpr std::uint32_t none = std::numeric_limits<std::uint32_t>::max();

  struct Visit {
    std::uint32_t bag;
    std::uint32_t parent;  // an earlier visit
    std::uint32_t value;   // a size or a depth
  };

  // A breadth-first walk over one piece of the tree.
  struct Walk {
    GrowingLists<std::uint32_t> tree;
    Array<std::uint8_t> cut;
    Array<Visit> visits;

    [[gnu::noinline]] void from(std::uint32_t root, Meter& meter) {
      visits.assign(1, {root, 0, 1});
      for (std::uint32_t i = 0; i < visits.size(); ++i) {
        const std::uint32_t behind = visits[visits[i].parent].bag;
        for (const std::uint32_t next : tree[visits[i].bag]) {
          if (cut[next] == 0 && next != behind) visits.push_back({next, i, 1});
        }
        meter.charge(20);
      }
    }

    // The bag that leaves no piece of more than half the size.
    std::uint32_t centre() {
      std::size_t i = visits.size() - 1;
      for (; 2 * std::size_t{visits[i].value} <= visits.size(); --i) {
        visits[visits[i].parent].value += visits[i].value;
      }
      return visits[i].bag;
    }
  };

  // Each bag hangs from the home of its first variable to be eliminated later.
  [[nodiscard]] GrowingLists<std::uint32_t> tree() const {
    GrowingLists<std::uint32_t> tree{Array<std::uint32_t>(bags_.size(), 3)};
    for (std::uint32_t bag = 0; bag + 1 < bags_.size(); ++bag) {
      std::uint32_t parent = none;
      for (const Variable later : bags_[bag].subspan(1)) parent = std::min(parent, homes_[later]);
      if (parent == none) continue;
      tree.push(bag, parent);
      tree.push(parent, bag);
    }
    return tree;
  }

  [[nodiscard]] bool is_long(const Array<Visit>& piece) const {
    std::size_t largest = 0;
    for (const Visit& visit : piece) largest = std::max(largest, bags_[visit.bag].size());
    return largest < 16 && piece.size() > (std::size_t{2} << (2 * largest));
  }

  FlatLists<Variable> bags_;
  Array<std::uint32_t> homes_;  // by variable: the last bag that holds it
  bool complete_;
  std::uint32_t width_ = 0;
  double cost_ = 0;
};

/// The width of a fewest-neighbours elimination order, counting shown variables: an upper bound on
/// the treewidth. Nothing if it is above `give_up_above`, or if it takes more than `work`.
inline std::optional<std::uint32_t> estimate_width(const Problem& problem,
                                                   std::uint32_t give_up_above, std::uint64_t work,
                                                   const Watch& watch) {
  if (work < 3 * std::uint64_t{problem.variables} + problem.clauses.items().size()) return {};
  Meter meter{watch};
  const Decomposition found{
      problem, Elimination{problem, {false, 0, give_up_above, work}, meter}.run(), meter};
  if (!found.complete()) return {};
  return found.width();
}

}  // namespace lllsat::detail
