#pragma once

// The lines of a DIMACS file that are not clauses: header, projection, weights, multiplier, names.

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "lllsat/core/wide_float.hpp"
#include "lllsat/detail/support/flat_lists.hpp"
#include "lllsat/detail/text/complex_text.hpp"
#include "lllsat/detail/text/decimal.hpp"
#include "lllsat/detail/text/multiplier_lines.hpp"
#include "lllsat/detail/text/near_directives.hpp"
#include "lllsat/detail/text/projection_lines.hpp"
#include "lllsat/detail/text/scanner.hpp"
#include "lllsat/detail/text/weight_lines.hpp"
#include "lllsat/formula/cnf.hpp"
#include "lllsat/io/read_options.hpp"

namespace lllsat::detail {

struct Header {
  std::uint64_t variables = 0;
  std::uint64_t clauses = 0;
  bool wcnf = false;
  bool plus = false;  ///< MiniCard's `p cnf+`
  std::string top{};  ///< MaxSAT's weight of a hard clause

  friend bool operator==(const Header&, const Header&) = default;
};

/// Each reading method starts after its line's first word.
class Directives {
 public:
  Directives(Scanner& scanner, const ReadOptions& options)
      : scanner_(scanner),
        options_(options),
        max_variables_(std::min<std::uint64_t>(options.max_variables, Cnf::max_variables)),
        projection_(scanner),
        weights_(scanner),
        multipliers_(scanner, max_variables_) {}

  [[nodiscard]] const std::optional<Header>& header() const { return header_; }
  [[nodiscard]] std::uint64_t max_variables() const { return max_variables_; }
  /// Whether the file has a line that only a CNF file would have.
  [[nodiscard]] bool has_any() const { return largest_ != 0; }
  /// Whether the header, if there is one, is also MaxSAT's, and no `w` line says otherwise.
  [[nodiscard]] bool may_be_maxsat() const { return may_be_maxsat_ && !has_w_lines(); }
  [[nodiscard]] bool has_weights() const { return !weights_.empty(); }
  [[nodiscard]] bool has_w_lines() const { return weights_.has(WeightLines::Form::w_line); }

  /// Takes a literal or a 0.
  [[gnu::noinline]] int literal(const char* expected) {
    const std::string_view word = scanner_.take();
    std::string_view digits = word;
    const bool negative = take_sign(digits);
    if (!all_digits(digits) || (negative && saturated(digits) == 0)) {
      scanner_.fail({"expected ", expected, ", found ", quote(word)});
    }
    if (saturated(digits) > max_variables_) too_large(word);
    return static_cast<int>(saturated(digits)) * (negative ? -1 : 1);
  }

  LLLSAT_COLD void read_header() {
    Header header;
    const bool projected = scanner_.accept("pcnf");
    const bool both = !projected && (scanner_.accept("wpcnf") || scanner_.accept("pwcnf"));
    header.wcnf = both || (!projected && scanner_.accept("wcnf"));
    header.plus = !projected && !header.wcnf && scanner_.accept("cnf+");
    if (!projected && !header.wcnf && !header.plus && !scanner_.accept("cnf") &&
        !scanner_.accept("knf"))
      bad_header();
    if (!all_digits(scanner_.peek())) bad_header();
    header.variables = static_cast<std::uint64_t>(literal("a number"));
    if (!all_digits(scanner_.peek())) bad_header();
    header.clauses = saturated(scanner_.take());
    // The projected forms may add the size of the projection; MaxSAT adds the hard weight.
    if (projected || both) projection_.promise();
    if ((projected || both) && all_digits(scanner_.peek())) projection_.expect(literal("a number"));
    if (header.wcnf && !both && parse_decimal(scanner_.peek())) header.top = scanner_.take();
    may_be_maxsat_ = header.wcnf && !both;
    if (header_ && *header_ != header) scanner_.fail({"a second header differs from the first"});
    header_ = header;
  }

  /// A word that only prose could follow a keyword with makes the line a comment again.
  void read_comment() {
    const std::string_view word = scanner_.peek();
    if (word.empty()) return;
    if (is_digit(word[0])) return read_name(word);
    if (scanner_.accept("p")) return read_competition_line();
    if (scanner_.accept("ind")) {
      if (is_integer(scanner_.peek())) return read_projection();
      scanner_.warn({"'c ind' lists no variables, so it is read as a comment"});
      scanner_.rest_of_line();
    } else if (scanner_.accept("weights")) {
      if (scanner_.peek().find_first_of("0123456789") <= 2) return read_weight_list();
      skip_comment("weights");
    } else if (scanner_.accept("must")) {
      // Arjun 2.5 writes the second spelling.
      if (!scanner_.accept("multiply") && !scanner_.accept("mutiply")) return skip_comment("must");
      scanner_.accept("by") ? read_multiplier() : skip_comment("must multiply");
    } else if (scanner_.accept("t")) {
      read_type();
      scanner_.rest_of_line();
    } else {
      skip_comment();
    }
  }

