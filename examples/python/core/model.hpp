#pragma once

// Models. Python keeps its own expressions, and builds the library's from them node by node.

#include <pybind11/numpy.h>

#include <cstddef>
#include <cstdint>
#include <limits>
#include <lllsat/lllsat.hpp>
#include <map>
#include <memory>
#include <span>
#include <string>
#include <tuple>
#include <variant>
#include <vector>

#include "formula_state.hpp"

namespace binding {

namespace nodes = lllsat::detail::nodes;
using lllsat::BoolExpr;
using lllsat::IntExpr;
using lllsat::Model;
using lllsat::detail::BigInt;
using lllsat::detail::NodeRef;
using lllsat::detail::Unknown;
using lllsat::detail::Worded;

template <class Number>
using Array = py::array_t<Number, py::array::c_style | py::array::forcecast>;
template <class Number>
std::span<const Number> span_of(const Array<Number>& array) {
  return {array.data(), static_cast<std::size_t>(array.size())};
}

inline BigInt big_of(const py::int_& number) {
  BigInt size = 0;
  for (const char digit : number.attr("__str__")().cast<std::string>()) {
    if (digit != '-') size = size * 10 + (digit - '0');
  }
  return number < py::int_{0} ? -size : size;
}

inline py::int_ int_of(const BigInt& number) { return py::str{number.to_string()}; }

inline Worded combined(const std::string& operation, const std::vector<Worded>& operands,
                       const std::string& text) {
  using Kind = nodes::Kind;
  using All = const std::vector<NodeRef>&;
  static const std::map<std::string, NodeRef (*)(All)> operations{
      {"+", [](All x) { return nodes::add(x[0], x[1]); }},
      {"-", [](All x) { return nodes::subtract(x[0], x[1]); }},
      {"*", [](All x) { return nodes::multiply(x[0], x[1]); }},
      {"//", [](All x) { return nodes::floor_quotient(x[0], x[1]->low); }},
      {"%", [](All x) { return nodes::floor_remainder(x[0], x[1]->low); }},
      {"&", [](All x) { return nodes::bitwise(Kind::bit_and, x[0], x[1]); }},
      {"|", [](All x) { return nodes::bitwise(Kind::bit_or, x[0], x[1]); }},
      {"^", [](All x) { return nodes::bitwise(Kind::bit_xor, x[0], x[1]); }},
      {"<=", [](All x) { return nodes::at_most(x[0], x[1]); }},
      {"==", [](All x) { return nodes::equal(x[0], x[1]); }},
      {"not", [](All x) { return nodes::negate(x[0]); }},
      {"and", [](All x) { return nodes::both(x[0], x[1]); }},
      {"or", [](All x) { return nodes::either(x[0], x[1]); }},
      {"abs", [](All x) { return abs_of(IntExpr{Worded{x[0], ""}}).internals().node; }},
      {"min", [](All x) { return nodes::smaller(x[0], x[1]); }},
      {"max", [](All x) { return nodes::larger(x[0], x[1]); }},
      {"sum", [](All x) { return nodes::gather(Kind::sum, x); }},
      {"all", [](All x) { return nodes::gather(Kind::conjunction, x); }},
      {"all_different", [](All x) { return nodes::all_different(x); }},
      {"lookup", [](All x) { return nodes::select(x[0], {x.begin() + 1, x.end()}); }},
  };
  return {operations.at(operation)(lllsat::detail::nodes_of(operands)), text};
}

/// All that reading a variable takes: its name, its bounds, its literals and whether it is listed.
using Layout = std::tuple<std::string, py::int_, py::int_, Literals, bool>;

inline Layout layout_of(const Worded& variable) {
  const auto& [node, name, binding] = variable;
  return {name, int_of(node->low), int_of(node->high),
          node->variable ? node->variable->literals : Literals{},
          node->variable && node->variable->is_listed};
}

inline Worded variable_of(const Layout& layout) {
  const auto& [name, low, high, literals, is_listed] = layout;
  return {variable_node(std::make_shared<const Unknown>(
              Unknown{name, 0, big_of(low), big_of(high), literals, is_listed})),
          name};
}

/// An array of 64-bit numbers if the expression's bounds allow, and otherwise a list.
inline py::object values_in(const Worded& expression, const Array<int>& variables,
                            const Array<std::uint64_t>& words) {
  lllsat::detail::Evaluator evaluate{*expression.node};
  const auto rows = static_cast<std::size_t>(words.shape(0));
  const auto width = static_cast<std::size_t>(words.shape(1));
  const auto value = [&](std::size_t row) {
    const lllsat::SampleView sample{span_of(variables), span_of(words).subspan(row * width, width)};
    return evaluate([&](const Unknown& variable) { return variable.value_in(sample); });
  };
  const auto fits = [&]<class Number>(Number /*kind*/) {
    return expression.node->low >= std::numeric_limits<Number>::min() &&
           expression.node->high <= std::numeric_limits<Number>::max();
  };
  const auto column = [&]<class Number>(Number /*kind*/) {
    py::array_t<Number> values(words.shape(0));
    for (std::size_t row = 0; row < rows; ++row)
      *values.mutable_data(row) = static_cast<Number>(value(row).to_int64());
    return values;
  };
  if (fits(std::int64_t{})) return column(std::int64_t{});
  if (fits(std::uint64_t{})) return column(std::uint64_t{});
  return each_of(rows, [&](std::size_t row) { return int_of(value(row)); });
}

/// `chances` gives some variables' chances of true and of false.
inline double chance_of(const Worded& condition,
                        const std::map<int, std::pair<double, double>>& chances) {
  lllsat::MarginalsResult result;
  result.status = lllsat::Status::answered;
  for (const auto& [variable, both] : chances) {
    result.marginals.push_back({variable});
    result.chances.push_back({both.first, both.second});
  }
  return probability_of(BoolExpr{condition}, result);
}

inline void add_model(py::module_& module) {
  py::class_<Worded>(module, "Node")
      .def_static("constant",
                  [](const py::int_& number) { return lllsat::detail::number(big_of(number)); })
      .def_static("variable", &variable_of)
      .def_static("combined", &combined)
      .def("layout", &layout_of)
      .def("literals", &lllsat::detail::literals_for)
      .def("values", &values_in)
      .def("chance", &chance_of);

  using Bound = std::variant<std::int64_t, std::uint64_t>;
  using Ranges = std::vector<std::tuple<std::int64_t, std::int64_t, double>>;
  py::class_<Model>(module, "Model")
      .def(py::init<>())
      .def("copy", [](const Model& model) { return model; })
      .def("formula", [](const Model& model) { return model.formula(); })
      .def("integer",
           [](Model& model, const std::string& name, const Bound& low, const Bound& high) {
             const auto add = [&](auto from, auto to) { return model.integer(name, from, to); };
             return std::visit(add, low, high).internals();
           })
      .def("choice",
           [](Model& model, const std::string& name, const std::vector<std::string>& words) {
             return model.choice(name, words).internals();
           })
      .def("define",
           [](Model& model, const Worded& value, const std::string& name) {
             return model.define(name, IntExpr{value}).internals();
           })
      .def("require", [](Model& model, const Worded& condition,
                         const std::string& label) { model.require(BoolExpr{condition}, label); })
      .def("weigh", [](Model& model, const Worded& condition,
                       double factor) { model.weigh(BoolExpr{condition}, factor); })
      .def("prefer", [](Model& model, const Worded& condition,
                        double weight) { model.prefer(BoolExpr{condition}, weight); })
      .def("distribute",
           [](Model& model, const Worded& x, const Ranges& triples) {
             std::vector<lllsat::WeightedRange> ranges;
             for (const auto& [low, high, weight] : triples) ranges.push_back({low, high, weight});
             model.distribute(IntExpr{x}, ranges);
           })
      .def("stages", [](const Model& model, const std::vector<std::vector<Worded>>& lists) {
        return model.internals().stages(lists);
      });
}

}  // namespace binding
