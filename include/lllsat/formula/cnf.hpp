#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <initializer_list>
#include <map>
#include <numeric>
#include <optional>
#include <span>
#include <stdexcept>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "lllsat/core/wide_float.hpp"
#include "lllsat/detail/problem/numeral.hpp"
#include "lllsat/detail/support/flat_lists.hpp"
#include "lllsat/detail/support/text.hpp"
#include "lllsat/policy/weighting.hpp"

namespace lllsat {

/// A whole number that multiplies a count: the product of `digits` and 2^`power_of_two`.
struct Multiplier {
  std::string digits = "1";        ///< decimal
  std::uint32_t power_of_two = 0;  ///< the exponent
};

/// A constraint that at least so many of some literals are true.
struct Cardinality {
  int at_least = 0;                 ///< the bound
  std::span<const int> literals{};  ///< valid while the formula is unchanged
};

namespace detail {

/// Stands for a formula's factor where a literal is expected.
inline constexpr int factor_key = 0;

}  // namespace detail

/// A formula as its author wrote it. Literals are DIMACS numbers: v or -v, with v from 1. Naming a
/// variable anywhere declares it. Bad values throw std::invalid_argument and change nothing.
class Cnf {
 public:
  static constexpr int max_variables = (1 << 30) - 1;  ///< the largest DIMACS number

  Cnf() = default;
  explicit Cnf(int variables) { declare_variables(variables); }  ///< with no clauses
  /// With these clauses.
  Cnf(int variables, std::initializer_list<std::initializer_list<int>> clauses) : Cnf(variables) {
    for (const auto& clause : clauses) add_clause(clause);
  }

  /// Makes sure that variables 1 to `count` exist.
  void declare_variables(int count) {
    if (count < 0 || count > max_variables) {
      detail::fail<std::invalid_argument>(
          {"the number of variables must be from 0 to ", max_variables, ", not ", count});
    }
    variables_ = std::max(variables_, count);
  }

  /// Makes room for so many in all.
  void reserve(std::size_t clauses, std::size_t literals) { clauses_.reserve(clauses, literals); }

  /// Requires one of the literals to be true.
  void add_clause(std::span<const int> literals) {
    declare(literals);
    clauses_.add(literals);
  }
  /// The same, from a list.
  void add_clause(std::initializer_list<int> literals) { add_clause(std::span{literals}); }

  /// Adds many clauses, each closed by a 0.
  void add_clauses(std::span<const int> literals) {
    if (!literals.empty() && literals.back() != 0) {
      detail::fail<std::invalid_argument>({"the last clause ends in ", literals.back(), ", not 0"});
    }
    int largest = 0;
    for (const int literal : literals) {
      if (literal != 0) largest = std::max(largest, checked_variable(literal));
    }
    declare_variables(largest);
    for (const int literal : literals) literal == 0 ? clauses_.close() : clauses_.push(literal);
  }

  /// Requires an odd number of the literals to be true. No weighting softens it.
  void add_xor(std::span<const int> literals) {
    declare(literals);
    xors_.add(literals);
  }
  /// The same, from a list.
  void add_xor(std::initializer_list<int> literals) { add_xor(std::span{literals}); }

  /// These bound how many of the literals are true; one that is listed twice counts twice. No
  /// weighting softens them, and their helper variables are never seen.
  void add_at_least(int count, std::span<const int> literals) { add_bound(count, literals, 1); }
  /// See `add_at_least`.
  void add_at_most(int count, std::span<const int> literals) {
    add_bound(std::ssize(literals) - count, literals, -1);
  }
  /// See `add_at_least`.
  void add_exactly(int count, std::span<const int> literals) {
    add_at_least(count, literals);
    add_at_most(count, literals);
  }
  /// The same, from a list.
  void add_at_least(int count, std::initializer_list<int> literals) {
    add_at_least(count, std::span{literals});
  }
  /// The same, from a list.
  void add_at_most(int count, std::initializer_list<int> literals) {
    add_at_most(count, std::span{literals});
  }
  /// The same, from a list.
  void add_exactly(int count, std::initializer_list<int> literals) {
    add_exactly(count, std::span{literals});
  }

