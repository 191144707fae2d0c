#pragma once

// A binary heap that knows where each variable sits, so that a score can change in place.

#include <cstddef>
#include <cstdint>

#include "lllsat/detail/problem/problem.hpp"
#include "lllsat/detail/support/array.hpp"

namespace lllsat::detail {

/// A set of variables, highest score first. A variable keeps its score while it is outside.
class VariableHeap {
 public:
  explicit VariableHeap(Variable variables) : scores_(variables), places_(variables, outside) {}

  [[nodiscard]] bool empty() const { return heap_.empty(); }
  [[nodiscard]] Variable top() const { return heap_[0]; }
  [[nodiscard]] double score(Variable variable) const { return scores_[variable]; }

  void insert(Variable variable) {
    if (places_[variable] != outside) return;
    heap_.push_back(variable);
    settle(variable, heap_.size() - 1);
  }

  void pop() {
    const Variable last = heap_.back();
    places_[top()] = outside;
    heap_.pop_back();
    if (!empty()) settle(last, 0);
  }

  void clear() {
    for (const Variable variable : heap_) places_[variable] = outside;
    heap_.clear();
  }

  void set_score(Variable variable, double score) {
    scores_[variable] = score;
    if (places_[variable] != outside) settle(variable, places_[variable]);
  }

  /// `factor` is positive, so the order stays.
  void scale(double factor) {
    for (double& score : scores_) score *= factor;
  }

 private:
  static constexpr std::uint32_t outside = ~std::uint32_t{0};

  void put(Variable variable, std::size_t place) {
    heap_[place] = variable;
    places_[variable] = static_cast<std::uint32_t>(place);
  }

  // Fills the hole at `place` with `variable`, moving the hole up or down first.
  [[gnu::noinline]] void settle(Variable variable, std::size_t place) {
    const double score = scores_[variable];
    for (; place > 0 && scores_[heap_[(place - 1) / 2]] < score; place = (place - 1) / 2) {
      put(heap_[(place - 1) / 2], place);
    }
    for (std::size_t child = 2 * place + 1; child < heap_.size(); child = 2 * place + 1) {
      if (child + 1 < heap_.size() && scores_[heap_[child + 1]] > scores_[heap_[child]]) ++child;
      if (scores_[heap_[child]] <= score) break;
      put(heap_[child], place);
      place = child;
    }
    put(variable, place);
  }

  Array<double> scores_;
  Array<std::uint32_t> places_;
  Array<Variable> heap_;
};

}  // namespace lllsat::detail
