#pragma once

// The lines that say which variables count. They may stand anywhere, so they are kept, and applied
// once the file has been read.

#include <array>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <utility>
#include <vector>

#include "lllsat/detail/text/scanner.hpp"
#include "lllsat/formula/cnf.hpp"
#include "lllsat/io/read_options.hpp"

namespace lllsat::detail {

class ProjectionLines {
 public:
  enum class Kind : std::uint8_t {
    shown,        ///< c p show, c ind, vp
    determined,   ///< c p optshow
    existential,  ///< c p exist: projected away
  };

  explicit ProjectionLines(Scanner& scanner) : scanner_(scanner) {}

  /// The list to which a line of this kind adds.
  std::vector<int>& list(Kind kind) { return of(kind) ? *of(kind) : of(kind).emplace(); }

  /// For a header whose format is a projected one.
  void promise() {
    is_promised_ = true;
    header_line_ = scanner_.line();
  }

  /// The competition of 2021 gave the size of the projection as a third number of the header.
  void expect(int size) {
    expected_ = size;
    header_line_ = scanner_.line();
  }

  /// The formula has its variables and names. Returns whether the file itself has a projection.
  LLLSAT_COLD bool apply(Cnf& formula, const ReadOptions& options) {
    if (of(Kind::existential)) show_the_rest(formula.variable_count());
    const bool projected = of(Kind::shown).has_value();
    if (projected) formula.set_projection(std::move(list(Kind::shown)));
    if (projected) formula.set_determined(std::move(list(Kind::determined)));
    const bool is_replaced = options.projection || options.choose_projection;
    if (header_line_ != 0) check_header(formula, is_replaced || !options.keep_projection);

    if (!options.keep_projection) formula.clear_projection();
    if (!is_replaced) return projected;
    std::vector<int> shown =
        options.projection ? *options.projection : options.choose_projection(formula);
    for (const int variable : shown) {
      if (variable >= 1 && variable <= formula.variable_count()) continue;
      scanner_.fail_at(0, {"there is no variable ", variable, " to project on"});
    }
    formula.set_projection(std::move(shown));
    return projected;
  }

 private:
  std::optional<std::vector<int>>& of(Kind kind) { return lists_[static_cast<std::size_t>(kind)]; }

  LLLSAT_COLD void show_the_rest(int variables) {
    std::vector<std::uint8_t> away(static_cast<std::size_t>(variables) + 1);
    for (const int variable : list(Kind::existential)) away[static_cast<std::size_t>(variable)] = 1;
    const bool listed = of(Kind::shown).has_value();
    std::vector<int>& shown = list(Kind::shown);
    for (int variable = 1; !listed && variable <= variables; ++variable) {
      if (away[static_cast<std::size_t>(variable)] == 0) shown.push_back(variable);
    }
    for (const int variable : shown) {
      if (away[static_cast<std::size_t>(variable)] != 0)
        scanner_.fail_at(0, {"variable ", variable, " is both shown and in 'c p exist'"});
    }
  }

  LLLSAT_COLD void check_header(const Cnf& formula, bool is_set_aside) const {
    if (!formula.projection()) {
      if (is_promised_ && is_set_aside) return;
      scanner_.fail_at(header_line_,
                       {is_promised_ ? "the header promises a projection, and the file has no 'vp' "
                                       "or 'c p show' line: is it cut short?"
                                     : "the header has more than its two numbers, and the file has "
                                       "no projection for the third to count"});
    }
    if (!expected_ || std::ssize(*formula.projection()) == *expected_) return;
    scanner_.warn_at(header_line_,
                     {"the header declares ", *expected_, " projected variables, but ",
                      formula.projection()->size(), " are listed"});
  }

  Scanner& scanner_;
  std::array<std::optional<std::vector<int>>, 3> lists_;
  bool is_promised_ = false;
  std::optional<int> expected_;
  std::uint64_t header_line_ = 0;  // 0 unless it spoke of a projection
};

}  // namespace lllsat::detail
