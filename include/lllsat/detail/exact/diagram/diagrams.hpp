#pragma once

// Reduced ordered binary decision diagrams. A node tests the variable of its level and leads to
// deeper nodes. No two nodes are alike, so a function has one diagram, however it was arrived at.

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <utility>

#include "lllsat/detail/support/array.hpp"
#include "lllsat/detail/support/meter.hpp"
#include "lllsat/policy/default_rng.hpp"

namespace lllsat::detail {

/// A store of diagrams, each named by the number of its top node. Children have lower numbers.
class Diagrams {
 public:
  using Id = std::uint32_t;
  static constexpr Id never = 0, always = 1;

  struct Node {
    std::uint32_t level;
    Id low;
    Id high;
  };

  /// Once the meter reads `limit` or there are `max_nodes`, the store is exhausted.
  Diagrams(std::uint32_t levels, Meter& meter, std::uint64_t limit, std::size_t max_nodes)
      : meter_(&meter), limit_(limit), max_nodes_(max_nodes), nodes_(2, {levels, 0, 0}) {}

  /// If so, results are meaningless.
  [[nodiscard]] bool exhausted() const { return exhausted_; }
  [[nodiscard]] const Node& operator[](Id id) const { return nodes_[id]; }

  [[gnu::noinline]] Id make(Node node) {
    if (node.low == node.high) return node.low;
    Id& slot = slot_of(node);
    if (slot != 0) return slot;
    const Id id = slot = static_cast<Id>(nodes_.size());
    nodes_.push_back(node);
    if (2 * nodes_.size() > slots_.size()) grow();
    return id;
  }

  Id both(Id a, Id b) { return apply(conjunction, a, b); }
  /// Where some value of the variable at `level` satisfies both.
  Id both_for_some(std::uint32_t level, Id a, Id b) { return apply(level, a, b); }

 private:
  // Any other operation is the level to quantify.
  static constexpr std::uint32_t conjunction = ~0U, disjunction = ~1U;

  struct Memo {
    std::uint32_t operation;
    Id a;
    Id b;
    Id result;
  };

  static std::size_t hash(std::uint32_t tag, Id a, Id b) {
    return scramble(((std::uint64_t{a} << 32U) | b) + tag * 0x9E3779B97F4A7C15ULL);
  }

  Id& slot_of(Node node) {
    for (std::size_t at = hash(node.level, node.low, node.high);; ++at) {
      Id& slot = slots_[at & (slots_.size() - 1)];
      const Node& other = nodes_[slot];
      if (slot == 0 ||
          (other.level == node.level && other.low == node.low && other.high == node.high))
        return slot;
    }
  }

  [[gnu::noinline]] void grow() {
    slots_ = Array<Id>(2 * slots_.size());
    memos_ = Array<Memo>(slots_.size() / 4);
    for (Id id = 2; id < nodes_.size(); ++id) {
      slot_of(nodes_[id]) = id;
      meter_->charge(30);
    }
  }

  // NOLINTNEXTLINE(misc-no-recursion): one call for each level
  [[gnu::noinline]] Id apply(std::uint32_t operation, Id a, Id b) {
    if (a > b) std::swap(a, b);
    const std::uint32_t level = std::min(nodes_[a].level, nodes_[b].level);
    if (operation < level) operation = conjunction;
    const Id absorbing = operation == disjunction ? always : never;
    if (a == absorbing || exhausted_) return absorbing;
    if (operation >= disjunction && (a <= always || a == b)) return b;

    const std::size_t key = hash(operation, a, b);
    const Memo memo = memos_[key & (memos_.size() - 1)];
    if (memo.operation == operation && memo.a == a && memo.b == b) return memo.result;
    // Tables that outgrow the cache make every look-up a miss.
    meter_->charge(nodes_.size() < 200'000 ? 50 : 150);
    exhausted_ = meter_->work() >= limit_ || nodes_.size() >= max_nodes_;
    const Node first = nodes_[a].level == level ? nodes_[a] : Node{level, a, a};
    const Node second = nodes_[b].level == level ? nodes_[b] : Node{level, b, b};
    const Id low = apply(operation, first.low, second.low);
    const Id high = apply(operation, first.high, second.high);
    const Id result = operation == level ? apply(disjunction, low, high) : make({level, low, high});
    memos_[key & (memos_.size() - 1)] = {operation, a, b, result};
    return result;
  }

  Meter* meter_;
  std::uint64_t limit_;
  std::size_t max_nodes_;
  bool exhausted_ = false;
  Array<Node> nodes_;
  Array<Id> slots_ = Array<Id>(4096);      // an open hash table of the nodes
  Array<Memo> memos_ = Array<Memo>(1024);  // recent results; a new one overwrites
};

}  // namespace lllsat::detail
