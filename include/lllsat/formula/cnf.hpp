#pragma once

#include <algorithm>
#include <cmath>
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
#include "lllsat/formula/constraints.hpp"
#include "lllsat/policy/weighting.hpp"

namespace lllsat {

/// A whole number that multiplies a count: the product of `digits` and 2^`power_of_two`.
struct Multiplier {
  std::string digits = "1";        ///< decimal
  std::uint32_t power_of_two = 0;  ///< the exponent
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

  /// Bounds a sum, as in `add_linear({.terms = {{3, 1}, {-2, 4}}, .at_most = 2})`. No weighting
  /// softens it.
  void add_linear(LinearConstraint constraint) {
    std::vector<int> literals(constraint.only_if != 0 ? 1 : 0, constraint.only_if);
    std::int64_t room = LinearConstraint::max_total;
    for (const auto& [coefficient, literal] : constraint.terms) {
      if (coefficient <= -room || coefficient >= room)
        throw std::invalid_argument("the coefficients of a sum add up to 2^61 or more in size");
      room -= coefficient < 0 ? -coefficient : coefficient;
      literals.push_back(literal);
    }
    declare(literals);
    linears_.push_back(std::move(constraint));
  }

  /// Breaking this clause costs a factor e^(-theta * weight), for the theta of the weighting Gibbs.
  /// It also calls `keep_clauses_hard`.
  void add_soft_clause(std::span<const int> literals, double weight = 1) {
    check_weight(weight);
    declare(literals);
    soft_clauses_.add(literals);
    soft_weights_.push_back(weight);
    keep_clauses_hard();
  }
  /// The same, from a list.
  void add_soft_clause(std::initializer_list<int> literals, double weight = 1) {
    add_soft_clause(std::span{literals}, weight);
  }
  /// From now on Gibbs applies to the soft clauses alone, and not to those of `add_clause`.
  void keep_clauses_hard() { are_clauses_hard_ = true; }
  [[nodiscard]] bool are_clauses_hard() const { return are_clauses_hard_; }  ///< see the last

  /// Adds a variable that has one of so many values, and returns its number among those, from 0.
  /// It is made of new Boolean variables: one for two values, and otherwise one for each.
  std::size_t add_categorical(int values) {
    if (values < 1 || values > max_variables - variables_)
      detail::fail<std::invalid_argument>({"a variable cannot have ", values, " values"});
    std::vector<int> literals(static_cast<std::size_t>(values));
    std::iota(literals.begin(), literals.end(), variables_ + 1);
    if (values == 2) literals = {-literals[0], literals[0]};
    values == 2 ? declare(literals) : add_exactly(1, literals);
    categoricals_.add(literals);
    return categoricals_.size() - 1;
  }

  /// Multiplies each assignment's weight by an entry of `weights`, which has one for each value of
  /// `variables`: false before true, and the last variable changes fastest. A 0 forbids.
  void add_table(const std::vector<int>& variables, std::vector<double> weights) {
    WeightTable table{{}, std::move(weights)};
    for (const int variable : variables)
      table.axes.push_back({variable < 0 ? checked_variable(variable) : -variable, variable});
    add_checked(std::move(table));
  }
  /// The same over numbers that `add_categorical` gave.
  void add_categorical_table(const std::vector<std::size_t>& variables,
                             std::vector<double> weights) {
    WeightTable table{{}, std::move(weights)};
    for (const std::size_t index : variables) {
      if (index >= categorical_count())
        detail::fail<std::invalid_argument>({"there is no categorical variable ", index});
      table.axes.emplace_back(categorical(index).begin(), categorical(index).end());
    }
    add_checked(std::move(table));
  }

  [[nodiscard]] int variable_count() const { return variables_; }  ///< the largest variable
  /// Those of `add_clause`.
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

  /// Those of `add_linear`.
  [[nodiscard]] const std::vector<LinearConstraint>& linear_constraints() const { return linears_; }
  [[nodiscard]] std::size_t soft_clause_count() const { return soft_weights_.size(); }  ///< so many
  /// One of those.
  [[nodiscard]] SoftClause soft_clause(std::size_t index) const {
    return {soft_weights_[index], soft_clauses_[index]};
  }
  [[nodiscard]] std::size_t categorical_count() const { return categoricals_.size(); }  ///< so many
  /// For each value of one of those, the literal that says that it has that value.
  [[nodiscard]] std::span<const int> categorical(std::size_t index) const {
    return categoricals_[index];
  }
  [[nodiscard]] const std::vector<WeightTable>& tables() const { return tables_; }  ///< as added

  /// Variables that only serve to state constraints, and that the others must determine. Samples
  /// and marginals leave them out.
  void set_auxiliary(std::vector<int> variables) {
    auxiliary_ = declared_set(std::move(variables));
  }
  /// Declares one more of those, and returns it.
  int add_auxiliary() {
    declare_variables(variables_ + 1);
    return auxiliary_.emplace_back(variables_);
  }
  [[nodiscard]] const std::vector<int>& auxiliary() const { return auxiliary_; }  ///< in order

