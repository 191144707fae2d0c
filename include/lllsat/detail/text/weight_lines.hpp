#pragma once

// What a weight line means depends on the header, the projection and the other literal's line, and
// any of them may come later. So the lines are kept, and applied once the file has been read.

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <map>
#include <span>
#include <string_view>
#include <vector>

#include "lllsat/core/wide_float.hpp"
#include "lllsat/detail/support/flat_lists.hpp"
#include "lllsat/detail/text/decimal.hpp"
#include "lllsat/detail/text/scanner.hpp"
#include "lllsat/formula/cnf.hpp"
#include "lllsat/io/read_options.hpp"

namespace lllsat::detail {

class WeightLines {
 public:
  enum class Form : std::uint8_t {
    competition,  ///< c p weight LIT W 0
    w_line,       ///< w LIT W
    list,         ///< c weights w(1) w(-1) w(2) ...
  };

  explicit WeightLines(Scanner& scanner) : scanner_(scanner) {}

  [[nodiscard]] bool empty() const { return lines_.empty(); }
  [[nodiscard]] bool has(Form form) const { return seen_[static_cast<std::size_t>(form)]; }

  void make_complex() { is_complex_ = true; }
  [[nodiscard]] bool is_complex() const { return is_complex_; }

  /// `weight` is a word that `parse_weight` takes, and so is `imaginary` unless it is empty.
  LLLSAT_COLD void add(Form form, int literal, std::string_view weight,
                       std::string_view imaginary = {}) {
    scanner_.charge(Scanner::directive_cost + (weight.size() + imaginary.size()) / 4);
    is_complex_ = is_complex_ || !imaginary.empty();
    imaginary_.add(imaginary);
    seen_[static_cast<std::size_t>(form)] = true;
    lines_.push_back({scanner_.line(), literal, form});
    words_.add(weight);
  }

  /// Notes how a DIMACS file's lines are read.
  void describe(bool wcnf, WLines w_lines) const {
    const auto say = [&](Form form, const char* reading) {
      if (has(form)) scanner_.note(ReadNote::Kind::weights, 0, {"weights read as ", reading});
    };
    say(Form::competition,
        "'c p weight LIT W': the other literal weighs 1 - W, an unlisted variable 1 and 1");
    say(Form::w_line,
        is_cachet(wcnf, w_lines)
            ? "'w LIT W' under 'p cnf' (Cachet): the other literal weighs 1 - W, "
              "W = -1 means 1 and 1, an unlisted variable weighs 1/2 and 1/2"
            : "'w LIT W' under 'p wcnf' or --w-lines plain: an unlisted literal weighs 1");
    if (is_complex_) scanner_.note(ReadNote::Kind::weights, 0, {"weights read as complex numbers"});
    say(Form::list,
        "'c weights' (miniC2D): the positive, then the negative literal of each variable");
  }

  /// `wcnf` is whether the header said so. The formula has its variables and projection.
  LLLSAT_COLD void apply(Cnf& formula, bool wcnf, WLines w_lines) {
    cachet_ = is_cachet(wcnf, w_lines);
    given_ = last_lines(formula);
    std::size_t listed = 0;
    const auto& shown = formula.projection();
    for (const auto& entry : given_) {
      scanner_.poll();
      const int variable = entry.first;
      for (const int literal : {variable, -variable}) {
        formula.set_written_weight(literal, weight_of(literal));
        if (is_complex_) formula.set_imaginary_part(literal, imaginary_part_of(literal));
      }
      if (formula.projects(variable)) ++listed;
    }
    if (is_complex_) formula.set_imaginary_part(factor_key, *parse_weight("0"));
    if (!cachet_) return;

    const std::size_t count =
        shown ? shown->size() : static_cast<std::size_t>(formula.variable_count());
    scanner_.charge(2 * Scanner::directive_cost * (count - listed));
    for (std::size_t i = 0; i < count; ++i) {
      const int variable = shown ? (*shown)[i] : static_cast<int>(i + 1);
      if (given_.contains(variable)) continue;
      if (has(Form::competition) || has(Form::list)) {
        scanner_.fail_at(0,
                         {"variable ", variable, " has no weight, and the file mixes 'w' lines, ",
                          "by which it weighs 1/2, with a form by which it weighs 1"});
      }
      scanner_.poll();
      formula.set_weight(variable, 0.5);
      formula.set_weight(-variable, 0.5);
    }
  }

