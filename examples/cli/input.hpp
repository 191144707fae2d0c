#pragma once

#include <string>

#include "lllsat/formula/cnf.hpp"
#include "lllsat/io/read_options.hpp"

namespace cli {

/// Reads a formula from a file, or from standard input for "-". Unpacks gzip, xz and bzip2.
lllsat::Cnf read_formula(const std::string& path, lllsat::ReadOptions options);

}  // namespace cli
