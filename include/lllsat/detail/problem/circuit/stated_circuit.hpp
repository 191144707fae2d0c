#pragma once

// A circuit as a constraint of a formula. Alone, it is its own answer. Beside other constraints, or
// if its branches may overlap, it becomes clauses.

#include <array>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>
#include <utility>
#include <vector>

#include "lllsat/detail/problem/building.hpp"
#include "lllsat/detail/problem/circuit/branch.hpp"
#include "lllsat/detail/problem/truth.hpp"
#include "lllsat/formula/cnf.hpp"

namespace lllsat::detail {

struct StatedCircuit {
  CircuitNodes nodes;
  std::vector<Variable> variables;  ///< that it is smooth over, in increasing order
  bool is_deterministic = true;

  /// The lanes that satisfy it.
  [[nodiscard, gnu::noinline]] Word holds(std::span<const Word> values, const Watch& watch) const {
    std::vector<Word> truths(nodes.size());
    for (std::size_t node = 0; node < nodes.size(); ++node) {
      watch.poll_at(node);
      for_each_branch(nodes[node], [&](const Branch& branch) {
        Word all = Word::filled(true);
        for (const std::uint32_t code : branch.literals) all &= truth(values, Literal{code});
        for (const std::uint32_t child : branch.children) all &= truths[child];
        truths[node] |= all;
      });
    }
    return truths.empty() ? Word{} : truths.back();
  }

  /// Each gate is defined both ways, so no count changes.
  [[gnu::noinline, gnu::cold]] void encode(Problem& problem) const {
    const auto conjunction = [&](std::vector<Literal> inputs) {
      if (inputs.size() == 1) return inputs[0];
      const Literal output = Literal::of(add_variable(problem));
      for (Literal& input : inputs) {
        problem.clauses.add(std::array{input, ~output});
        input = ~input;
      }
      inputs.push_back(output);
      if (normalise(inputs)) problem.clauses.add(inputs);
      return output;
    };
    std::vector<Literal> outputs;
    for (std::size_t node = 0; node < nodes.size(); ++node) {
      std::vector<Literal> failures;
      for_each_branch(nodes[node], [&](const Branch& branch) {
        std::vector<Literal> inputs;
        for (const std::uint32_t code : branch.literals) inputs.push_back({code});
        for (const std::uint32_t child : branch.children) inputs.push_back(outputs[child]);
        failures.push_back(~conjunction(std::move(inputs)));
      });
      outputs.push_back(~conjunction(std::move(failures)));
    }
    if (!outputs.empty()) problem.clauses.push(outputs.back());
    problem.clauses.close();
  }
};

/// `formula` has the circuit's variables.
inline void state_circuit(Cnf& formula, StatedCircuit circuit) {
  formula.hold_circuit({std::make_shared<const StatedCircuit>(std::move(circuit)),
                        [](const StatedCircuit& held, Problem& problem) { held.encode(problem); }});
}

}  // namespace lllsat::detail
