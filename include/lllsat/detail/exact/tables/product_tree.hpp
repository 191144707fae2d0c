#pragma once

// The plan of a variable elimination: a tree whose leaves are a network's tables. An inner node
// multiplies two tables, and in the same pass sums out the axes that no other table has. Its cost
// in time and memory is known before any number is touched.

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <iterator>
#include <span>
#include <utility>
#include <vector>

#include "lllsat/detail/exact/tables/network.hpp"
#include "lllsat/detail/support/statistics.hpp"

namespace lllsat::detail {

/// Its axes are numbered in the order of their elimination, so a sum runs over the slowest.
struct ProductTree {
  static constexpr std::uint32_t none = ~0U;

  struct Node {
    Scope scope;
    double entries = 1;
    std::uint32_t left = none;   ///< a node, or for a leaf none
    std::uint32_t right = none;  ///< a node, or for a leaf its factor, or none for the number 1
    std::uint32_t parent = none;
    Scope summed{};

    [[nodiscard]] bool is_leaf() const { return left == none; }
  };

  Scope axes;                      ///< their numbers in the network
  std::vector<std::size_t> sizes;  ///< by axis
  std::vector<Node> nodes;         ///< each after its children, and the root last
  double cost = infinity;          ///< products of two entries

  [[nodiscard]] double entries(std::span<const std::uint32_t> scope) const {
    double product = 1;
    for (const std::uint32_t axis : scope) product *= static_cast<double>(sizes[axis]);
    return product;
  }
};

class ProductTreeBuilder {
 public:
  /// `order` lists the network's axes. The result has an infinite cost unless that is below `most`.
  [[gnu::noinline, gnu::cold]] static ProductTree build(const Network& network, Scope order,
                                                        double most, Meter& meter) {
    ProductTreeBuilder builder{network, std::move(order)};
    for (std::uint32_t axis = 0; axis < builder.buckets_.size(); ++axis) {
      meter.charge(600 * builder.buckets_[axis].size());
      if (!builder.close_bucket(axis, most)) return {};
    }
    builder.sort_nodes();
    return std::move(builder.tree_);
  }

 private:
  using Node = ProductTree::Node;
  using Waiting = std::pair<double, std::uint32_t>;  // a node, after its entries
  // Setting up a product costs as much as so many entries.
  static constexpr double set_up = 2000;
  // A sample weighs every value of what a node sums out, so that is kept to so many.
  static constexpr double most_summed = 256;

  ProductTreeBuilder(const Network& network, Scope order)
      : buckets_(order.size() + 1), holders_(order.size()) {
    Scope places(order.size());
    for (std::uint32_t place = 0; place < order.size(); ++place) {
      places[order[place]] = place;
      tree_.sizes.push_back(network.axes()[order[place]].size());
    }
    tree_.axes = std::move(order);
    tree_.cost = 0;
    for (std::uint32_t factor = 0; factor < network.factors().size(); ++factor) {
      Node leaf{.scope = {}, .right = factor};
      for (const std::uint32_t axis : network.factors()[factor].scope) {
        leaf.scope.push_back(places[axis]);
        ++holders_[places[axis]];
      }
      std::sort(leaf.scope.begin(), leaf.scope.end());
      file(add(std::move(leaf)));
    }
  }

  std::uint32_t add(Node node) {
    node.entries = tree_.entries(node.scope);
    // A leaf is filled in wide floats.
    tree_.cost += set_up + (node.is_leaf() ? 30 : tree_.entries(node.summed)) * node.entries;
    tree_.nodes.push_back(std::move(node));
    return static_cast<std::uint32_t>(tree_.nodes.size() - 1);
  }

  // The last bucket is for tables of one entry.
  void file(std::uint32_t index) {
    const Node& node = tree_.nodes[index];
    std::vector<Waiting>& bucket = buckets_[node.scope.empty() ? holders_.size() : node.scope[0]];
    bucket.emplace_back(node.entries, index);
    std::push_heap(bucket.begin(), bucket.end(), std::greater<>{});
  }

  // The two smallest tables go together first.
  bool close_bucket(std::uint32_t axis, double most) {
    std::vector<Waiting>& bucket = buckets_[axis];
    const auto take = [&] {
      if (bucket.empty()) return add({});
      std::pop_heap(bucket.begin(), bucket.end(), std::greater<>{});
      const std::uint32_t node = bucket.back().second;
      bucket.pop_back();
      return node;
    };
    while (bucket.size() > (axis == holders_.size() ? 1 : 0) && tree_.cost < most) {
      const std::uint32_t right = take();
      file(multiply(take(), right));
    }
    return tree_.cost < most;
  }

  std::uint32_t multiply(std::uint32_t left, std::uint32_t right) {
    const Scope& one = tree_.nodes[left].scope;
    const Scope& other = tree_.nodes[right].scope;
    Scope both;
    std::set_union(one.begin(), one.end(), other.begin(), other.end(), std::back_inserter(both));
    for (const std::uint32_t axis : one)
      holders_[axis] -= std::binary_search(other.begin(), other.end(), axis) ? 1U : 0U;
    Node node{.scope = {}, .left = left, .right = right};
    for (const std::uint32_t axis : both) {
      const bool fits =
          node.summed.empty() ||
          tree_.entries(node.summed) * static_cast<double>(tree_.sizes[axis]) <= most_summed;
      (holders_[axis] == 1 && fits ? node.summed : node.scope).push_back(axis);
    }
    return add(std::move(node));
  }

  // Depth first, and the heavier child first, so that few tables wait at a time.
  void sort_nodes() {
    std::vector<Node>& nodes = tree_.nodes;
    std::vector<double> loads;
    loads.reserve(nodes.size());
    for (const Node& node : nodes)
      loads.push_back(node.entries + (node.is_leaf() ? 0 : loads[node.left] + loads[node.right]));
    std::vector<Node> sorted(nodes.size());
    Scope places(nodes.size());
    Scope pending{static_cast<std::uint32_t>(nodes.size() - 1)};
    for (auto place = static_cast<std::uint32_t>(nodes.size()); place-- > 0;) {
      places[pending.back()] = place;
      Node& node = sorted[place] = std::move(nodes[pending.back()]);
      pending.pop_back();
      if (node.is_leaf()) continue;
      if (loads[node.left] < loads[node.right]) std::swap(node.left, node.right);
      pending.insert(pending.end(), {node.left, node.right});
    }
    for (std::uint32_t place = 0; place < sorted.size(); ++place) {
      if (sorted[place].is_leaf()) continue;
      for (std::uint32_t* child : {&sorted[place].left, &sorted[place].right})
        sorted[*child = places[*child]].parent = place;
    }
    nodes = std::move(sorted);
  }

  ProductTree tree_;
  std::vector<std::vector<Waiting>> buckets_;  // by the first axis; each is a heap
  Scope holders_;                              // by axis: the waiting tables that have it
};

}  // namespace lllsat::detail
