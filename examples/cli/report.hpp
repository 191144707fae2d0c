#pragma once

// What the program says about a result, as lines or as JSON: docs/use-the-program.md.

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "json.hpp"
#include "lllsat/formula/cnf.hpp"
#include "lllsat/result/results.hpp"
#include "settings.hpp"

namespace lllsat {
struct Inspection;
}

namespace cli {

/// A command's own part of the answer. `render` adds what all commands share.
struct Report {
  lllsat::Outcome outcome{};
  std::string lines{};
  JsonObject members{};
};

/// A count in both its forms.
struct Answer {
  Report report;
  std::string query_line;
};

/// "mc", "wmc", "pmc", "pwmc" or "amc-complex".
std::string_view count_type(const Settings& settings, const lllsat::Cnf& formula);

Report sample_report(const lllsat::SampleResult& outcome, std::uint64_t written);

/// A count, with its digits where they are known in full.
struct Count {
  lllsat::CountResult result{};
  std::string whole{};     ///< of an exact count without weights
  std::string fraction{};  ///< A/B, if it was asked for
};

/// `type` is empty if the formula was not read.
Report count_report(const Count& count, std::string_view type);

/// The count, or "?"; then its interval unless it is exact; then its guarantee.
std::string query_line(const Count& count);

Report marginals_report(const Settings& settings, const lllsat::Cnf& formula,
                        const lllsat::MarginalsResult& result);
Report inspect_report(const lllsat::Inspection& inspection, const lllsat::Cnf& formula,
                      std::string_view type);

std::string render(const Settings& settings, const Report& report,
                   const std::vector<std::string>& notes);

}  // namespace cli
