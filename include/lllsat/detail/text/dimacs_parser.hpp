#pragma once

// Reads the clauses of a DIMACS file, and sends every other line to Directives.

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "lllsat/detail/text/directives.hpp"
#include "lllsat/detail/text/headerless.hpp"
#include "lllsat/detail/text/maxsat.hpp"
#include "lllsat/detail/text/other_formats.hpp"
#include "lllsat/detail/text/recognise.hpp"
#include "lllsat/detail/text/scanner.hpp"
#include "lllsat/detail/text/weight_lines.hpp"
#include "lllsat/formula/cnf.hpp"
#include "lllsat/io/read_options.hpp"

namespace lllsat::detail {

class DimacsParser {
 public:
  DimacsParser(Scanner& scanner, const ReadOptions& options)
      : scanner_(scanner),
        directives_(scanner, options),
        led_(scanner),
        max_literals_(options.max_literals) {}

  Cnf parse() && {
    try {
      read_lines();
      finish();
    } catch (const ReadError&) {
      if (directives_.header() || other_format_.empty()) throw;
      scanner_.fail_at(other_format_line_, {"this looks like ", other_format_,
                                            ", which lllsat does not read; convert it to DIMACS"});
    }
    return std::move(formula_);
  }

 private:
  enum class Kind : std::uint8_t { clause, parity, cardinality, led };
  enum class Reading : std::uint8_t { in_doubt, cnf, maxsat };
  // With no header, so many clauses are read a number at a time, to see how their lines end.
  static constexpr std::size_t inspected_clauses = 1000;

  void read_lines() {
    while (scanner_.seek()) {
      if (reading_ != Reading::cnf && !is_open() && leads_a_clause(std::string{scanner_.peek()})) {
        read_lead();
        continue;
      }
      const std::string_view word = scanner_.peek();
      if (is_integer(word)) {
        read_literals();
      } else if (word == "%" && (directives_.header() || has_clauses())) {
        read_trailer();
        break;
      } else {
        read_other(word);
      }
    }
  }

  [[nodiscard]] std::size_t constraints() const {
    return formula_.clause_count() + formula_.xor_count() + formula_.cardinality_count() +
           formula_.soft_clause_count() + led_.size();
  }
  [[nodiscard]] bool is_open() const { return kind_ != Kind::clause || !open_.empty(); }
  [[nodiscard]] bool has_clauses() const { return is_open() || constraints() != 0; }

  /// Whether `word`, at the start of a clause, may be its weight. It may settle what the file is.
  bool leads_a_clause(std::string_view word) {
    const bool is_number = is_digit(word[0]) || word[0] == '-' || word[0] == '+';
    if (!is_number && !(matches(word, "h") && (has_clauses() || is_clause_ahead()))) return false;
    if (reading_ == Reading::maxsat) return true;
    const bool is_literal =
        word[0] == '-' || word[0] == '+' || (all_digits(word) && saturated(word) == 0);
    const auto& header = directives_.header();
    if (directives_.may_be_maxsat() && (!is_number || (header && !header->top.empty()))) {
      reading_ = Reading::maxsat;
    } else if (is_literal || !directives_.may_be_maxsat()) {
      read_as_cnf();
    }
    return reading_ != Reading::cnf &&
           (!is_number || all_digits(word) || header || is_named_wcnf(scanner_.name()) ||
            reading_ == Reading::maxsat);
  }

  /// A title may start with the word "h" too.
  bool is_clause_ahead() {
    std::string_view rest = scanner_.ahead().substr(1);
    return is_integer(take_word(rest));
  }

  void read_as_cnf() {
    reading_ = Reading::cnf;
    led_.add_as_plain(formula_, directives_.max_variables());
  }

  void read_lead() {
    if (!title_.empty()) refuse_title();
    led_.open(directives_.header() ? std::string_view{directives_.header()->top}
                                   : std::string_view{});
    kind_ = Kind::led;
    inspect_line();
  }

