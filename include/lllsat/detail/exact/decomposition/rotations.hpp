#pragma once

// Improves an elimination by simulated annealing. The clauses are the leaves of a binary tree, and
// the border of a subtree is the variables it shares with the rest. The borders of two siblings
// together make a bag. Turning ((a, b), c) into ((a, c), b) changes one border and two bags, so a
// move costs a few operations on bit sets. Greedy orders are often several variables wider than
// what this finds, and each one doubles a search.
//
// The start of the order is left as it is: all hidden variables, and as many more as keep the bit
// sets short. What those bags pass on to later ones become leaves too.

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <span>
#include <utility>

#include "lllsat/detail/problem/problem.hpp"
#include "lllsat/detail/support/array.hpp"
#include "lllsat/detail/support/flat_lists.hpp"
#include "lllsat/detail/support/meter.hpp"
#include "lllsat/policy/default_rng.hpp"

namespace lllsat::detail {

class Rotations {
 public:
  /// `bags` are those of a complete Elimination, and must outlive this object.
  [[gnu::noinline, gnu::cold]] Rotations(const Problem& problem, const FlatLists<Variable>& bags,
                                         Meter& meter)
      : bags_(&bags), meter_(&meter), places_(problem.variables) {
    for (std::uint32_t place = 0; place < bags.size(); ++place) {
      places_[bags[place][0]] = place;
      if (problem.is_hidden(bags[place][0]) || bags.size() - place > max_moved) kept_ = place + 1;
    }
    words_ = (bags.size() - kept_) / 64 + 1;
    buckets_.assign(bags.size() - kept_, none);
    Array<Variable> members;
    for (std::size_t index = 0; index < problem.clauses.size(); ++index) {
      members.clear();
      for (const Literal literal : problem.clauses[index]) members.push_back(literal.variable());
      add_leaf(members);
    }
    for (std::size_t place = 0; place < kept_; ++place) add_leaf(bags[place].subspan(1));
    for (std::size_t bit = 0; bit < buckets_.size(); ++bit) close_bucket(bit);
  }

  /// Anneals from warm to cold until the meter reads `limit`. The bags are in an Elimination's
  /// form.
  [[gnu::noinline]] FlatLists<Variable> run(std::uint64_t limit, std::uint64_t seed) {
    random_ = seed << 40U;
    const std::uint64_t start = meter_->work();
    Array<std::uint32_t> order;
    while (meter_->work() < limit) {
      const double done =
          static_cast<double>(meter_->work() - start) / static_cast<double>(limit - start);
      order.assign(roots_);
      for (std::size_t next = 0; next < order.size(); ++next) {
        if (is_leaf(order[next])) continue;
        attempt(order[next], 1 + 19 * done);
        for (const std::uint32_t child : nodes_[order[next]].children) order.push_back(child);
      }
      meter_->charge(20 + 15 * order.size());
    }
    return bags();
  }

 private:
  static constexpr std::size_t max_moved = 1023;
  static constexpr std::uint32_t none = ~std::uint32_t{0};

  struct Node {
    std::array<std::uint32_t, 2> children;
    int bag_size;
  };

  // Bit i stands for the variable at place `kept_ + i` of the old order.
  std::uint64_t* border(std::size_t node) { return &borders_[node * words_]; }
  [[nodiscard]] bool is_leaf(std::uint32_t node) const { return nodes_[node].children[0] == none; }
  [[nodiscard]] Variable variable_of(std::size_t bit) const { return (*bags_)[kept_ + bit][0]; }

  // Without an instruction for it, std::popcount is a call.
  static int count_bits(std::uint64_t x) {
    x -= (x >> 1U) & 0x5555555555555555ULL;
    x = (x & 0x3333333333333333ULL) + ((x >> 2U) & 0x3333333333333333ULL);
    return static_cast<int>((((x + (x >> 4U)) & 0x0F0F0F0F0F0F0F0FULL) * 0x0101010101010101ULL) >>
                            56U);
  }

  [[gnu::noinline, gnu::cold]] std::uint32_t add_node(std::uint32_t left, std::uint32_t right) {
    const auto node = static_cast<std::uint32_t>(nodes_.size());
    nodes_.push_back({{left, right}, 0});
    borders_.resize(borders_.size() + words_);
    for (std::size_t i = 0; i < words_ && left != none; ++i) {
      border(node)[i] = border(left)[i] | border(right)[i];
      nodes_[node].bag_size += count_bits(border(node)[i]);
    }
    meter_->charge(30 + 8 * words_);
    return node;
  }

  void add_leaf(std::span<const Variable> members) {
    meter_->charge(5 + 2 * members.size());
    for (const Variable member : members) {
      if (places_[member] < kept_) return;
    }
    if (members.size() < 2) return;
    const std::uint32_t leaf = add_node(none, none);
    for (const Variable member : members) {
      const std::size_t bit = places_[member] - kept_;
      border(leaf)[bit / 64] |= std::uint64_t{1} << (bit % 64);
    }
    file(leaf);
  }

