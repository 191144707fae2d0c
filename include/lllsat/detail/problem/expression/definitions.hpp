#pragma once

// Writes gates, bounds and quotients of forms into a formula. Every helper variable is defined both
// ways, whatever is required, so the model's own variables determine it and no count changes.

#include <algorithm>
#include <cstddef>
#include <cstdlib>
#include <functional>
#include <map>
#include <optional>
#include <utility>
#include <vector>

#include "lllsat/detail/problem/expression/form.hpp"
#include "lllsat/formula/cnf.hpp"

namespace lllsat::detail {

// NOLINTBEGIN(misc-no-recursion): each call has fewer bits to deal with
class Definitions {
 public:
  explicit Definitions(int variables) : formula_(variables) { formula_.keep_clauses_hard(); }

  [[nodiscard]] Cnf& formula() { return formula_; }
  [[nodiscard]] const Cnf& formula() const { return formula_; }

  [[gnu::noinline]] void add_clause(std::vector<int> literals) {
    if (std::erase(literals, certain) != 0) return;
    std::erase(literals, -certain);
    formula_.add_clause(literals);
  }

  /// A literal that is true just where all these are.
  [[gnu::noinline]] int conjunction(std::vector<int> literals) {
    std::erase(literals, certain);
    std::sort(literals.begin(), literals.end());
    literals.erase(std::unique(literals.begin(), literals.end()), literals.end());
    for (const int literal : literals) {
      if (literal == -certain || std::binary_search(literals.begin(), literals.end(), -literal))
        return -certain;
    }
    if (literals.size() < 2) return literals.empty() ? certain : literals[0];
    int& gate = conjunctions_[literals];
    if (gate != 0) return gate;
    gate = formula_.add_auxiliary();
    for (int& literal : literals) formula_.add_clause({-gate, std::exchange(literal, -literal)});
    literals.push_back(gate);
    formula_.add_clause(literals);
    return gate;
  }

  [[gnu::noinline]] int parity(int x, int y) {
    if (std::abs(x) > std::abs(y)) std::swap(x, y);
    if (std::abs(y) == certain) return y > 0 ? -x : x;
    if (x == y || x == -y) return x == y ? -certain : certain;
    int& gate = parities_[{std::abs(x), std::abs(y)}];
    if (gate == 0) {
      gate = formula_.add_auxiliary();
      formula_.add_xor({std::abs(x), std::abs(y), -gate});
    }
    return (x < 0) == (y < 0) ? gate : -gate;
  }

  /// Holds `form` from 0 to `most`, where `only_if` is true. With no `most` there is no upper
  /// bound.
  [[gnu::noinline]] void bound(const Form& form, const std::optional<BigInt>& most,
                               int only_if = certain) {
    const BigInt least = form.least();
    const BigInt top = std::min(form.most(), most.value_or(form.most()));
    if (only_if == -certain || (least >= 0 && top == form.most())) return;
    if (top < 0 || top < least) return add_clause({-only_if});
    if (is_wide(form)) {
      bound(high_limbs(form), {}, only_if);
      if (most) bound(Form{*most}.add(-1, form), {}, only_if);
      return;
    }
    LinearConstraint constraint{.at_least = std::max<BigInt>(-least, 0).to_int64(),
                                .at_most = (top - least).to_int64(),
                                .only_if = only_if == certain ? 0 : only_if};
    for (const auto& [coefficient, literal] : form.terms())
      constraint.terms.push_back({coefficient.to_int64(), literal});
    formula_.add_linear(std::move(constraint));
  }

  /// A literal that is true just where `form` is at least 0.
  [[gnu::noinline]] int is_at_least_zero(const Form& form) {
    const Form opposite = form.opposite();
    if (opposite < form) return -is_at_least_zero(opposite);
    if (const auto all = needed(form)) return conjunction(*all);
    if (const auto all = needed(opposite)) return -conjunction(*all);
    if (is_wide(form)) return is_at_least_zero(high_limbs(form));
    int& gate = signs_[form];
    if (gate != 0) return gate;
    gate = formula_.add_auxiliary();
    bound(form, {}, gate);
    bound(opposite, {}, -gate);
    return gate;
  }

