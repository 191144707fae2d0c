#pragma once

// Lists the solutions of a circuit from the heaviest down, by Lawler's method. On the way down,
// each fork and each free variable is a choice with a better side, and the other side has a fixed
// loss. A solution is the list of the places where it takes a loss. Its parent has all of those but
// the last, and weighs at least as much. So a heap that holds the next child of each listed
// solution always holds the next solution.

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <limits>
#include <optional>
#include <queue>
#include <span>
#include <utility>
#include <vector>

#include "lllsat/core/watch.hpp"
#include "lllsat/detail/exact/listing/descend.hpp"

namespace lllsat::detail {

class Heaviest {
 public:
  /// `nodes` has a solution, and must outlive this. `logs` are those of the weights, by literal
  /// code.
  Heaviest(const CircuitNodes& nodes, std::span<const double> logs, const Watch& watch)
      : nodes_(nodes), forks_(nodes.size()) {
    for (std::size_t code = 0; code < logs.size(); code += 2)
      free_.push_back(Choice::between(logs[code], logs[code + 1]));
    std::vector<double> best(nodes.size());
    for (std::size_t node = 0; node < nodes.size(); ++node) {
      watch.poll_at(node);
      std::array sides{0.0, -std::numeric_limits<double>::infinity()};
      std::size_t side = 0;
      for_each_branch(nodes[node], [&](const Branch& branch) {
        double sum = 0;
        for (const std::uint32_t code : branch.literals) sum += logs[code];
        for (const std::size_t free : branch.free)
          sum += std::max(logs[2 * free], logs[2 * free + 1]);
        for (const std::uint32_t child : branch.children) sum += best[child];
        sides[side++] = sum;
      });
      best[node] = std::max(sides[0], sides[1]);
      forks_[node] = Choice::between(sides[0], sides[1]);
    }
    heap_.push({0, none, {0, 0}});
  }

  [[nodiscard]] bool is_done() const { return heap_.empty(); }
  [[nodiscard]] double bytes() const {
    return 2.0 * static_cast<double>((listed_.size() + heap_.size()) * sizeof(Solution));
  }

  /// Gives `set` every literal of the next solution.
  template <class Set>
  void next(Set&& set) {
    const Solution solution = heap_.top();
    heap_.pop();
    listed_.push_back(solution);
    offer_child(listed_.size() - 1, {-1, 0}, set);
    if (solution.parent != none) offer_child(solution.parent, solution.turn, [](Literal) {});
  }

 private:
  static constexpr std::size_t none = ~std::size_t{0};

  struct Choice {
    bool is_second_better;
    double loss;

    static Choice between(double first, double second) {
      return {second > first,
              first == second ? 0 : std::max(first, second) - std::min(first, second)};
    }
  };

  using Turn = std::pair<double, std::size_t>;  // a loss, and its place on the way down, from 1

  struct Solution {
    double loss;  // in all
    std::size_t parent;
    Turn turn;

    // Among equals the oldest parent goes first, which keeps the lists of places short.
    friend bool operator>(const Solution& a, const Solution& b) {
      return std::pair{a.loss, a.parent} > std::pair{b.loss, b.parent};
    }
  };

  // Goes down a listed solution, and puts its first child after `last` into the heap.
  template <class Set>
  void offer_child(std::size_t number, Turn last, Set&& set) {
    places_.clear();
    for (std::size_t at = number; listed_[at].parent != none; at = listed_[at].parent)
      places_.push_back(listed_[at].turn.second);
    std::optional<Turn> child;
    std::size_t place = 0;
    const auto is_second = [&](const Choice& choice) {
      const Turn turn{choice.loss, ++place};
      if (places_.empty()) {
        if (turn > last && (!child || turn < *child)) child = turn;
      } else if (places_.back() == place) {
        places_.pop_back();
        return !choice.is_second_better;
      }
      return choice.is_second_better;
    };
    descend(
        nodes_, pending_, [&](std::uint32_t node) { return is_second(forks_[node]); },
        [&](const Branch& branch) {
          for (const std::uint32_t code : branch.literals) set(Literal{code});
          for (const Variable free : branch.free) set(Literal::of(free, is_second(free_[free])));
        });
    if (child) heap_.push({listed_[number].loss + child->first, number, *child});
  }

  const CircuitNodes& nodes_;
  std::vector<Choice> forks_;  // by node
  std::vector<Choice> free_;   // by variable
  std::vector<Solution> listed_;
  std::priority_queue<Solution, std::vector<Solution>, std::greater<>> heap_;
  std::vector<std::size_t> places_;  // where a solution takes a loss, from the last
  std::vector<std::uint32_t> pending_;
};

}  // namespace lllsat::detail