  /// For a comment of which the words `taken` have been read.
  void skip_comment(std::string_view taken = {}) {
    constexpr std::size_t enough = 64;  // for any directive, and the first of its numbers
    const std::string_view meant =
        nearest_directive(scanner_.rest_of_line(enough).insert(0, taken));
    if (!meant.empty()) scanner_.warn({"this is nearly '", meant, "', but is read as a comment"});
  }

  void read_projection(ProjectionLines::Kind kind = ProjectionLines::Kind::shown) {
    scanner_.charge(Scanner::directive_cost);
    std::vector<int>& list = projection_.list(kind);
    while (!scanner_.peek().empty()) {
      const int variable = literal("a variable of the projection");
      if (variable == 0) return end_line();
      if (variable < 0) scanner_.fail({"a projection lists variables, not ", variable});
      scanner_.charge(1);
      list.push_back(variable);
      largest_ = std::max(largest_, variable);
    }
    scanner_.warn({"the projection has no closing 0, so it ends with its line"});
  }

  void expect_projection(int size) { projection_.expect(size); }

  LLLSAT_COLD void read_weight(WeightLines::Form form) {
    const int weighted = literal("a literal and its weight");
    if (weighted == 0) scanner_.fail({"0 is not a literal, so it has no weight"});
    const WeightText weight = last_weight(form == WeightLines::Form::competition);
    add_weight(form, weighted, weight.real, weight.imaginary);
  }

  /// Hands everything to a formula that has its clauses.
  LLLSAT_COLD void apply(Cnf& formula) {
    formula.declare_variables(
        std::max(largest_, header_ ? static_cast<int>(header_->variables) : 0));
    for (std::size_t i = 0; i < named_.size(); ++i) {
      scanner_.poll();
      if (named_[i] > formula.variable_count()) continue;
      formula.set_name(named_[i], {names_[i].data(), names_[i].size()});
    }
    const bool projected = projection_.apply(formula, options_);
    if (listed_ != 0 && listed_ < formula.variable_count()) {
      scanner_.warn_at(0, {"'c weights' stops after variable ", listed_, "; the rest weigh 1"});
    }
    weights_.describe(header_ && header_->wcnf, options_.w_lines);
    weights_.apply(formula, header_ && header_->wcnf, options_.w_lines);
    multipliers_.apply(formula, weights_);
    const std::string type = text({projected ? "p" : "", weights_.empty() ? "mc" : "wmc"});
    if (!type_.empty() && type_ != type && !formula.is_complex()) {
      scanner_.warn_at(0, {"'c t' says ", type_, ", but the file's lines make it ", type});
    }
  }

 private:
  [[noreturn]] LLLSAT_COLD void bad_header() {
    scanner_.fail({"a header is 'p cnf VARIABLES CLAUSES', but here is ", quote(scanner_.peek())});
  }

  [[noreturn]] LLLSAT_COLD void too_large(std::string_view word) const {
    scanner_.fail({"the number ", quote(word), " is too large: the limit is ", max_variables_,
                   " variables (max_variables, --max-variables)"});
  }

  /// Only another comment may follow a directive on its line.
  LLLSAT_COLD void end_line() {
    const std::string_view word = scanner_.peek();
    if (word.empty() || matches(word, "c")) return;
    scanner_.fail({"expected the end of the line, found ", quote(word)});
  }

  LLLSAT_COLD void read_competition_line() {
    if (scanner_.accept("show")) return read_projection();
    if (scanner_.accept("optshow")) return read_projection(ProjectionLines::Kind::determined);
    if (scanner_.accept("exist")) return read_projection(ProjectionLines::Kind::existential);
    const bool is_complex = scanner_.accept("complex");
    if (is_complex) weights_.make_complex();
    if (is_complex || scanner_.accept("weight")) return read_weight(WeightLines::Form::competition);
    if (!scanner_.peek().empty() && !scanner_.accept("cnf")) {
      scanner_.warn({"the directive 'c p' ", quote(scanner_.peek()), " is unknown and ignored"});
    }
    scanner_.rest_of_line();
  }