  /// False once enough lines have been seen.
  bool inspect_line() {
    if (directives_.header() || constraints() >= inspected_clauses) return false;
    if (unclosed_line_ == 0 && is_open() && scanner_.peek().empty())
      unclosed_line_ = scanner_.line();
    return true;
  }

  void read_literals() {
    read_one_literal();
    if (inspect_line() || reading_ != Reading::cnf) return;
    while (kind_ == Kind::clause) {
      const std::size_t count = scanner_.plain_literals(block_, directives_.max_variables());
      add(std::span{block_}.first(count));
      if (count < block_.size() / 2) break;
    }
  }

  void read_one_literal() {
    if (!title_.empty()) refuse_title();
    const int literal = directives_.literal("a literal");
    scanner_.charge(1);
    add({&literal, 1});
  }

  /// Gives the formula the clauses that `literals` close, and keeps the rest open.
  [[gnu::noinline]] void add(std::span<const int> literals) {
    std::size_t closed = literals.size();
    while (closed != 0 && literals[closed - 1] != 0) --closed;
    if (closed != 0) {
      make_room(open_.size() + closed);
      std::size_t first = 0;
      while (literals[first] != 0) ++first;
      keep_open(literals.first(first));
      close();
      formula_.add_clauses(literals.subspan(first + 1, closed - first - 1));
    }
    keep_open(literals.subspan(closed));
  }

  void keep_open(std::span<const int> literals) {
    open_.insert(open_.end(), literals.begin(), literals.end());
  }

  void close() {
    if (kind_ == Kind::clause) formula_.add_clause(open_);
    if (kind_ == Kind::parity) formula_.add_xor(open_);
    if (kind_ == Kind::cardinality) formula_.add_at_least(at_least_, open_);
    if (kind_ == Kind::led) led_.close(open_);
    kind_ = Kind::clause;
    open_.clear();
  }

  /// Copying a large formula as it doubles would cost as much as parsing it. So storage heads for
  /// the size that the header suggests, but is never far beyond what has really been read.
  void make_room(std::size_t more) {
    const std::uint64_t literals = formula_.literal_count() + more;
    if (literals <= room_ || !directives_.header() || formula_.clause_count() < 1000) return;
    const auto so_far = static_cast<double>(formula_.clause_count());
    double scale =
        std::min(1.02 * static_cast<double>(directives_.header()->clauses) / so_far,
                 static_cast<double>(max_literals_) / (static_cast<double>(literals) + so_far));
    while (scale > 32) scale /= 16;
    if (scale < 2) return;
    room_ = static_cast<std::size_t>(scale * static_cast<double>(literals));
    formula_.reserve(static_cast<std::size_t>(scale * so_far), room_);
  }

  void read_other(std::string_view word) {
    const std::string_view first = word.substr(0, 1);
    if (matches(first, "c") && (scanner_.at_line_start() || (word.size() == 1 && !is_open()))) {
      scanner_.skip(1);
      if (word.size() == 1) return directives_.read_comment();
      directives_.skip_comment();
    } else if (matches(first, "x") && (word.size() == 1 || is_integer(word.substr(1)))) {
      require_closed("an xor");
      scanner_.skip(1);
      scanner_.charge(Scanner::directive_cost);
      kind_ = Kind::parity;
    } else if (matches(word, "k") && directives_.header()) {
      require_closed("a cardinality constraint");
      scanner_.skip(1);
      scanner_.charge(Scanner::directive_cost);
      at_least_ = read_bound();
      kind_ = Kind::cardinality;
    } else if ((word == "<=" || word == ">=") && kind_ == Kind::clause && directives_.header() &&
               directives_.header()->plus) {
      read_relation(word == "<=");
    } else if (matches(word, "p")) {
      read_header();
    } else if (matches(word, "w")) {
      scanner_.skip(1);
      directives_.read_weight(WeightLines::Form::w_line);
    } else if (matches(word, "vp")) {
      scanner_.skip(2);
      directives_.read_projection();
    } else {
      read_stray(word);
    }
  }

