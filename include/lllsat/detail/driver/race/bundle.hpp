#pragma once

// Which parts a route takes, and how several become one problem.

#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include "lllsat/route/route.hpp"

namespace lllsat::detail {

/// The measure by which parts share a budget.
inline double size_of(const Part& part) {
  std::size_t size = part.as_stated().clauses.items().size() + 1;
  for (const Sum& sum : part.as_stated().sums) size += sum.terms.size();
  return static_cast<double>(size);
}

inline bool takes(const routes::Info& route, const Part& part) {
  return (route.takes_projection || part.problem.hidden.empty()) &&
         (route.takes_negative_weights || !part.has_negative_weights);
}

[[gnu::noinline, gnu::cold]] inline std::shared_ptr<Bundle> make_bundle(
    const std::vector<Part>& parts, std::span<const std::uint32_t> numbers, const Watch& watch) {
  auto bundle = std::make_shared<Bundle>();
  bundle->parts.assign(numbers.begin(), numbers.end());
  bundle->part = numbers.size() == 1 ? &parts[numbers[0]] : &bundle->merged;
  if (numbers.size() == 1) return bundle;

  bool weighted = false;
  bool projected = false;
  for (const std::uint32_t number : numbers) {
    weighted = weighted || !parts[number].problem.weights.empty();
    projected = projected || !parts[number].problem.hidden.empty();
  }
  Problem& all = bundle->merged.problem;
  for (const std::uint32_t number : numbers) {
    const Problem& problem = parts[number].problem;
    for (std::size_t clause = 0; clause < problem.clauses.size(); ++clause) {
      watch.poll_at(all.clauses.size());
      for (const Literal literal : problem.clauses[clause])
        all.clauses.push({literal.code + 2 * all.variables});
      all.clauses.close();
    }
    for (std::uint32_t code = 0; weighted && code < 2 * problem.variables; ++code)
      all.weights.push_back(problem.weight({code}));
    for (Variable variable = 0; variable < problem.variables; ++variable) {
      if (projected) all.hidden.push_back(problem.is_hidden(variable) ? 1 : 0);
      bundle->merged.origin.push_back(parts[number].origin[variable]);
    }
    all.variables += problem.variables;
  }
  return bundle;
}

}  // namespace lllsat::detail