  [[nodiscard]] int variable_count() const { return variables_; }  ///< the largest variable
  /// Xors and cardinality constraints are not among them.
  [[nodiscard]] std::size_t clause_count() const { return clauses_.size(); }
  /// In all the clauses.
  [[nodiscard]] std::size_t literal_count() const { return clauses_.items().size(); }
  /// The literals of a clause. Clauses are numbered from 0.
  [[nodiscard]] std::span<const int> clause(std::size_t index) const { return clauses_[index]; }
  [[nodiscard]] std::size_t xor_count() const { return xors_.size(); }  ///< the number of xors
  /// The literals of one of those.
  [[nodiscard]] std::span<const int> xor_clause(std::size_t index) const { return xors_[index]; }

  /// Each is kept as a lower bound: an upper one on the negations, and an exact one as both.
  [[nodiscard]] std::size_t cardinality_count() const { return cardinalities_.size(); }
  /// One of those.
  [[nodiscard]] Cardinality cardinality(std::size_t index) const {
    return {cardinalities_[index][0], cardinalities_[index].subspan(1)};
  }

  /// Counts and samples then range over the distinct assignments to these variables that extend to
  /// a solution. An empty set is not the same as none.
  void set_projection(std::vector<int> variables) {
    projection_ = declared_set(std::move(variables));
    determined_.clear();
  }
  /// Counts and samples then range over all the variables.
  void clear_projection() {
    projection_.reset();
    determined_.clear();
  }

  /// In increasing order.
  [[nodiscard]] const std::optional<std::vector<int>>& projection() const { return projection_; }

  /// Variables outside the projection whose weights count all the same, because the projected ones
  /// determine them. Samples do not hold them. A change of projection forgets them.
  void set_determined(std::vector<int> variables) {
    determined_ = declared_set(std::move(variables));
  }
  /// In increasing order.
  [[nodiscard]] const std::vector<int>& determined() const { return determined_; }

  /// Whether samples hold `variable`: it is in the projection, or there is none.
  [[nodiscard]] bool projects(int variable) const {
    return !projection_ || std::binary_search(projection_->begin(), projection_->end(), variable);
  }
  /// Whether the weights of `variable` count: it is projected or determined.
  [[nodiscard]] bool weighs(int variable) const {
    return projects(variable) ||
           std::binary_search(determined_.begin(), determined_.end(), variable);
  }

  /// These weights apply under every weighting policy, where the variable `weighs`.
  void set_weight(int literal, WideFloat weight) {
    declare_variables(checked_variable(literal));
    weights_.set(literal, weight);
    written_.erase(literal);
  }
  /// Every literal then weighs 1.
  void clear_weights() {
    weights_ = {};
    std::erase_if(written_, [](const auto& entry) { return entry.first != detail::factor_key; });
  }
  [[nodiscard]] const LiteralWeights& weights() const { return weights_; }  ///< those that were set

  /// One more factor on the count, of any sign. It has no effect on samples or marginals.
  void set_factor(WideFloat factor) {
    factor_ = factor;
    written_.erase(detail::factor_key);
  }
  [[nodiscard]] WideFloat factor() const { return factor_; }  ///< see `set_factor`
  /// Whether a count can be other than a whole number: there are weights, or a factor.
  [[nodiscard]] bool is_weighted() const {
    return !weights_.empty() || factor_ != 1 || !written_.empty();
  }

