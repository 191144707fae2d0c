#pragma once

// Finds the groups of variables that no single flip can change: exactly-one groups and gates.
// Their clauses stay hard, and detail/chains/sliced/tied_moves.hpp moves their variables together.

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <span>
#include <utility>
#include <vector>

#include "lllsat/core/watch.hpp"
#include "lllsat/detail/problem/problem.hpp"
#include "lllsat/detail/sat/solver/gates.hpp"
#include "lllsat/detail/support/flat_lists.hpp"
#include "lllsat/policy/default_rng.hpp"

namespace lllsat::detail {

struct Gadgets {
  enum class Role : std::uint8_t { input, member, output };

  FlatLists<Literal> groups;  ///< exactly one literal of each is true; no two share a variable
  /// A gate's clauses leave one value of its output for any values of their other variables. The
  /// gates form no cycle, and an output weighs the same true or false.
  std::vector<Variable> outputs;
  FlatLists<std::uint32_t> gates;                   ///< the clauses of each output's gate
  std::vector<Role> roles;                          ///< by variable
  std::vector<std::uint8_t> hard;                   ///< by clause: 1 if it belongs to a gadget
  std::vector<std::vector<std::uint32_t>> readers;  ///< by variable: the gates that read it

  [[nodiscard]] bool empty() const { return groups.empty() && outputs.empty(); }
};

class GadgetFinder {
 public:
  GadgetFinder(const Problem& problem, const FlatLists<std::uint32_t>& occurs, const Watch& watch)
      : problem_(problem),
        occurs_(occurs),
        meter_(watch),
        matcher_(problem.clauses, problem.variables, meter_),
        place_(problem.variables, absent) {
    found_.roles.resize(problem.variables, Gadgets::Role::input);
    found_.hard.resize(problem.clauses.size());
    found_.readers.resize(problem.variables);
  }

  Gadgets find() && {
    for (const bool gates : {false, true}) {
      for (std::uint32_t clause = 0; clause < problem_.clauses.size(); ++clause) {
        if (clause % 256 == 0) meter_.watch().poll();
        if (found_.hard[clause] != 0 || problem_.clauses[clause].size() < 3) continue;
        collect_inside(clause);
        gates ? try_gates(clause) : try_group(clause);
        for (const Literal literal : problem_.clauses[clause]) place_[literal.variable()] = absent;
      }
    }
    return std::move(found_);
  }

 private:
  static constexpr std::uint32_t absent = ~std::uint32_t{0};
  /// Occurrence lists longer than this are not searched, and no gate moves more outputs than this.
  static constexpr std::size_t max_scan = 1024;
  static constexpr std::size_t max_cone = 32;

  // Lists the clauses that use only variables of `clause`, and notes each variable's place in it.
  void collect_inside(std::uint32_t clause) {
    const auto literals = problem_.clauses[clause];
    for (std::uint32_t i = 0; i < literals.size(); ++i) place_[literals[i].variable()] = i;
    inside_.clear();
    const auto is_outside = [&](Literal literal) { return place_[literal.variable()] == absent; };
    for (const Literal literal : literals) {
      for (const Literal side : {literal, ~literal}) {
        if (occurs_[side.code].size() > max_scan) continue;
        for (const std::uint32_t other : occurs_[side.code]) {
          const auto candidate = problem_.clauses[other];
          if (candidate.size() > 4 && other != clause) continue;
          if (std::none_of(candidate.begin(), candidate.end(), is_outside))
            inside_.push_back(other);
        }
      }
    }
    std::sort(inside_.begin(), inside_.end());
    inside_.erase(std::unique(inside_.begin(), inside_.end()), inside_.end());
  }

  // Whether `other` is a binary clause that forbids two literals of `clause` from both being true.
  [[nodiscard]] bool excludes(std::uint32_t other, std::span<const Literal> clause) const {
    const auto pair = problem_.clauses[other];
    return pair.size() == 2 && clause[place_[pair[0].variable()]] == ~pair[0] &&
           clause[place_[pair[1].variable()]] == ~pair[1];
  }

  void try_group(std::uint32_t clause) {
    const auto literals = problem_.clauses[clause];
    const std::size_t size = literals.size();
    if (inside_.size() < size * (size - 1) / 2) return;
    for (const Literal literal : literals) {
      if (found_.roles[literal.variable()] != Gadgets::Role::input) return;
    }
    std::vector<std::uint32_t> own{clause};
    std::vector<std::uint8_t> seen(size * size);
    for (const std::uint32_t other : inside_) {
      if (!excludes(other, literals)) continue;
      const auto pair = problem_.clauses[other];
      const std::size_t cell = place_[pair[0].variable()] * size + place_[pair[1].variable()];
      if (std::exchange(seen[cell], 1) == 0) own.push_back(other);
    }
    if (own.size() <= size * (size - 1) / 2) return;
    found_.groups.add(literals);
    for (const Literal literal : literals) found_.roles[literal.variable()] = Gadgets::Role::member;
    for (const std::uint32_t other : own) found_.hard[other] = 1;
  }

