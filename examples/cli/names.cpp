#include "names.hpp"

#include <algorithm>
#include <cstddef>
#include <cstdlib>
#include <span>
#include <stdexcept>
#include <string_view>

#include "values.hpp"

namespace cli {
namespace {

constexpr std::string_view separators = ", \t\n";

/// Where the piece that starts at `at` ends. Separators between double quotes do not end it.
std::size_t end_of_piece(std::string_view list, std::size_t at) {
  for (bool quoted = false; at < list.size(); ++at) {
    if (!quoted && separators.find(list[at]) != std::string_view::npos) break;
    if (list[at] == '"') quoted = !quoted;
    if (list[at] == '\\' && quoted) ++at;
  }
  return std::min(at, list.size());
}

/// The variable that `item` names, in quotes or not; or 0.
int named(std::string_view item, const lllsat::Cnf& formula) {
  if (item.size() < 2 || item.front() != '"' || item.back() != '"')
    return formula.variable_named(item);
  std::string name;
  for (std::size_t at = 1; at + 1 < item.size(); ++at) name += item[item[at] == '\\' ? ++at : at];
  return formula.variable_named(name);
}

/// The literal that `item` says, in the form 3=1 or 3!=1; or 0.
int literal_of_value(std::string_view item, const lllsat::Cnf& formula) {
  const std::size_t sign = item.find('=');
  if (sign == std::string_view::npos || sign == 0) return 0;
  const bool is_negated = item[sign - 1] == '!';
  std::size_t variable = 0;
  std::size_t value = 0;
  if (!read_integer(item.substr(0, is_negated ? sign - 1 : sign), variable) ||
      !read_integer(item.substr(sign + 1), value) || variable >= formula.categorical_count() ||
      value >= formula.categorical(variable).size())
    return 0;
  return formula.categorical(variable)[value] * (is_negated ? -1 : 1);
}

/// `take` adds an item to the result, and says whether it was one.
template <class Take>
void for_items(std::string_view list, const char* expected, bool may_end_in_0, Take take) {
  for (std::size_t at = 0;
       (at = list.find_first_not_of(separators, at)) != std::string_view::npos;) {
    std::size_t end = end_of_piece(list, at);
    const std::string piece{list.substr(at, end - at)};
    if (may_end_in_0 && piece == "0" &&
        list.find_first_not_of(separators, end) == std::string_view::npos)
      return;
    while (!take(list.substr(at, end - at))) {
      if (end == list.size()) reject(expected, piece);
      end = end_of_piece(list, end + 1);
    }
    at = end;
  }
}

}  // namespace

bool may_have_names(const std::string& list) {
  return list.find_first_not_of("0123456789-, \t\n") != std::string::npos;
}

std::vector<int> parse_literals(const std::string& list, const lllsat::Cnf& formula) {
  std::vector<int> literals;
  const bool is_uai = formula.categorical_count() != 0;
  const char* const expected = is_uai ? "a variable of the model and one of its values, such as 3=0"
                                      : "a literal such as 3 or -3, or a name from the file";
  for_items(list, expected, true, [&](std::string_view item) {
    int literal = is_uai ? literal_of_value(item, formula) : 0;
    if (!is_uai && !read_integer(item, literal)) {
      literal = item.starts_with('-') ? -named(item.substr(1), formula) : named(item, formula);
    }
    if (literal != 0) literals.push_back(literal);
    return literal != 0;
  });
  return literals;
}

std::vector<int> parse_variables(const std::string& list, const lllsat::Cnf& formula) {
  std::vector<int> variables;
  // The variables of a UAI model are numbered from 0, and each may stand for several.
  const bool is_uai = formula.categorical_count() != 0;
  const int least = is_uai ? 0 : 1;
  const int most =
      is_uai ? static_cast<int>(formula.categorical_count()) - 1 : formula.variable_count();
  std::vector<bool> listed(static_cast<std::size_t>(most) + 1);
  for_items(
      list, "a variable, a range such as 5-9, or a name from the file", !is_uai,
      [&](std::string_view item) {
        const std::size_t dash = item.find('-');
        int first = 0;
        int last = 0;
        if (!read_integer(item.substr(0, dash), first) ||
            !read_integer(dash == std::string_view::npos ? item : item.substr(dash + 1), last))
          first = last = is_uai ? -1 : named(item, formula);
        if (first < least || first > last) return false;
        if (last > most)
          throw std::invalid_argument("there is no variable " + std::to_string(last) +
                                      " to project on");
        for (auto index = static_cast<std::size_t>(first); first <= last; ++first, ++index) {
          if (listed[index]) continue;
          listed[index] = true;
          for (const int literal :
               is_uai ? formula.categorical(index) : std::span<const int>{&first, 1})
            variables.push_back(std::abs(literal));
        }
        return true;
      });
  return variables;
}

}  // namespace cli