  /// The literals that are all true just where `form` is 0, if its terms are bits.
  [[gnu::noinline]] static std::optional<std::vector<int>> spelling(const Form& form) {
    std::optional<std::vector<int>> bits = form.as_bits();
    const BigInt wanted = -form.least();
    if (bits && (wanted < 0 || wanted.width() > bits->size())) return std::vector{-certain};
    for (std::size_t place = 0; bits && place < bits->size(); ++place)
      (*bits)[place] *= wanted.bit(place) ? 1 : -1;
    return bits;
  }

  [[gnu::noinline]] int is_zero(const Form& form) {
    if (const auto all = spelling(form)) return conjunction(*all);
    return conjunction({is_at_least_zero(form), -is_at_least_zero(form.plus(-1))});
  }

  /// Rounded down. Each coefficient is divided by itself, so only what their remainders add up to
  /// needs new variables. A power of two thus just cuts bits off.
  [[gnu::noinline]] Form quotient(const Form& form, const BigInt& divisor) {
    if (const auto found = quotients_.find({form, divisor}); found != quotients_.end())
      return found->second;
    Form whole{form.least().floor_over(divisor)};
    for (const auto& [coefficient, literal] : form.terms())
      whole.add(coefficient.floor_over(divisor), literal);
    Form rest = Form{form}.add(-divisor, whole);
    const BigInt most = rest.most().floor_over(divisor);
    const Form carry = Form::of_bits(new_bits(most.width()));
    bound(rest.add(-divisor, carry), divisor - 1);
    return quotients_[{form, divisor}] = whole.add(1, carry);
  }

  /// For a form that is always from 0 to below 2^`width`.
  [[gnu::noinline]] std::vector<int> bits(const Form& form, std::size_t width) {
    std::optional<std::vector<int>> own = form.as_bits();
    const BigInt least = form.least();
    if (own && least >= 0 && least.bitwise(form.most() - least, std::bit_and{}) == 0) {
      own->resize(width, -certain);
      for (std::size_t place = 0; place < width; ++place)
        (*own)[place] = least.bit(place) ? certain : (*own)[place];
      return *own;
    }
    const auto [found, is_new] = bits_.try_emplace(form);
    if (is_new) {
      found->second = new_bits(width);
      bound(Form::of_bits(found->second).add(-1, form), 0);
    }
    std::vector<int> result = found->second;
    result.resize(width, -certain);
    return result;
  }

  [[gnu::noinline]] Form product(const Form& x, const Form& y) {
    Form result = Form{}.add(x.least(), y);
    const auto others = y.terms();
    for (const auto& [coefficient, literal] : x.terms()) {
      result.add(coefficient * y.least(), literal);
      for (const auto& [factor, other] : others)
        result.add(coefficient * factor, conjunction({literal, other}));
    }
    return result;
  }

 private:
  // A wider sum passes LinearConstraint::max_total, so it is cut into limbs of so many bits.
  static constexpr std::size_t widest = 60;
  static constexpr std::size_t limb = 32;

  static bool is_wide(const Form& form) { return (form.most() - form.least()).width() > widest; }
  // It is at least 0 just where `form` is.
  Form high_limbs(const Form& form) { return quotient(form, BigInt::power_of_two(limb)); }

  // The literals that are all true just where `form` is at least 0, if it takes all.
  static std::optional<std::vector<int>> needed(const Form& form) {
    const BigInt slack = form.most();
    if (slack < 0) return std::vector{-certain};
    std::vector<int> literals;
    for (const auto& [coefficient, literal] : form.terms()) {
      if (coefficient <= slack) return {};
      literals.push_back(literal);
    }
    return literals;
  }

  std::vector<int> new_bits(std::size_t count) {
    std::vector<int> bits(count);
    for (int& bit : bits) bit = formula_.add_auxiliary();
    return bits;
  }

  Cnf formula_;
  std::map<std::vector<int>, int> conjunctions_;
  std::map<std::pair<int, int>, int> parities_;
  std::map<Form, int> signs_;
  std::map<std::pair<Form, BigInt>, Form> quotients_;
  std::map<Form, std::vector<int>> bits_;
};
// NOLINTEND(misc-no-recursion)

}  // namespace lllsat::detail
