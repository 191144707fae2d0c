#pragma once

// Finds requirements of a model that cannot all be met, by Junker's QuickXplain: halve the list,
// and drop whatever the rest can do without.

#include <algorithm>
#include <cstddef>
#include <numeric>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "lllsat/call/enumerate.hpp"
#include "lllsat/model/model.hpp"

namespace lllsat {
namespace detail {

class ConflictSearch {
 public:
  ConflictSearch(const Model& model, const Options& options)
      : statement_(model.internals()),
        options_(options),
        watch_(options.stop, options.time_limit, {}) {}

  /// For a model that is known to have no solution.
  [[gnu::noinline, gnu::cold]] std::vector<std::string> run() {
    std::vector<std::size_t> all(statement_.requirements().size());
    std::iota(all.begin(), all.end(), 0);
    std::vector<std::string> labels;
    for (const std::size_t number : needed({}, all, true))
      labels.push_back(statement_.requirements()[number].text);
    return labels;
  }

 private:
  using Numbers = std::vector<std::size_t>;
  // There are many trials, and one that is cut short only leaves the conflict larger.
  static constexpr double share_of_effort = 0.02;

  [[nodiscard]] bool is_refuted(const Numbers& numbers) const {
    const double left = options_.time_limit - watch_.seconds();
    return left > 0 && !options_.stop.stop_requested() &&
           enumerate(statement_.formula_of(numbers),
                     {.threads = options_.threads,
                      .assumptions = options_.assumptions,
                      .effort = share_of_effort * std::min(options_.effort, 1e3),
                      .memory_limit = options_.memory_limit,
                      .time_limit = left,
                      .stop = options_.stop,
                      .max_solutions = 1})
                   .status == Status::unsatisfiable;
  }

  static Numbers joined(Numbers one, std::span<const std::size_t> other) {
    one.insert(one.end(), other.begin(), other.end());
    return one;
  }

  // Some of `open` that conflict together with `held`, given that all of them do.
  // NOLINTNEXTLINE(misc-no-recursion): each call halves the list
  [[nodiscard]] Numbers needed(const Numbers& held, std::span<const std::size_t> open,
                               bool is_new) const {
    if (open.empty() || (is_new && is_refuted(held))) return {};
    if (open.size() == 1) return {open[0]};
    const auto first = open.first(open.size() / 2);
    const Numbers late = needed(joined(held, first), open.subspan(first.size()), true);
    return joined(needed(joined(held, late), first, !late.empty()), late);
  }

  const Statement& statement_;
  const Options& options_;
  Watch watch_;
};

/// Names a conflict in the reason of a result that is unsatisfiable.
[[gnu::noinline, gnu::cold]] inline void explain(const Model& model, Options options,
                                                 Outcome& outcome) {
  if (outcome.status != Status::unsatisfiable) return;
  options.time_limit = std::max(0.0, options.time_limit - outcome.statistics.seconds);
  const std::vector<std::string> labels = ConflictSearch{model, options}.run();
  outcome.reason = labels.empty()       ? "the assumptions cannot all hold"
                   : labels.size() == 1 ? "this requirement cannot be met"
                                        : "these requirements conflict";
  if (!labels.empty() && !options.assumptions.empty()) outcome.reason += " under the assumptions";
  for (const std::string& label : labels)
    (outcome.reason += &label == labels.data() ? ": " : "; ") += label;
}

}  // namespace detail

/// The labels of some requirements that cannot all be met, under the options' assumptions. None can
/// be left out, unless showing that took too long. It is empty unless the model is proved to have
/// no solution.
inline std::vector<std::string> find_conflict(const Model& model, const Options& options = {}) {
  Options one = options;
  one.first_sample = 0;
  one.max_solutions = 1;
  const SampleResult first = enumerate(model.formula(), one);
  if (first.status != Status::unsatisfiable) return {};
  one.time_limit = std::max(0.0, one.time_limit - first.statistics.seconds);
  return detail::ConflictSearch{model, one}.run();
}

}  // namespace lllsat