  LLLSAT_COLD void read_type() {
    if (scanner_.accept("amc-complex") || scanner_.accept("complex")) weights_.make_complex();
    if (scanner_.accept("wpmc")) type_ = "pwmc";
    for (const char* type : {"mc", "wmc", "pmc", "pwmc"}) {
      if (scanner_.accept(type)) type_ = type;
    }
  }

  [[noreturn]] LLLSAT_COLD void bad_weight(std::string_view word) const {
    scanner_.fail({"expected a weight such as 0.3, 3e-1 or 3/10, found ", quote(word)});
  }

  LLLSAT_COLD std::string weight() {
    const std::string_view word = scanner_.take();
    if (!parse_weight(word)) bad_weight(word);
    return std::string{word};
  }

  /// The rest of the line. The real part is checked only if there is an imaginary one, which in the
  /// competition's form may be a second number.
  LLLSAT_COLD WeightText last_number(bool may_be_a_pair) {
    constexpr std::size_t most_words = 6;  // as in "( 1 , 2 ) 0"
    std::vector<std::string> words{std::string{scanner_.take()}};
    while (words.size() < most_words && !scanner_.peek().empty() && !matches(scanner_.peek(), "c"))
      words.emplace_back(scanner_.take());
    if (words.size() > 1 && words.back() == "0") words.pop_back();
    WeightText number{words[0]};
    if (may_be_a_pair && words.size() == 2 && parse_weight(words[0]) && parse_weight(words[1])) {
      number.imaginary = words[1];
      if (!weights_.is_complex())
        scanner_.warn(
            {"two numbers are read as a complex weight; if that is meant, put 'c t amc-complex' "
             "above"});
    } else if (const auto both = words[0].empty() ? std::nullopt : parse_complex(words)) {
      number = *both;
    } else if (words.size() > 1 && parse_weight(words[0])) {
      scanner_.fail({"expected the end of the line, found ",
                     quote(words[words[1] == "0" ? words.size() - 1 : 1])});
    } else if (words.size() > 1) {
      bad_weight(words[0]);
    }
    end_line();
    return number;
  }

  LLLSAT_COLD WeightText last_weight(bool may_be_a_pair) {
    WeightText weight = last_number(may_be_a_pair);
    if (!parse_weight(weight.real)) bad_weight(weight.real);
    return weight;
  }

  void add_weight(WeightLines::Form form, int weighted, std::string_view weight,
                  std::string_view imaginary = {}) {
    largest_ = std::max(largest_, std::abs(weighted));
    weights_.add(form, weighted, weight, imaginary);
  }

  LLLSAT_COLD void read_weight_list() {
    for (listed_ = 0; !scanner_.peek().empty();) {
      const std::string positive = weight();
      if (scanner_.peek().empty()) {
        if (parse_weight(positive)->rounded.is_zero()) return;  // a closing 0
        scanner_.fail({"'c weights' needs two weights for each variable, and the last has one"});
      }
      if (static_cast<std::uint64_t>(++listed_) > max_variables_) too_large(text({listed_}));
      add_weight(WeightLines::Form::list, listed_, positive);
      add_weight(WeightLines::Form::list, -listed_, weight());
    }
  }

  LLLSAT_COLD void read_multiplier() {
    const WeightText number = last_number(false);
    if (number.imaginary.empty()) return multipliers_.add(number.real);
    weights_.make_complex();
    multipliers_.add_complex(number);
  }

  /// FeatureIDE and kconfigreader mark the variables that they add with a dollar sign.
  LLLSAT_COLD void read_name(std::string_view word) {
    constexpr std::size_t longest = 1024;
    const std::string_view digits = word.substr(0, word.size() - (word.ends_with('$') ? 1 : 0));
    const std::uint64_t variable = all_digits(digits) ? saturated(digits) : 0;
    const bool wanted = options_.keep_names && variable != 0 && variable <= max_variables_;
    scanner_.skip(word.size());
    scanner_.peek();
    std::string name = scanner_.rest_of_line(wanted ? longest + 1 : 0);
    if (name.size() > longest) return;
    while (!name.empty() && is_blank(name.back())) name.pop_back();
    if (name.empty()) return;
    named_.push_back(static_cast<int>(variable));
    names_.add(name);
  }

  Scanner& scanner_;
  const ReadOptions& options_;
  std::uint64_t max_variables_;
  std::optional<Header> header_;
  bool may_be_maxsat_ = true;
  ProjectionLines projection_;
  WeightLines weights_;
  MultiplierLines multipliers_;
  int largest_ = 0;  // of the variables that these lines name
  int listed_ = 0;   // variables in the last 'c weights' line
  std::string type_;
  std::vector<int> named_;
  FlatLists<char> names_;
};

}  // namespace lllsat::detail
