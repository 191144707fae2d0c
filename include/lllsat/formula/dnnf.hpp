#pragma once

#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <stdexcept>
#include <utility>
#include <vector>

#include "lllsat/detail/problem/circuit/stated_circuit.hpp"
#include "lllsat/formula/cnf.hpp"
#include "lllsat/policy/semiring.hpp"

namespace lllsat {

/// The value of a Dnnf, and its derivative by each literal's weight.
template <class Value>
struct DnnfDerivatives {
  Value value;                    ///< as from `Dnnf::evaluate`
  std::vector<Value> by_literal;  ///< for 1, -1, 2, -2 and so on

  /// The sum, over the solutions that have `literal`, of the product of their other weights. Throws
  /// std::out_of_range if the formula has no such variable.
  [[nodiscard]] Value operator[](int literal) const {
    return by_literal.at(detail::Literal::from_dimacs(literal).code);
  }
};

/// A smooth, deterministic, decomposable circuit in negation normal form, as `compile` makes it.
/// It does not depend on the formula's weights.
class Dnnf {
 public:
  /// For `compile`.
  Dnnf(Cnf formula, detail::StatedCircuit circuit) : formula_(std::move(formula)) {
    for (const detail::Variable variable : circuit.variables)
      variables_.push_back(detail::Literal::of(variable).to_dimacs());
    detail::state_circuit(formula_, std::move(circuit));
  }

  /// Those of a sample, and any with weights that they determine, in increasing order.
  [[nodiscard]] const std::vector<int>& variables() const { return variables_; }
  /// The circuit with the formula's weights and names, for any call. Those do not search again.
  [[nodiscard]] const Cnf& formula() const { return formula_; }
  [[nodiscard]] std::size_t size() const { return nodes().size(); }  ///< its decisions and products
  /// For the library.
  [[nodiscard]] const detail::CircuitNodes& nodes() const {
    return formula_.held_circuit().circuit->nodes;
  }

  /// The sum over the solutions of the product of `weight(literal)` over their true literals, in
  /// one pass. The formula's own weights and multiplier play no part.
  template <Semiring S, class Weight>
  [[nodiscard]] auto evaluate(const S& semiring, Weight&& weight) const {
    return Pass<S>{*this, semiring, weight}.total();
  }

  /// The same, and a second pass for the derivatives. It needs no division or subtraction.
  template <Semiring S, class Weight>
  [[nodiscard]] auto differentiate(const S& semiring, Weight&& weight) const {
    return Pass<S>{*this, semiring, weight}.derivatives();
  }

 private:
  // The factors of a branch are places in one table: literals, then free variables, then nodes.
  template <class S>
  class Pass {
    using Value = decltype(std::declval<const S&>().zero());

   public:
    template <class Weight>
    Pass(const Dnnf& circuit, const S& semiring, Weight& weight)
        : nodes_(circuit.nodes()),
          ring_(semiring),
          variables_(static_cast<std::size_t>(circuit.formula_.variable_count())),
          values_(3 * variables_ + nodes_.size(), ring_.zero()) {
      for (const int variable : circuit.variables_) {
        const auto index = static_cast<std::size_t>(variable - 1);
        values_[2 * index] = weight(variable);
        values_[2 * index + 1] = weight(-variable);
        values_[2 * variables_ + index] = ring_.add(values_[2 * index], values_[2 * index + 1]);
      }
      for (std::size_t node = 0; node < nodes_.size(); ++node) {
        detail::for_each_branch(nodes_[node], [&](const detail::Branch& branch) {
          Value product = ring_.one();
          for (const std::size_t place : places_of(branch))
            product = ring_.multiply(product, values_[place]);
          values_[3 * variables_ + node] = ring_.add(values_[3 * variables_ + node], product);
        });
      }
    }

    [[nodiscard]] Value total() const {
      return nodes_.empty() ? ring_.zero() : Value(values_.back());
    }

    DnnfDerivatives<Value> derivatives() {
      std::vector<Value> slopes(values_.size(), ring_.zero());
      if (!nodes_.empty()) slopes.back() = ring_.one();
      std::vector<Value> before;  // the node's slope, times the factors before each
      for (std::size_t node = nodes_.size(); node-- > 0;) {
        detail::for_each_branch(nodes_[node], [&](const detail::Branch& branch) {
          const std::vector<std::size_t>& places = places_of(branch);
          before.assign(1, slopes[3 * variables_ + node]);
          for (const std::size_t place : places)
            before.push_back(ring_.multiply(before.back(), values_[place]));
          Value after = ring_.one();
          for (std::size_t i = places.size(); i-- > 0;) {
            slopes[places[i]] = ring_.add(slopes[places[i]], ring_.multiply(before[i], after));
            after = ring_.multiply(after, values_[places[i]]);
          }
        });
      }
      std::vector<Value> by_literal;
      by_literal.reserve(2 * variables_);
      for (std::size_t code = 0; code < 2 * variables_; ++code)
        by_literal.push_back(ring_.add(slopes[code], slopes[2 * variables_ + code / 2]));
      return {total(), std::move(by_literal)};
    }

   private:
    const std::vector<std::size_t>& places_of(const detail::Branch& branch) {
      places_.assign(branch.literals.begin(), branch.literals.end());
      for (const detail::Variable free : branch.free) places_.push_back(2 * variables_ + free);
      for (const std::uint32_t child : branch.children) places_.push_back(3 * variables_ + child);
      return places_;
    }

    const detail::CircuitNodes& nodes_;
    const S& ring_;
    std::size_t variables_;
    std::vector<Value> values_;
    std::vector<std::size_t> places_;
  };

  Cnf formula_;
  std::vector<int> variables_;
};

}  // namespace lllsat
