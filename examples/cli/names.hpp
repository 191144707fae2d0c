#pragma once

// Lists of literals or variables, by number or by the names that the program prints. Items stand
// between commas or blanks, and a closing 0 may follow. A name that holds a comma or a blank needs
// no quotes, unless its first piece is an item too. Both functions throw std::invalid_argument.

#include <string>
#include <vector>

#include "lllsat/formula/cnf.hpp"

namespace cli {

/// Whether the list may hold a name, so that the reader must keep them.
bool may_have_names(const std::string& list);

/// Such as 3,-7 or -Base,"Debug log".
std::vector<int> parse_literals(const std::string& list, const lllsat::Cnf& formula);

/// Such as 1,5-9,Base.
std::vector<int> parse_variables(const std::string& list, const lllsat::Cnf& formula);

}  // namespace cli