  /// MiniCard ends a cardinality constraint with its relation and bound, and no 0.
  LLLSAT_COLD void read_relation(bool is_upper) {
    scanner_.skip(2);
    scanner_.charge(Scanner::directive_cost);
    const int bound = read_bound();
    is_upper ? formula_.add_at_most(bound, open_) : formula_.add_at_least(bound, open_);
    open_.clear();
    scanner_.accept("0");
  }

  LLLSAT_COLD int read_bound() {
    std::string_view word = scanner_.take();
    if (!is_integer(word)) scanner_.fail({"expected a bound, found ", quote(word)});
    const int sign = take_sign(word) ? -1 : 1;
    return sign * static_cast<int>(std::min<std::uint64_t>(saturated(word), Cnf::max_variables));
  }

  /// Notes the format to name, if the input turns out not to be DIMACS.
  void suspect(std::string_view format) {
    if (!other_format_.empty()) return;
    other_format_ = format;
    other_format_line_ = scanner_.line();
  }

  LLLSAT_COLD void require_closed(const char* what) {
    if (is_open()) scanner_.fail({what, " starts before the clause above has its closing 0"});
  }

  LLLSAT_COLD void read_header() {
    require_closed("the header");
    scanner_.skip(1);
    directives_.read_header();
    if (!title_.empty()) scanner_.warn_at(title_line_, {"the text above the header is ignored"});
    title_.clear();
    // Whole clauses may share the line. A lone number would silently join the next clause, so it
    // must be the size of a projection.
    const bool zero = scanner_.peek() == "0";
    if (all_digits(scanner_.peek())) {
      const int third = directives_.literal("a number");
      if (!is_integer(scanner_.peek())) return directives_.expect_projection(third);
      scanner_.charge(1);
      add({&third, 1});
    }
    while (is_integer(scanner_.peek())) read_one_literal();
    if (zero || is_open()) scanner_.fail({"the header has more than its two numbers"});
  }

  /// Text above the header is a title, unless it looks like a directive or is not text.
  LLLSAT_COLD void read_stray(std::string_view word) {
    constexpr std::uint64_t most_lines = 100;
    if (scanner_.at_line_start()) suspect(format_with_first_word(word));
    const bool quantifies = (word == "e" || word == "a") && scanner_.at_line_start();
    const std::string shown = quote(word);
    const bool foreign = static_cast<std::uint8_t>(word[0]) > '~';
    const bool binary = word.find('\0') != std::string_view::npos || word.size() > max_word;
    if (!directives_.header() && !has_clauses() && scanner_.at_line_start() && !binary) {
      scanner_.skip(word.size());
      const bool numbers = is_integer(scanner_.peek());
      std::string rest = scanner_.rest_of_line(max_word);
      while (!rest.empty() && is_blank(rest.back())) rest.pop_back();
      if (title_.empty()) {
        title_ = shown;
        title_line_ = scanner_.line();
      }
      if (scanner_.line() > title_line_ + most_lines) refuse_title();
      if (!numbers || !(rest == "0" || rest.ends_with(" 0") || rest.ends_with("\t0"))) return;
    }
    scanner_.fail({"stray token ", shown, ": expected a literal, or 'c' to start a comment",
                   foreign ? " (numbers, minus signs and spaces must be ASCII)" : "",
                   quantifies ? " (lllsat does not read QDIMACS or NNF)" : ""});
  }

  [[noreturn]] LLLSAT_COLD void refuse_title() const {
    scanner_.fail_at(title_line_, {"stray token ", title_, ", and no 'p cnf' header follows it"});
  }

  LLLSAT_COLD void read_trailer() {
    scanner_.skip(1);
    if (scanner_.seek()) scanner_.accept("0");
    if (scanner_.seek()) scanner_.warn_at(scanner_.line(), {"the text after '%' is ignored"});
  }