  /// Counts and samples then range over the distinct assignments to these variables that extend to
  /// a solution. An empty set is not the same as none. Another variable that is in a soft clause
  /// or a table is summed over, so samples have the marginal law.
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

  /// Whether samples hold `variable`: it is in the projection, or else is not auxiliary.
  [[nodiscard]] bool projects(int variable) const {
    const std::vector<int>& listed = projection_ ? *projection_ : auxiliary_;
    return std::binary_search(listed.begin(), listed.end(), variable) == projection_.has_value();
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
    imaginary_.erase(literal);
  }
  /// A complex weight, for `count_complex`. The other calls that weigh refuse it.
  void set_complex_weight(int literal, WideFloat real, WideFloat imaginary) {
    set_weight(literal, real);
    imaginary_[literal] = {.top = {.digits = ""}, .rounded = detail::Ball{imaginary}};
  }
  [[nodiscard]] bool is_complex() const { return !imaginary_.empty(); }  ///< whether it has one
  /// Every literal then weighs 1.
  void clear_weights() {
    weights_ = {};
    for (auto* each : {&written_, &imaginary_})
      std::erase_if(*each, [](const auto& entry) { return entry.first != detail::factor_key; });
  }
  [[nodiscard]] const LiteralWeights& weights() const { return weights_; }  ///< those that were set

  /// One more factor on the count, of any sign. It has no effect on samples or marginals.
  void set_factor(WideFloat factor) {
    factor_ = factor;
    written_.erase(detail::factor_key);
    if (imaginary_.contains(detail::factor_key))
      imaginary_[detail::factor_key] = {.top = {.digits = "0"}, .rounded = {}};
  }
  [[nodiscard]] WideFloat factor() const { return factor_; }  ///< see `set_factor`
  /// Whether a count can be other than a whole number: there are weights of any kind.
  [[nodiscard]] bool is_weighted() const {
    return !weights_.empty() || factor_ != 1 || !written_.empty() || !soft_weights_.empty() ||
           !tables_.empty() || is_complex();
  }

  ///@{
  /// For the library: the digits of a weight that is not plain, imaginary parts, and a circuit.
  void set_written_weight(int literal, const detail::Numeral& weight) {
    literal == detail::factor_key ? set_factor(weight.rounded.value())
                                  : set_weight(literal, weight.rounded.value());
    if (!weight.is_plain()) written_[literal] = weight;
  }
  [[nodiscard]] const detail::Numeral* written_weight(int literal) const {
    const auto found = written_.find(literal);
    return found == written_.end() ? nullptr : &found->second;
  }
  void set_imaginary_part(int literal, const detail::Numeral& part) { imaginary_[literal] = part; }
  [[nodiscard]] const std::map<int, detail::Numeral>& imaginary_parts() const { return imaginary_; }
  void hold_circuit(detail::HeldCircuit circuit) { circuit_ = std::move(circuit); }
  [[nodiscard]] const detail::HeldCircuit& held_circuit() const { return circuit_; }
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
  [[nodiscard]] const std::map<int, std::string>& names() const { return names_; }  ///< all of them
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

  static void check_weight(double weight) {
    if (!(weight >= 0) || !std::isfinite(weight))
      detail::fail<std::invalid_argument>({"a weight must be finite and at least 0, not ", weight});
  }

  [[gnu::cold]] void add_checked(WeightTable table) {
    double entries = 1;
    std::vector<int> literals;
    for (const std::vector<int>& axis : table.axes) {
      entries *= static_cast<double>(axis.size());
      for (const int other : literals) {
        if (checked_variable(other) == checked_variable(axis.back()))
          throw std::invalid_argument("a table lists a variable twice");
      }
      literals.push_back(axis.back());
    }
    if (entries != static_cast<double>(table.weights.size()))
      detail::fail<std::invalid_argument>(
          {"the table needs ", entries, " weights, not ", table.weights.size()});
    for (const double weight : table.weights) check_weight(weight);
    declare(literals);
    tables_.push_back(std::move(table));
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
  std::vector<LinearConstraint> linears_;
  detail::FlatLists<int> soft_clauses_;
  std::vector<double> soft_weights_;
  bool are_clauses_hard_ = false;
  detail::FlatLists<int> categoricals_;
  std::vector<WeightTable> tables_;
  std::vector<int> auxiliary_;
  std::optional<std::vector<int>> projection_;
  std::vector<int> determined_;
  LiteralWeights weights_;
  WideFloat factor_ = 1;
  std::map<int, detail::Numeral> written_;    // by literal
  std::map<int, detail::Numeral> imaginary_;  // the same; one with no digits is just its float
  detail::HeldCircuit circuit_;
  Multiplier multiplier_;
  std::map<int, std::string> names_;
};

}  // namespace lllsat
