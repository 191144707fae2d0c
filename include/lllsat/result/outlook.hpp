#pragma once

#include <functional>
#include <optional>
#include <string_view>

#include "lllsat/core/wide_float.hpp"

namespace lllsat {

/// Where the race among the methods stands.
struct Outlook {
  /// The method that seems nearest to an answer, or that was chosen. Empty if none can answer.
  std::string_view method{};
  bool is_chosen = false;  ///< whether the race is over
  /// A guess from counted work, on one thread: until that method is chosen, or else until it has a
  /// count. 0 if there is none.
  double seconds_left = 0;
  /// For a count: the bounds so far, which hold as those of an unknown count do.
  std::optional<WideFloat> lower{};
  std::optional<WideFloat> upper{};  ///< see `lower`
};

/// Gets each outlook, on the caller's thread.
using OutlookCallback = std::function<void(const Outlook&)>;

}  // namespace lllsat
