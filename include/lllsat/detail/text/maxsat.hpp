#pragma once

// MaxSAT's WCNF puts a weight in front of each clause. It shares `p wcnf` with the model counting
// competition, and its form of 2022 has no header at all. So while a file could be either, its
// clauses wait here, each with its first number set apart.

#include <cmath>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <string_view>
#include <vector>

#include "lllsat/detail/text/decimal.hpp"
#include "lllsat/detail/text/scanner.hpp"
#include "lllsat/formula/cnf.hpp"

namespace lllsat::detail {

class LedClauses {
 public:
  explicit LedClauses(Scanner& scanner) : scanner_(scanner) {}

  [[nodiscard]] std::size_t size() const { return clauses_.size(); }

  /// Takes the first word of a clause: `h`, or a number that is hard if it is at least `top`.
  LLLSAT_COLD void open(std::string_view top) {
    const std::string_view word = scanner_.take();
    const bool is_hard = matches(word, "h") || (!top.empty() && !is_below(word, top));
    weights_.push_back(is_hard ? hard : value_of(word));
    lines_.push_back(scanner_.line());
    scanner_.charge(4);
  }
  void close(std::span<const int> literals) { clauses_.add(literals); }

  /// The file is MaxSAT.
  LLLSAT_COLD void add_as_weighted(Cnf& formula) {
    formula.keep_clauses_hard();
    for (std::size_t index = 0; index < size(); ++index) {
      scanner_.poll();
      weights_[index] == hard ? formula.add_clause(clauses_[index])
                              : formula.add_soft_clause(clauses_[index], weights_[index]);
    }
    clear();
  }

  /// The file is CNF, and the first numbers are literals.
  LLLSAT_COLD void add_as_plain(Cnf& formula, std::uint64_t max_variables) {
    std::vector<int> clause;
    for (std::size_t index = 0; index < size(); ++index) {
      const double first = weights_[index];
      if (first != std::floor(first))
        scanner_.fail_at(lines_[index], {"expected a literal, found ", first});
      if (first > static_cast<double>(max_variables)) {
        scanner_.fail_at(lines_[index],
                         {"the number ", first, " is too large: the limit is ", max_variables,
                          " variables (max_variables, --max-variables)"});
      }
      clause.assign(1, static_cast<int>(first));
      clause.insert(clause.end(), clauses_[index].begin(), clauses_[index].end());
      formula.add_clause(clause);
    }
    clear();
  }

 private:
  static constexpr double hard = -1;

  void clear() {
    clauses_ = {};
    weights_ = {};
    lines_ = {};
  }

  [[nodiscard]] double value_of(std::string_view word) const {
    constexpr std::size_t exact_digits = 15;
    if (all_digits(word) && word.size() <= exact_digits)
      return static_cast<double>(saturated(word));
    const std::optional<Decimal> number = parse_decimal(word);
    const double value = number ? rounded(*number).value().to_double() : hard;
    constexpr double most = 1e300;  // which leaves room for a hard weight above it
    if (value < 0 || value > most)
      scanner_.fail({"expected a clause's weight, which is from 0 to 1e300, found ", quote(word)});
    return value;
  }

  // Weights near 2^63 differ by less than a double can tell.
  [[nodiscard]] bool is_below(std::string_view word, std::string_view top) const {
    if (!all_digits(word) || !all_digits(top) || word[0] == '0' || top[0] == '0')
      return value_of(word) < value_of(top);
    return word.size() != top.size() ? word.size() < top.size() : word < top;
  }

  Scanner& scanner_;
  FlatLists<int> clauses_;
  std::vector<double> weights_;
  std::vector<std::uint64_t> lines_;
};

}  // namespace lllsat::detail
