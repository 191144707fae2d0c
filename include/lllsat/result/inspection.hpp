#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include "lllsat/formula/regime.hpp"
#include "lllsat/result/outcome.hpp"

namespace lllsat {

/// How a call would be answered.
struct Forecast {
  Guarantee guarantee = Guarantee::none;  ///< `none` if no route answered in a short look
  std::string method{};                   ///< the routes that would answer
  std::string reason{};                   ///< why they would, or why none did
};

/// A connected part of the simplified formula.
struct PartReport {
  std::size_t variables = 0;  ///< how many it has
  std::size_t clauses = 0;    ///< the same
  Forecast sampling{};        ///< for this part alone
};

/// Its own guarantee is always `none`; the forecasts carry the guarantees to expect.
struct Inspection : Outcome {
  Regime regime{};                  ///< of the formula as given
  std::vector<PartReport> parts{};  ///< after simplification; the tiny ones are gathered into one
  Forecast sampling{};              ///< for `sample`
  Forecast counting{};              ///< for `count`
};

}  // namespace lllsat
