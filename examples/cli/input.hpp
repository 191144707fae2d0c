#pragma once

#include <functional>
#include <optional>
#include <string>

#include "lllsat/formula/cnf.hpp"
#include "lllsat/io/read_options.hpp"

namespace cli {

/// Reads a formula from a file, or from standard input for "-". Unpacks gzip, xz and bzip2.
lllsat::Cnf read_formula(const std::string& path, const std::optional<std::string>& evidence,
                         const lllsat::ReadOptions& options);

/// Hands over each line of a text file, or of standard input for "-", without waiting for the next.
void read_lines(const std::string& path, const lllsat::StopToken& stop,
                const std::function<void(const std::string&)>& take);

}  // namespace cli
