#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include "lllsat/formula/regime.hpp"
#include "lllsat/result/outcome.hpp"

namespace lllsat {

struct Forecast {
  Guarantee guarantee = Guarantee::none;
  std::string method{};
  std::string reason{};
};

struct PartReport {
  std::size_t variables = 0;
  std::size_t clauses = 0;
  Forecast sampling{};
};

/// Its own guarantee is always `none`; the forecasts carry the words to expect.
struct Inspection : Outcome {
  Regime regime{};                  ///< of the formula as given
  std::vector<PartReport> parts{};  ///< after simplification; the tiny ones are gathered into one
  Forecast sampling{};
  Forecast counting{};
};

}  // namespace lllsat
