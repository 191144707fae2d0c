#pragma once

// The lines `c MUST MULTIPLY BY K`, which a preprocessor leaves for what it has removed.

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string_view>
#include <utility>

#include "lllsat/detail/text/complex_text.hpp"
#include "lllsat/detail/text/scanner.hpp"
#include "lllsat/detail/text/weight_lines.hpp"
#include "lllsat/formula/cnf.hpp"

namespace lllsat::detail {

class MultiplierLines {
 public:
  /// `max_power` is the largest power of two to take.
  MultiplierLines(Scanner& scanner, std::uint64_t max_power)
      : scanner_(scanner), max_power_(max_power) {}

  LLLSAT_COLD void add(std::string_view word) {
    constexpr int most_lines = 16;  // long multiplication is quadratic
    if (++lines_ > most_lines) scanner_.fail({"more than ", most_lines, " multipliers"});
    if (word.ends_with("/1")) word.remove_suffix(2);
    const std::size_t base = word.starts_with("2**") ? 3 : (word.starts_with("2^") ? 2 : 0);
    if (base != 0 && all_digits(word.substr(base))) {
      const std::uint64_t power = whole_.power_of_two + saturated(word.substr(base));
      if (power > max_power_) {
        scanner_.fail({"the number ", quote(word), " is too large: the limit is 2**", max_power_,
                       " (max_variables, --max-variables)"});
      }
      whole_.power_of_two = static_cast<std::uint32_t>(power);
    } else if (all_digits(word) && saturated(word) != 0) {
      if (word.size() + whole_.digits.size() > max_word) too_long();
      whole_.digits = product(whole_.digits, word);
    } else if (const auto factor = parse_weight(word)) {
      factor_ = times(factor_, *factor);
    } else {
      scanner_.fail({"expected a multiplier such as 12, 2**5 or 0.25, found ", quote(word)});
    }
  }

  LLLSAT_COLD void add_complex(const WeightText& factor) {
    if (complex_) scanner_.fail({"more than one complex multiplier"});
    complex_ = factor;
  }

  /// A factor that is not a whole number above 0 goes into both weights of one variable. A negative
  /// one would spoil their law, so it stays apart, as it does when no variable is counted.
  LLLSAT_COLD void apply(Cnf& formula, const WeightLines& weights) {
    formula.set_multiplier(std::move(whole_));
    if (complex_) {
      formula.set_written_weight(factor_key, times(factor_, *parse_weight(complex_->real)));
      return formula.set_imaginary_part(factor_key,
                                        times(factor_, *parse_weight(complex_->imaginary)));
    }
    if (factor_.rounded.is_exact() && factor_.rounded.value() == 1) return;
    const auto& shown = formula.projection();
    if (factor_.rounded.value().is_negative() || formula.is_complex() ||
        (shown ? shown->empty() : formula.variable_count() == 0))
      return formula.set_written_weight(factor_key, factor_);
    const int variable = shown ? shown->front() : 1;
    for (const int side : {variable, -variable})
      formula.set_written_weight(side, times(weights.weight_of(side), factor_));
  }

 private:
  [[noreturn]] void too_long() const { scanner_.fail({"the multiplier has too many digits"}); }

  [[nodiscard]] LLLSAT_COLD Numeral times(const Numeral& weight, const Numeral& factor) const {
    if (auto result = product(weight, factor)) return std::move(*result);
    too_long();
  }

  Scanner& scanner_;
  std::uint64_t max_power_;
  Multiplier whole_;
  Numeral factor_;
  std::optional<WeightText> complex_;
  int lines_ = 0;
};

}  // namespace lllsat::detail