  /// After `apply`, for a literal of the projection.
  [[nodiscard]] LLLSAT_COLD Numeral weight_of(int literal) const {
    const auto found = given_.find(std::abs(literal));
    if (found == given_.end()) return *parse_weight(cachet_ ? "0.5" : "1");
    const Line* const own = found->second[literal < 0 ? 1U : 0U];
    const Line* const other = found->second[literal < 0 ? 0U : 1U];
    if (own != nullptr) return means_unweighted(*own) ? Numeral{} : weight_on(*own);
    if (other->form == Form::w_line && !cachet_) return {};
    Numeral rest = complement(weight_on(*other));
    if (!is_complex_ &&
        (rest.rounded.value().is_negative() || weight_on(*other).rounded.value().is_negative())) {
      scanner_.fail_at(other->number,
                       {"the weight of literal ", other->literal, " is outside 0 to 1, so literal ",
                        -other->literal, " needs a weight of its own"});
    }
    return rest;
  }

 private:
  struct Line {
    std::uint64_t number;
    int literal;
    Form form;
  };
  using Pair = std::array<const Line*, 2>;  // of the positive and the negative literal

  [[nodiscard]] Numeral weight_on(const Line& line) const {
    const std::span<const char> word = words_[static_cast<std::size_t>(&line - lines_.data())];
    return *parse_weight({word.data(), word.size()});
  }

  // Where the real part is 1 less the other literal's, this is the negative of the other's.
  [[nodiscard]] Numeral imaginary_part_of(int literal) const {
    const Pair& pair = given_.at(std::abs(literal));
    const Line* const own = pair[literal < 0 ? 1U : 0U];
    const Line* const line = own != nullptr ? own : pair[literal < 0 ? 0U : 1U];
    const std::span<const char> word = imaginary_[static_cast<std::size_t>(line - lines_.data())];
    if (word.empty() || (own == nullptr && line->form == Form::w_line && !cachet_))
      return *parse_weight("0");
    Numeral part = *parse_weight({word.data(), word.size()});
    if (own != nullptr) return part;
    part.top.negative = !part.top.negative;
    part.rounded *= Ball{-1};
    return part;
  }

  [[nodiscard]] bool means_unweighted(const Line& line) const {
    return cachet_ && imaginary_[static_cast<std::size_t>(&line - lines_.data())].empty() &&
           line.form == Form::w_line && (weight_on(line).rounded + Ball{1}).is_zero();
  }

  [[nodiscard]] bool is_cachet(bool wcnf, WLines w_lines) const {
    return has(Form::w_line) && !wcnf && w_lines == WLines::cachet;
  }

  /// The line that stands for each literal whose weight counts.
  [[nodiscard]] std::map<int, Pair> last_lines(const Cnf& formula) const {
    std::map<int, Pair> given;
    std::uint64_t dropped = 0;
    std::uint64_t repeated = 0;
    for (const Line& line : lines_) {
      scanner_.poll();
      const int variable = std::abs(line.literal);
      if (!formula.weighs(variable)) {
        if (dropped++ != 0) continue;
        scanner_.warn_at(line.number, {"weights outside the projection are dropped, from that of ",
                                       "variable ", variable, " on"});
        continue;
      }
      Pair& pair = given[variable];
      const Line*& own = pair[line.literal < 0 ? 1U : 0U];
      const bool both = means_unweighted(line);
      if ((both ? pair != Pair{} : own != nullptr) && repeated++ == 0) {
        scanner_.warn_at(line.number, {"literal ", line.literal, " is given a weight again; ",
                                       "for every literal the last one wins"});
      }
      own = &line;
      if (both) pair = {&line, &line};
    }
    return given;
  }

  Scanner& scanner_;
  std::vector<Line> lines_;
  FlatLists<char> words_;      // by line: its weight
  FlatLists<char> imaginary_;  // and its imaginary part
  std::map<int, Pair> given_;  // by variable
  std::array<bool, 3> seen_{};
  bool cachet_ = false;
  bool is_complex_ = false;
};

}  // namespace lllsat::detail
