#pragma once

// What a weight line means depends on the header, the projection and the other literal's line, and
// any of them may come later. So the lines are kept, and applied once the file has been read.

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <map>
#include <vector>

#include "lllsat/core/wide_float.hpp"
#include "lllsat/formula/cnf.hpp"
#include "lllsat/io/decimal.hpp"
#include "lllsat/io/read_options.hpp"
#include "lllsat/io/scanner.hpp"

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

  LLLSAT_COLD void add(Form form, int literal, const Weight& weight) {
    scanner_.charge(Scanner::directive_cost);
    seen_[static_cast<std::size_t>(form)] = true;
    lines_.push_back({weight, scanner_.line(), literal, form});
  }

  /// `wcnf` is whether the header said so. The formula has its variables and projection.
  LLLSAT_COLD void apply(Cnf& formula, bool wcnf) {
    cachet_ = has(Form::w_line) && !wcnf;
    describe();
    const std::map<int, Pair> given = last_lines(formula);
    for (const auto& [variable, pair] : given) {
      scanner_.poll();
      formula.set_weight(variable, weight_of(pair[0], pair[1]));
      formula.set_weight(-variable, weight_of(pair[1], pair[0]));
    }
    if (!cachet_) return;
    const auto& shown = formula.projection();
    const std::size_t count =
        shown ? shown->size() : static_cast<std::size_t>(formula.variable_count());
    scanner_.charge(2 * Scanner::directive_cost * (count - given.size()));
    for (std::size_t i = 0; i < count; ++i) {
      const int variable = shown ? (*shown)[i] : static_cast<int>(i + 1);
      if (given.contains(variable)) continue;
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

 private:
  struct Line {
    Weight weight;
    std::uint64_t number;
    int literal;
    Form form;
  };
  using Pair = std::array<const Line*, 2>;  // of the positive and the negative literal

  [[nodiscard]] bool means_unweighted(const Line& line) const {
    return cachet_ && line.form == Form::w_line && line.weight.value == WideFloat{-1};
  }

  void describe() const {
    const auto say = [&](Form form, const char* reading) {
      if (has(form)) scanner_.note(ReadNote::Kind::weights, 0, {"weights read as ", reading});
    };
    say(Form::competition,
        "'c p weight LIT W': the other literal weighs 1 - W, an unlisted variable 1 and 1");
    say(Form::w_line, cachet_ ? "'w LIT W' under 'p cnf' (Cachet): the other literal weighs 1 - W, "
                                "W = -1 means 1 and 1, an unlisted variable weighs 1/2 and 1/2"
                              : "'w LIT W' under 'p wcnf': an unlisted literal weighs 1");
    say(Form::list,
        "'c weights' (miniC2D): the positive, then the negative literal of each variable");
  }

  /// The line that stands for each literal of the projection.
  [[nodiscard]] std::map<int, Pair> last_lines(const Cnf& formula) const {
    const auto& shown = formula.projection();
    std::map<int, Pair> given;
    std::uint64_t dropped = 0;
    std::uint64_t repeated = 0;
    for (const Line& line : lines_) {
      scanner_.poll();
      const int variable = std::abs(line.literal);
      if (shown && !std::binary_search(shown->begin(), shown->end(), variable)) {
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

  [[nodiscard]] WideFloat weight_of(const Line* own, const Line* other) const {
    if (own != nullptr) return means_unweighted(*own) ? WideFloat{1} : own->weight.value;
    if (other->form == Form::w_line && !cachet_) return 1;
    if (other->weight.value.is_negative() || other->weight.complement.is_negative()) {
      scanner_.fail_at(other->number,
                       {"the weight of literal ", other->literal, " is outside 0 to 1, so literal ",
                        -other->literal, " needs a weight of its own"});
    }
    return other->weight.complement;
  }

  Scanner& scanner_;
  std::vector<Line> lines_;
  std::array<bool, 3> seen_{};
  bool cachet_ = false;
};

}  // namespace lllsat::detail
