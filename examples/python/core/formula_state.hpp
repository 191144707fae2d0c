#pragma once

// A formula as plain Python values, and back. Users' pickles hold these, so a key that is there
// must keep its meaning.

#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <lllsat/detail/problem/circuit/stated_circuit.hpp>
#include <lllsat/detail/text/decimal.hpp>
#include <lllsat/formula/cnf.hpp>
#include <map>
#include <optional>
#include <span>
#include <string>
#include <tuple>
#include <utility>
#include <vector>

namespace binding {

namespace py = pybind11;
using lllsat::Cnf;
using Literals = std::vector<int>;
using Lists = std::vector<Literals>;
using Words = std::vector<std::uint32_t>;

/// The terms, the two bounds and the condition.
using Linear =
    std::tuple<std::vector<std::pair<std::int64_t, int>>, std::int64_t, std::int64_t, int>;
/// The literal, the mantissa, the exponent, any digits that a file had, and whether it is 1 less
/// those.
using Weight = std::tuple<int, double, std::int64_t, std::optional<std::string>, bool>;
using Table = std::pair<Lists, std::vector<double>>;

inline void add_linear(Cnf& formula, const Linear& linear) {
  const auto& [terms, at_least, at_most, only_if] = linear;
  lllsat::LinearConstraint constraint{{}, at_least, at_most, only_if};
  for (const auto& [coefficient, literal] : terms)
    constraint.terms.push_back({coefficient, literal});
  formula.add_linear(std::move(constraint));
}

inline Literals list_of(std::span<const int> literals) {
  return {literals.begin(), literals.end()};
}

template <class Item>
py::list each_of(std::size_t count, Item item) {
  py::list items;
  for (std::size_t i = 0; i < count; ++i) items.append(item(i));
  return items;
}

inline py::list categoricals_of(const Cnf& formula) {
  return each_of(formula.categorical_count(),
                 [&](std::size_t i) { return list_of(formula.categorical(i)); });
}

inline std::vector<Weight> weights_of(const Cnf& formula) {
  std::map<int, lllsat::WideFloat> all = formula.weights().entries();
  all[lllsat::detail::factor_key] = formula.factor();
  std::vector<Weight> weights;
  for (const auto& [literal, weight] : all) {
    const lllsat::detail::Numeral* const written = formula.written_weight(literal);
    weights.emplace_back(literal, weight.mantissa(), weight.exponent(),
                         written != nullptr ? std::optional{to_text(*written)} : std::nullopt,
                         written != nullptr && written->complement);
  }
  return weights;
}

inline void set_weight(Cnf& formula, const Weight& weight) {
  const auto& [literal, mantissa, exponent, digits, is_complement] = weight;
  const auto written = digits ? lllsat::detail::parse_weight(*digits) : std::nullopt;
  const lllsat::WideFloat value = mantissa * lllsat::WideFloat::power_of_two(exponent);
  if (written) {
    formula.set_written_weight(literal, is_complement ? complement(*written) : *written);
  } else if (literal == lllsat::detail::factor_key) {
    formula.set_factor(value);
  } else {
    formula.set_weight(literal, value);
  }
}

inline py::dict state_of(const Cnf& formula) {
  Literals clauses;
  for (std::size_t i = 0; i < formula.clause_count(); ++i) {
    clauses.insert(clauses.end(), formula.clause(i).begin(), formula.clause(i).end());
    clauses.push_back(0);
  }
  std::vector<Linear> linears;
  for (const auto& [terms, at_least, at_most, only_if] : formula.linear_constraints()) {
    auto& pairs = std::get<0>(linears.emplace_back(Linear{{}, at_least, at_most, only_if}));
    for (const auto& [coefficient, literal] : terms) pairs.emplace_back(coefficient, literal);
  }
  py::dict state;
  state["variables"] = formula.variable_count();
  state["categoricals"] = categoricals_of(formula);
  state["clauses"] = clauses;
  state["xors"] =
      each_of(formula.xor_count(), [&](std::size_t i) { return list_of(formula.xor_clause(i)); });
  state["cardinalities"] = each_of(formula.cardinality_count(), [&](std::size_t i) {
    return std::pair{formula.cardinality(i).at_least, list_of(formula.cardinality(i).literals)};
  });
  state["linears"] = linears;
  state["soft"] = each_of(formula.soft_clause_count(), [&](std::size_t i) {
    return std::pair{formula.soft_clause(i).weight, list_of(formula.soft_clause(i).literals)};
  });
  state["hard"] = formula.are_clauses_hard();
  state["tables"] = each_of(formula.tables().size(), [&](std::size_t i) {
    return Table{formula.tables()[i].axes, formula.tables()[i].weights};
  });
  state["auxiliary"] = formula.auxiliary();
  state["projection"] = formula.projection();
  state["determined"] = formula.determined();
  state["weights"] = weights_of(formula);
  state["multiplier"] = std::pair{formula.multiplier().digits, formula.multiplier().power_of_two};
  state["names"] = formula.names();
  std::map<int, std::string> imaginary;  // which only a file gives, so they have digits
  for (const auto& [literal, part] : formula.imaginary_parts()) imaginary[literal] = to_text(part);
  state["imaginary"] = imaginary;
  if (const auto& circuit = formula.held_circuit().circuit) {
    state["circuit"] =
        py::make_tuple(each_of(circuit->nodes.size(),
                               [&](std::size_t i) {
                                 return Words{circuit->nodes[i].begin(), circuit->nodes[i].end()};
                               }),
                       circuit->variables, circuit->is_deterministic);
  }
  return state;
}

/// Categorical variables come only from a file, and there before all else.
inline void restore_tables(Cnf& formula, const Lists& categoricals,
                           const std::vector<Table>& tables) {
  std::map<int, std::size_t> numbers;  // by the last literal
  for (const Literals& values : categoricals)
    numbers[values.back()] = formula.add_categorical(static_cast<int>(values.size()));
  for (const auto& [axes, weights] : tables) {
    Literals lasts;
    bool is_boolean = true;
    for (const Literals& axis : axes) {
      lasts.push_back(axis.back());
      is_boolean = is_boolean && axis.size() == 2;
    }
    if (is_boolean) {
      formula.add_table(lasts, weights);
      continue;
    }
    std::vector<std::size_t> variables;
    for (const int last : lasts) variables.push_back(numbers.at(last));
    formula.add_categorical_table(variables, weights);
  }
}

inline Cnf formula_of(const py::dict& state) {
  Cnf formula;
  restore_tables(formula, state["categoricals"].cast<Lists>(),
                 state["tables"].cast<std::vector<Table>>());
  formula.declare_variables(state["variables"].cast<int>());
  formula.add_clauses(state["clauses"].cast<Literals>());
  for (const Literals& each : state["xors"].cast<Lists>()) formula.add_xor(each);
  // The first are those of the categorical variables.
  const auto bounds = state["cardinalities"].cast<std::vector<std::pair<int, Literals>>>();
  for (std::size_t i = formula.cardinality_count(); i < bounds.size(); ++i)
    formula.add_at_least(bounds[i].first, bounds[i].second);
  for (const Linear& each : state["linears"].cast<std::vector<Linear>>()) add_linear(formula, each);
  for (const auto& [weight, each] : state["soft"].cast<std::vector<std::pair<double, Literals>>>())
    formula.add_soft_clause(each, weight);
  if (state["hard"].cast<bool>()) formula.keep_clauses_hard();
  formula.set_auxiliary(state["auxiliary"].cast<Literals>());
  if (!state["projection"].is_none()) formula.set_projection(state["projection"].cast<Literals>());
  formula.set_determined(state["determined"].cast<Literals>());
  for (const Weight& each : state["weights"].cast<std::vector<Weight>>()) set_weight(formula, each);
  const auto [digits, twos] = state["multiplier"].cast<std::pair<std::string, std::uint32_t>>();
  formula.set_multiplier({digits, twos});
  for (const auto& [variable, name] : state["names"].cast<std::map<int, std::string>>())
    formula.set_name(variable, name);
  for (const auto& [literal, text] : state["imaginary"].cast<std::map<int, std::string>>()) {
    if (const auto part = lllsat::detail::parse_weight(text))
      formula.set_imaginary_part(literal, *part);
  }
  if (state.contains("circuit")) {
    const auto [nodes, variables, is_deterministic] =
        state["circuit"].cast<std::tuple<std::vector<Words>, Words, bool>>();
    lllsat::detail::StatedCircuit circuit{{}, variables, is_deterministic};
    for (const Words& node : nodes) circuit.nodes.add(node);
    state_circuit(formula, std::move(circuit));
  }
  return formula;
}

}  // namespace binding