  // Of the variables that the clauses inside define, the least read becomes the output.
  void try_gates(std::uint32_t clause) {
    const auto literals = problem_.clauses[clause];
    if (inside_.size() < literals.size()) return;
    std::vector<std::uint32_t> best;
    Variable output = 0;
    for (const Literal literal : literals) {
      const Variable variable = literal.variable();
      if (found_.roles[variable] != Gadgets::Role::input ||
          problem_.weight(literal) != problem_.weight(~literal) ||
          (!best.empty() && found_.readers[variable].size() > found_.readers[output].size())) {
        continue;
      }
      if (!is_function(variable) || !keeps_order(variable)) continue;
      best.assign(matcher_.gate().begin(), matcher_.gate().end());
      output = variable;
    }
    if (best.empty()) return;
    for (const Literal literal : literals) {
      if (literal.variable() == output) continue;
      found_.readers[literal.variable()].push_back(
          static_cast<std::uint32_t>(found_.outputs.size()));
    }
    found_.roles[output] = Gadgets::Role::output;
    found_.outputs.push_back(output);
    found_.gates.add(best);
    for (const std::uint32_t own : best) found_.hard[own] = 1;
  }

  // Whether clauses inside define `output`, and never force it both ways.
  bool is_function(Variable output) {
    const auto holds = [&](std::uint32_t index, Literal literal) {
      return std::binary_search(problem_.clauses[index].begin(), problem_.clauses[index].end(),
                                literal);
    };
    const Literal up = Literal::of(output);
    usable_.clear();
    for (const Literal side : {up, ~up}) {
      if (occurs_[side.code].size() > max_scan) continue;
      for (const std::uint32_t index : occurs_[side.code]) {
        if (found_.hard[index] == 0 && std::binary_search(inside_.begin(), inside_.end(), index))
          usable_.push_back(index);
      }
    }
    if (!matcher_.find(output, usable_)) return false;
    for (const std::uint32_t one : matcher_.gate()) {
      const auto first = problem_.clauses[one];
      for (const std::uint32_t other : matcher_.gate()) {
        const auto clashes = [&](Literal literal) {
          return literal != up && holds(other, ~literal);
        };
        if (holds(one, up) && holds(other, ~up) &&
            std::none_of(first.begin(), first.end(), clashes))
          return false;
      }
    }
    return true;
  }

  // Whether the outputs that follow `variable` are few, and none is in the clause at hand.
  [[nodiscard]] bool keeps_order(Variable variable) const {
    std::vector<Variable> cone{variable};
    for (std::size_t next = 0; next < cone.size(); ++next) {
      for (const std::uint32_t gate : found_.readers[cone[next]]) {
        const Variable output = found_.outputs[gate];
        if (place_[output] != absent || cone.size() > max_cone) return false;
        if (std::find(cone.begin(), cone.end(), output) == cone.end()) cone.push_back(output);
      }
    }
    return true;
  }

  const Problem& problem_;
  const FlatLists<std::uint32_t>& occurs_;
  Meter meter_;
  GateMatcher matcher_;
  std::vector<std::uint32_t> usable_;
  std::vector<std::uint32_t> place_;
  std::vector<std::uint32_t> inside_;
  Gadgets found_;
};

/// A quick test that spares large unstructured formulas the search. A gadget has a binary clause,
/// or else a short clause over the same variables as another, which a hash table notices.
inline bool may_have_gadgets(const Problem& problem, const Watch& watch) {
  std::vector<std::uint32_t> table;
  std::size_t repeats = 0;
  for (std::size_t index = 0; index < problem.clauses.size(); ++index) {
    watch.poll_at(index);
    const auto clause = problem.clauses[index];
    if (clause.size() == 2) return true;
    if (clause.size() > 4) continue;
    table.resize(2 * problem.clauses.size());
    std::uint64_t hash = 0;
    for (const Literal literal : clause) hash = scramble(hash + literal.variable() + 1);
    const auto mark = static_cast<std::uint32_t>(hash >> 32U);
    if (std::exchange(table[hash % table.size()], mark) == mark) ++repeats;
  }
  return repeats >= 3;
}

}  // namespace lllsat::detail
