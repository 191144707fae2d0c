#pragma once

#include <string_view>

namespace cli {

/// What to do with a flag of ApproxMC, UniGen, Ganak or CMSGen that lllsat does not have. Each
/// takes one value.
struct ForeignFlag {
  std::string_view name;    ///< ending in * for all that start so
  std::string_view advice;  ///< what to write instead; empty if the flag changes no meaning
};

/// Null if `flag` is not known as another tool's.
const ForeignFlag* foreign_flag(std::string_view flag);

/// Throws std::invalid_argument unless Ganak's `--mode` asks for numbers that lllsat counts in.
void check_ganak_mode(std::string_view mode);

}  // namespace cli
