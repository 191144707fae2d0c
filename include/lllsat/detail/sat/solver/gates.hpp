#pragma once

// Finds clauses that define a variable. Strike it from some of its clauses: if what remains has no
// solution, then under every assignment to the other variables one of those clauses forces it. This
// covers and, or, xor, if-then-else and any other small table, however it is written.

#include <bit>
#include <cstddef>
#include <cstdint>
#include <span>

#include "lllsat/detail/problem/problem.hpp"
#include "lllsat/detail/support/array.hpp"
#include "lllsat/detail/support/meter.hpp"

namespace lllsat::detail {

class GateMatcher {
 public:
  /// `clauses` and `meter` must outlive this. Clauses may be added between calls.
  GateMatcher(const Clauses& clauses, Variable variables, Meter& meter)
      : clauses_(&clauses), meter_(&meter), marks_(2 * std::size_t{variables}) {}

  /// Looks for a definition of `output` among the clauses `usable`, which all hold it.
  [[gnu::noinline]] bool find(Variable output, std::span<const std::uint32_t> usable) {
    gate_.clear();
    usable_ = usable;
    return find_conjunction(output) || find_table(output);
  }

  /// The clauses of the definition that was found.
  [[nodiscard]] std::span<const std::uint32_t> gate() const { return gate_; }

 private:
  static constexpr std::size_t max_table_width = 8;

  // A clause over at most 64 inputs, as two sets of them.
  struct Row {
    std::uint64_t positive = 0;
    std::uint64_t negative = 0;
    std::uint32_t index = 0;
  };

  [[nodiscard]] std::span<const Literal> clause(std::uint32_t index) const {
    return (*clauses_)[index];
  }

  // Whether the negation of each literal but the output's is marked.
  [[nodiscard]] bool is_opposed(std::uint32_t index, Variable output) const {
    for (const Literal literal : clause(index)) {
      if (literal.variable() != output && marks_[(~literal).code] == 0) return false;
    }
    return true;
  }

  // Marks the literals of the usable clauses up to `width` with the clause's number plus one.
  void mark(std::size_t width, bool on) {
    for (const std::uint32_t index : usable_) {
      if (clause(index).size() > width) continue;
      for (const Literal literal : clause(index)) marks_[literal.code] = on ? index + 1 : 0;
    }
  }

  // One clause, and a binary one against each of its literals: of any width.
  bool find_conjunction(Variable output) {
    mark(2, true);
    for (const std::uint32_t index : usable_) {
      if (!is_opposed(index, output)) continue;
      gate_.push_back(index);
      for (const Literal literal : clause(index)) {
        if (literal.variable() != output) gate_.push_back(marks_[(~literal).code] - 1);
      }
      break;
    }
    mark(2, false);
    return !gate_.empty();
  }

  bool find_table(Variable output) {
    rows_.clear();
    mark(max_table_width, true);
    for (const std::uint32_t index : usable_) {
      const bool fits = rows_.size() < 64 && clause(index).size() <= max_table_width;
      if (fits && is_opposed(index, output)) rows_.push_back({0, 0, index});
    }
    mark(max_table_width, false);
    if (rows_.size() < 3) return false;
    const bool fits = number_inputs(output);
    steps_left_ = 200;
    core_ = 0;
    if (!fits || !refute(0, 0)) return false;
    for (std::size_t row = 0; row < rows_.size(); ++row) {
      if (((core_ >> row) & 1U) != 0) gate_.push_back(rows_[row].index);
    }
    return true;
  }

  // Fills in the rows. False if there are too many inputs.
  bool number_inputs(Variable output) {
    std::uint32_t inputs = 0;
    for (Row& row : rows_) {
      for (const Literal literal : clause(row.index)) {
        if (literal.variable() == output) continue;
        std::uint32_t& number = marks_[literal.variable()];
        if (number == 0) number = ++inputs;
        (literal.negated() ? row.negative : row.positive) |= std::uint64_t{1} << (number % 64);
      }
    }
    for (const Row& row : rows_) {
      for (const Literal literal : clause(row.index)) marks_[literal.variable()] = 0;
    }
    return inputs <= 64;
  }

  // Whether no assignment with these true and false inputs satisfies the rows.
  // NOLINTNEXTLINE(misc-no-recursion): at most 64 deep
  bool refute(std::uint64_t trues, std::uint64_t falses) {
    if (--steps_left_ < 0) return false;
    meter_->charge(10 + 4 * rows_.size());
    std::uint64_t shortest = ~std::uint64_t{0};
    for (std::size_t row = 0; row < rows_.size(); ++row) {
      if (((rows_[row].positive & trues) | (rows_[row].negative & falses)) != 0) continue;
      const std::uint64_t open = (rows_[row].positive | rows_[row].negative) & ~(trues | falses);
      if (open == 0) {
        core_ |= std::uint64_t{1} << row;
        return true;
      }
      if (std::popcount(open) < std::popcount(shortest)) shortest = open;
    }
    if (shortest == ~std::uint64_t{0}) return false;
    const std::uint64_t input = shortest & (~shortest + 1);
    return refute(trues | input, falses) && refute(trues, falses | input);
  }

  const Clauses* clauses_;
  Meter* meter_;
  Array<std::uint32_t> marks_;  // all 0 between calls
  std::span<const std::uint32_t> usable_;
  Array<std::uint32_t> gate_;
  Array<Row> rows_;
  std::uint64_t core_ = 0;  // the rows that the refutation used
  int steps_left_ = 0;
};

}  // namespace lllsat::detail