  // Joins a subtree to the bucket of its first variable, which builds the tree of the old order.
  [[gnu::noinline, gnu::cold]] void file(std::uint32_t node) {
    std::size_t word = 0;
    while (word < words_ && border(node)[word] == 0) ++word;
    if (word == words_) return roots_.push_back(node);
    std::uint32_t& bucket =
        buckets_[64 * word + static_cast<unsigned>(std::countr_zero(border(node)[word]))];
    bucket = bucket == none ? node : add_node(bucket, node);
  }

  void close_bucket(std::size_t bit) {
    if (buckets_[bit] == none) return;
    std::uint32_t node = buckets_[bit];
    // A leaf keeps all its variables, so that `bags` can find those that are in no other.
    if (is_leaf(node)) node = add_node(node, add_node(none, none));
    border(node)[bit / 64] &= ~(std::uint64_t{1} << (bit % 64));
    file(node);
  }

  // log2(2^a + 2^b), closely enough.
  static double log_sum(int a, int b) {
    static constexpr std::array excess{1.0,   0.585, 0.322, 0.170, 0.087, 0.044,
                                       0.022, 0.011, 0.006, 0.003, 0.001, 0.0};
    return std::max(a, b) +
           excess[std::min(static_cast<std::size_t>(std::abs(a - b)), excess.size() - 1)];
  }

  void attempt(std::uint32_t upper, double coldness) {
    const std::uint64_t random = scramble(++random_);
    std::array<std::uint32_t, 2>& pair = nodes_[upper].children;
    if (is_leaf(pair[0]) || (random % 2 == 0 && !is_leaf(pair[1]))) std::swap(pair[0], pair[1]);
    const std::uint32_t lower = pair[0];
    if (is_leaf(lower)) return;
    std::uint32_t& rising = nodes_[lower].children[(random / 2) % 2];
    const std::uint64_t* const a = border(nodes_[lower].children[1 - (random / 2) % 2]);
    const std::uint64_t* const b = border(rising);
    const std::uint64_t* const c = border(pair[1]);
    const std::uint64_t* const outside = border(upper);
    int lower_size = 0;
    int upper_size = 0;
    for (std::size_t i = 0; i < words_; ++i) {
      if ((a[i] | b[i] | c[i]) == 0) continue;
      lower_size += count_bits(a[i] | c[i]);
      upper_size += count_bits(b[i] | outside[i]);
    }
    meter_->charge(3 * words_);
    const double rise = coldness * (log_sum(lower_size, upper_size) -
                                    log_sum(nodes_[lower].bag_size, nodes_[upper].bag_size));
    if (rise > 15 || (rise > 0 && static_cast<double>(random >> 11U) * 0x1p-53 > std::exp(-rise)))
      return;
    for (std::size_t i = 0; i < words_; ++i) border(lower)[i] = (a[i] | c[i]) & (b[i] | outside[i]);
    std::swap(rising, pair[1]);
    nodes_[lower].bag_size = lower_size;
    nodes_[upper].bag_size = upper_size;
  }

  // A node eliminates the variables of its bag that are not on its border.
  [[gnu::noinline, gnu::cold]] FlatLists<Variable> bags() {
    FlatLists<Variable> result;
    for (std::size_t place = 0; place < kept_; ++place) result.add((*bags_)[place]);
    for (std::size_t bit = 0; bit < buckets_.size(); ++bit) {
      if (buckets_[bit] == none) result.add((*bags_)[kept_ + bit].first(1));
    }
    Array<std::uint32_t> order;
    order.assign(roots_);
    for (std::size_t next = 0; next < order.size(); ++next) {
      if (is_leaf(order[next])) continue;
      for (const std::uint32_t child : nodes_[order[next]].children) order.push_back(child);
    }
    Array<Variable> bag;
    for (; !order.empty(); order.pop_back()) {
      if (is_leaf(order.back())) continue;
      const std::array<std::uint32_t, 2> pair = nodes_[order.back()].children;
      const std::uint64_t* const passed = border(order.back());
      bag.clear();
      for (std::size_t i = 0; i < words_; ++i) {
        list((border(pair[0])[i] | border(pair[1])[i]) & ~passed[i], i, bag);
      }
      const std::size_t eliminated = bag.size();
      for (std::size_t i = 0; i < words_ && eliminated > 0; ++i) list(passed[i], i, bag);
      for (std::size_t i = 0; i < eliminated; ++i) result.add(std::span{bag}.subspan(i));
      meter_->charge(20 + 4 * (words_ + bag.size()));
    }
    return result;
  }

  void list(std::uint64_t bits, std::size_t word, Array<Variable>& variables) const {
    for (; bits != 0; bits &= bits - 1) {
      variables.push_back(variable_of(64 * word + static_cast<unsigned>(std::countr_zero(bits))));
    }
  }

  const FlatLists<Variable>* bags_;
  Meter* meter_;
  Array<std::uint32_t> places_;  // by variable, in the old order
  std::size_t kept_ = 0;
  std::size_t words_ = 0;
  Array<std::uint32_t> buckets_;  // by bit: the subtree that ends with its variable
  Array<std::uint32_t> roots_;
  Array<Node> nodes_;
  Array<std::uint64_t> borders_;
  std::uint64_t random_ = 0;
};

}  // namespace lllsat::detail