  ///@{
  /// For the reader and the counters: the digits behind a weight that is not plain, or null.
  void set_written_weight(int literal, const detail::Numeral& weight) {
    literal == detail::factor_key ? set_factor(weight.rounded.value())
                                  : set_weight(literal, weight.rounded.value());
    if (!weight.is_plain()) written_[literal] = weight;
  }
  [[nodiscard]] const detail::Numeral* written_weight(int literal) const {
    const auto found = written_.find(literal);
    return found == written_.end() ? nullptr : &found->second;
  }
  ///@}

  /// Throws std::invalid_argument unless its digits spell a whole number above 0.
  void set_multiplier(Multiplier multiplier) {
    const std::string& digits = multiplier.digits;
    if (digits.find_first_not_of("0123456789") != std::string::npos ||
        digits.find_first_not_of('0') == std::string::npos) {
      detail::fail<std::invalid_argument>(
          {"a multiplier is a positive whole number, not ", digits});
    }
    multiplier_ = std::move(multiplier);
  }
  /// 1 unless it was set.
  [[nodiscard]] const Multiplier& multiplier() const { return multiplier_; }

  /// Names are for display: they declare nothing and never change a result.
  void set_name(int variable, std::string name) { names_[variable] = std::move(name); }
  /// Empty when the variable has none.
  [[nodiscard]] std::string_view name(int variable) const {
    const auto found = names_.find(variable);
    return found == names_.end() ? std::string_view{} : found->second;
  }
  /// The variable with this name, or 0 if there is none. Throws std::invalid_argument if several
  /// share it.
  [[nodiscard]] int variable_named(std::string_view name) const {
    int found = 0;
    for (const auto& [variable, own] : names_) {
      if (own != name || own.empty()) continue;
      if (found != 0) {
        detail::fail<std::invalid_argument>(
            {"variables ", found, " and ", variable, " are both named '", name, "'"});
      }
      found = variable;
    }
    return found;
  }

 private:
  [[gnu::cold]] void add_bound(std::int64_t least, std::span<const int> literals, int sign) {
    declare(literals);
    cardinalities_.push(
        static_cast<int>(std::clamp<std::int64_t>(least, 0, std::ssize(literals) + 1)));
    for (const int literal : literals) cardinalities_.push(sign * literal);
    cardinalities_.close();
  }

  [[gnu::cold]] std::vector<int> declared_set(std::vector<int> variables) {
    for (const int variable : variables) {
      if (variable < 0) {
        detail::fail<std::invalid_argument>({"a projection lists variables, not ", variable});
      }
    }
    declare(variables);
    std::sort(variables.begin(), variables.end());
    variables.erase(std::unique(variables.begin(), variables.end()), variables.end());
    return variables;
  }

  static int checked_variable(int literal) {
    if (literal == 0 || literal > max_variables || literal < -max_variables) {
      detail::fail<std::invalid_argument>(
          {literal, " is not a literal: variables go from 1 to ", max_variables});
    }
    return literal < 0 ? -literal : literal;
  }
  void declare(std::span<const int> literals) {
    int largest = variables_;
    for (const int literal : literals) largest = std::max(largest, checked_variable(literal));
    variables_ = largest;
  }

  int variables_ = 0;
  detail::FlatLists<int> clauses_;
  detail::FlatLists<int> xors_;
  detail::FlatLists<int> cardinalities_;  // each is its bound, and then its literals
  std::optional<std::vector<int>> projection_;
  std::vector<int> determined_;
  LiteralWeights weights_;
  WideFloat factor_ = 1;
  std::map<int, detail::Numeral> written_;  // by literal
  Multiplier multiplier_;
  std::map<int, std::string> names_;
};

namespace detail {

/// The variables of a sample: the projection, or all if there is none or the sample is `extended`.
inline std::vector<int> shown_variables(const Cnf& formula, bool extended = false) {
  if (formula.projection() && !extended) return *formula.projection();
  std::vector<int> all(static_cast<std::size_t>(formula.variable_count()));
  std::iota(all.begin(), all.end(), 1);
  return all;
}

}  // namespace detail
}  // namespace lllsat
