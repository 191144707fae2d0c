#include "names.hpp"

#include <algorithm>
#include <cstddef>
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

/// `take` adds an item to the result, and says whether it was one.
template <class Take>
void for_items(std::string_view list, const char* expected, Take take) {
  for (std::size_t at = 0;
       (at = list.find_first_not_of(separators, at)) != std::string_view::npos;) {
    std::size_t end = end_of_piece(list, at);
    const std::string piece{list.substr(at, end - at)};
    if (piece == "0" && list.find_first_not_of(separators, end) == std::string_view::npos) return;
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
  for_items(list, "a literal such as 3 or -3, or a name from the file", [&](std::string_view item) {
    int literal = 0;
    if (!read_integer(item, literal)) {
      literal = item.starts_with('-') ? -named(item.substr(1), formula) : named(item, formula);
    }
    if (literal != 0) literals.push_back(literal);
    return literal != 0;
  });
  return literals;
}

std::vector<int> parse_variables(const std::string& list, const lllsat::Cnf& formula) {
  std::vector<int> variables;
  std::vector<bool> listed(static_cast<std::size_t>(formula.variable_count()) + 1);
  for_items(
      list, "a variable, a range such as 5-9, or a name from the file", [&](std::string_view item) {
        const std::size_t dash = item.find('-');
        int first = 0;
        int last = 0;
        if (!read_integer(item.substr(0, dash), first) ||
            !read_integer(dash == std::string_view::npos ? item : item.substr(dash + 1), last))
          first = last = named(item, formula);
        if (first <= 0 || first > last) return false;
        if (last > formula.variable_count())
          throw std::invalid_argument("there is no variable " + std::to_string(last) +
                                      " to project on");
        for (; first <= last; ++first) {
          if (!listed[static_cast<std::size_t>(first)]) variables.push_back(first);
          listed[static_cast<std::size_t>(first)] = true;
        }
        return true;
      });
  return variables;
}

}  // namespace cli
