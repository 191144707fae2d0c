#pragma once

// A circuit of another compiler, as gates of any width. It is checked and smoothed on its way to
// the library's own nodes.

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <span>
#include <utility>
#include <vector>

#include "lllsat/detail/problem/circuit/builder.hpp"
#include "lllsat/detail/problem/circuit/stated_circuit.hpp"
#include "lllsat/detail/support/buffer.hpp"
#include "lllsat/detail/text/scanner.hpp"

namespace lllsat::detail {

class NnfGraph {
 public:
  enum class Gate : std::uint8_t { conjunction, disjunction, never };
  /// An input of a gate is twice the number of an earlier gate, or twice a literal's code plus 1.
  using Input = std::uint32_t;
  static Input input_of(int literal) { return 2 * Literal::from_dimacs(literal).code + 1; }

  explicit NnfGraph(Scanner& scanner) : scanner_(scanner) {}

  /// Returns it as an input. `line` is for messages.
  Input add(Gate gate, std::span<const Input> inputs, std::uint64_t line) {
    std::size_t live = 0;
    for (const Input input : inputs) live += is_never(input) ? 0U : 1U;
    const bool is_false = gate == Gate::conjunction ? live < inputs.size() : live == 0;
    for (const Input input : inputs) {
      if (!is_false && !is_never(input)) inputs_.push(input);
    }
    inputs_.close();
    gates_.push_back(is_false ? Gate::never : gate);
    lines_.push_back(line);
    return static_cast<Input>(2 * (gates_.size() - 1));
  }

  /// Throws unless the gates under `root` are decomposable.
  LLLSAT_COLD StatedCircuit circuit(Input root, bool is_said_to_be_deterministic) {
    const Input top = add(Gate::conjunction, {&root, 1}, 0);
    if (is_never(top)) return {};
    StatedCircuit result;
    result.variables = count_uses();
    find_gaps(result.variables);
    marks_.resize(result.variables.empty() ? 0 : 2 * (std::size_t{result.variables.back()} + 1));
    for (std::size_t gate = 0; gate < gates_.size() && !is_said_to_be_deterministic; ++gate) {
      if (uses_[gate] != 0 && gates_[gate] == Gate::disjunction && !is_decision(inputs_[gate])) {
        result.is_deterministic = false;
        break;
      }
    }
    result.nodes = build();
    return result;
  }

 private:
  [[nodiscard]] bool is_never(Input input) const {
    return input % 2 == 0 && gates_[input / 2] == Gate::never;
  }
  [[nodiscard]] bool is_conjunction(Input input) const {
    return input % 2 == 0 &&
           (gates_[input / 2] == Gate::conjunction || inputs_[input / 2].size() == 1);
  }
  [[nodiscard]] std::uint32_t place_of(const Input& input) const {
    return static_cast<std::uint32_t>(&input - inputs_.items().data());
  }

  // Returns the variables that the root reaches.
  std::vector<Variable> count_uses() {
    uses_.resize(gates_.size());
    uses_.back() = 1;
    std::vector<std::uint8_t> is_used;
    for (std::size_t gate = gates_.size(); gate-- > 0;) {
      if (uses_[gate] == 0) continue;
      for (const Input input : inputs_[gate]) {
        if (input % 2 == 1 && input / 4 >= is_used.size()) is_used.resize(input / 4 + 1);
        input % 2 == 0 ? ++uses_[input / 2] : is_used[input / 4] = 1;
      }
    }
    std::vector<Variable> variables;
    for (Variable variable = 0; variable < is_used.size(); ++variable) {
      if (is_used[variable] != 0) variables.push_back(variable);
    }
    return variables;
  }

  // Which of 512 variables each input has.
  struct Window {
    std::span<const Variable> variables;
    std::span<const std::uint32_t> ranks;  // by variable: its place among all
    std::size_t first = 0;
    Buffer<Word> sets;                  // by gate, if it has any
    std::vector<std::uint8_t> has_any;  // by gate

    [[nodiscard]] bool lacks(Input input) const {
      return input % 2 == 0 ? has_any[input / 2] == 0 : ranks[input / 4] - first >= lane_count;
    }
    [[nodiscard]] Word set_of(Input input) const {
      Word set{};
      if (lacks(input)) return set;
      if (input % 2 == 0) return sets[input / 2];
      set.set(ranks[input / 4] - first, true);
      return set;
    }
    [[nodiscard]] Variable first_of(const Word& set) const {
      return variables[first + set.first()];
    }
  };

  // An input of a disjunction has a gap for each variable that only other inputs have.
  void find_gaps(std::span<const Variable> variables) {
    std::vector<std::uint32_t> ranks(variables.empty() ? 0 : variables.back() + 1);
    for (std::uint32_t rank = 0; rank < variables.size(); ++rank) ranks[variables[rank]] = rank;
    Window window{variables, ranks, 0, Buffer<Word>{gates_.size()},
                  std::vector<std::uint8_t>(gates_.size())};
    for (; window.first < variables.size(); window.first += lane_count) {
      for (std::size_t gate = 0; gate < gates_.size(); ++gate) {
        if (gate % 4096 == 0) scanner_.poll();
        if (uses_[gate] != 0) find_gaps(gate, window);
      }
    }
    std::sort(gaps_.begin(), gaps_.end());
  }