  /// Without its hard weight, MaxSAT shows only in that every clause starts with a positive number.
  LLLSAT_COLD void settle_reading() {
    const auto& header = directives_.header();
    if (header && !header->top.empty() && directives_.has_w_lines())
      scanner_.fail_at(0, {"the header has MaxSAT's hard weight, but the file has 'w' lines"});
    if (header && !header->top.empty()) reading_ = Reading::maxsat;
    if (reading_ == Reading::in_doubt && directives_.may_be_maxsat() && led_.size() != 0 &&
        (header || is_named_wcnf(scanner_.name()))) {
      if (directives_.has_weights()) {
        scanner_.fail_at(0, {"every clause starts with a positive number, which may be its weight. "
                             "If it is not, write 'p cnf' for the header"});
      }
      reading_ = Reading::maxsat;
    }
    if (reading_ != Reading::maxsat) return read_as_cnf();
    scanner_.note(ReadNote::Kind::weights, 0,
                  {"read as MaxSAT: the first number of each clause is its weight"});
    led_.add_as_weighted(formula_);
  }

  /// For a file with no header, and with nothing but numbers.
  LLLSAT_COLD void refuse_if_in_doubt() const {
    const auto refuse = [&](std::uint64_t line, std::string_view cause, const char* format) {
      constexpr const char* advice = "If it is CNF, start it with 'p cnf VARIABLES CLAUSES'";
      scanner_.fail_at(
          line, {"there is no header, and ", cause, ", so this may be ", format, ". ", advice});
    };
    constexpr const char* table = "a table of numbers, which lllsat does not read";
    constexpr const char* maxsat = "MaxSAT, which needs the ending .wcnf or a header 'p wcnf'";
    if (unclosed_line_ != 0) refuse(unclosed_line_, "this line does not end in 0", table);
    if (formula_.clause_count() > 1 && has_empty_clause(formula_))
      refuse(0, "a 0 closes no clause", table);
    if (!could_be_maxsat(formula_)) return;
    if (const std::string_view sign = sign_of_weights(formula_); !sign.empty())
      refuse(0, sign, maxsat);
  }

  LLLSAT_COLD void finish() {
    const auto& header = directives_.header();
    if (!title_.empty()) refuse_title();
    if (!header && !has_clauses()) scanner_.fail_at(0, {"the input has no header and no clause"});
    if ((kind_ == Kind::parity || kind_ == Kind::cardinality) && open_.empty())
      scanner_.fail(
          {"the input ends after '", kind_ == Kind::parity ? "x" : "k", "': it is cut short"});
    const bool is_cut = is_open();
    if (is_cut) close();
    settle_reading();
    const bool is_maxsat = reading_ == Reading::maxsat;
    if (!header && !is_maxsat && !directives_.has_any() && formula_.xor_count() == 0)
      refuse_if_in_doubt();
    if (is_cut)
      scanner_.warn_at(0, {"the last clause has no closing 0: the file may be cut short"});
    directives_.apply(formula_);
    const auto variables = static_cast<std::uint64_t>(formula_.variable_count());
    const std::size_t clauses = constraints();
    if (!header) {
      if (is_maxsat) return;
      return scanner_.warn_at(0,
                              {"there is no 'p cnf' header; the variables are 1 to ", variables});
    }
    if (variables > header->variables) {
      scanner_.warn_at(0, {"the header declares ", header->variables, " variables, but variable ",
                           variables, " is used; all up to it count"});
    }
    if (header->clauses != clauses && header->clauses != formula_.clause_count()) {
      scanner_.warn_at(
          0, {"the header declares ", header->clauses, " clauses, but ", clauses, " were read",
              clauses < header->clauses ? ": is the file cut short?" : ""});
    }
  }

  Scanner& scanner_;
  Directives directives_;
  LedClauses led_;
  Reading reading_ = Reading::in_doubt;
  std::uint64_t max_literals_;
  Cnf formula_;
  std::array<int, 2048> block_{};
  std::vector<int> open_;  // the literals of a constraint that awaits its 0
  Kind kind_ = Kind::clause;
  int at_least_ = 0;
  std::size_t room_ = 0;
  std::string title_;  // its first word, until a header confirms it
  std::uint64_t title_line_ = 0;
  std::string_view other_format_;
  std::uint64_t other_format_line_ = 0;
  std::uint64_t unclosed_line_ = 0;  // the first above any header that ends inside a clause
};

}  // namespace lllsat::detail