  void find_gaps(std::size_t gate, Window& window) {
    const bool is_product = gates_[gate] == Gate::conjunction;
    window.has_any[gate] = 0;
    Word all{};
    for (const Input input : inputs_[gate]) {
      if (window.lacks(input)) continue;
      const Word own = window.set_of(input);
      if (is_product && (all & own).any()) {
        scanner_.fail_at(lines_[gate], {"the circuit is not decomposable: two inputs of this "
                                        "conjunction share variable ",
                                        window.first_of(all & own) + 1});
      }
      all |= own;
      window.has_any[gate] = 1;
    }
    if (window.has_any[gate] == 0) return;
    window.sets[gate] = all;
    if (is_product) return;
    for (const Input& input : inputs_[gate]) {
      for (Word gap = all ^ window.set_of(input); gap.any(); gap.set(gap.first(), false)) {
        scanner_.charge(1);
        gaps_.emplace_back(place_of(input), window.first_of(gap));
      }
    }
  }

  // Whether every two of the inputs have opposite literals among their conjuncts.
  bool is_decision(std::span<const Input> inputs) {
    constexpr std::size_t widest = 256;  // the pairs are too many beyond
    for (std::size_t i = 1; i < inputs.size(); ++i) {
      for (std::size_t j = 0; j < i; ++j) {
        if (i > widest || !clash(inputs[i], inputs[j])) return false;
      }
    }
    return true;
  }

  // Goes down both by turns, since the literals nearly always stand at the top.
  bool clash(Input one, Input other) {
    stamp_ += 2;
    queue_.assign({{one, stamp_}, {other, stamp_ + 1}});
    for (std::size_t next = 0; next < queue_.size(); ++next) {
      const auto [input, side] = queue_[next];
      if (input % 2 == 1) {
        if (marks_[(input / 2) ^ 1U] == (side ^ 1U)) return true;
        marks_[input / 2] = side;
      } else if (is_conjunction(input)) {
        // Only conjunctions with no variable can come up twice, and a few gates can nest many.
        if (queue_.size() > 2 * inputs_.items().size()) return false;
        for (const Input below : inputs_[input / 2]) queue_.emplace_back(below, side);
      }
    }
    return false;
  }

  // A conjunction that has one user is spelt out there.
  void gather(Input start, const CircuitBuilder& builder, Product& product) {
    product.clear();
    for (pending_.assign(1, start); !pending_.empty();) {
      const Input input = pending_.back();
      pending_.pop_back();
      if (input % 2 == 1) {
        product.literals.push_back(input / 2);
      } else if (is_conjunction(input) && (uses_[input / 2] == 1 || nodes_.size() == input / 2)) {
        pending_.insert(pending_.end(), inputs_[input / 2].rbegin(), inputs_[input / 2].rend());
      } else {
        builder.include(nodes_[input / 2], product);
      }
    }
  }

  CircuitNodes build() {
    CircuitBuilder builder;
    Product first;
    Product second;
    auto gap = gaps_.begin();
    const auto smoothed = [&](const Input& input, Product& product) {
      gather(input, builder, product);
      for (; gap != gaps_.end() && gap->first == place_of(input); ++gap)
        product.free.push_back(gap->second);
    };
    for (Input gate = 0; gate < gates_.size(); ++gate) {
      if (gate % 4096 == 0) scanner_.poll();
      const std::span<const Input> inputs = inputs_[gate];
      std::uint32_t node = CircuitBuilder::never;
      if (uses_[gate] > 1 && is_conjunction(2 * gate)) {
        gather(2 * gate, builder, first);
        node = builder.add(first);
      }
      for (std::size_t i = 1; uses_[gate] != 0 && !is_conjunction(2 * gate) && i < inputs.size();
           ++i) {
        first.clear();
        i == 1 ? smoothed(inputs[0], first) : builder.include(node, first);
        smoothed(inputs[i], second);
        node = builder.add(first, second);
      }
      nodes_.push_back(node);
    }
    gather(static_cast<Input>(2 * (gates_.size() - 1)), builder, first);
    return std::move(builder).finish(first, {});
  }

  Scanner& scanner_;
  std::vector<Gate> gates_;
  FlatLists<Input> inputs_;
  std::vector<std::uint64_t> lines_;
  std::vector<std::uint32_t> uses_;                       // 0 if the root does not reach it
  std::vector<std::pair<std::uint32_t, Variable>> gaps_;  // by the place of an input
  std::vector<std::uint32_t> nodes_;                      // by gate
  std::vector<Input> pending_;
  std::vector<std::uint64_t> marks_;  // by literal code: the side on which `clash` last met it
  std::vector<std::pair<Input, std::uint64_t>> queue_;
  std::uint64_t stamp_ = 0;
};

}  // namespace lllsat::detail
