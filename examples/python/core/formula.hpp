#pragma once

// Formulas, and their text.

#include <lllsat/lllsat.hpp>
#include <map>
#include <string>
#include <string_view>
#include <vector>

#include "formula_state.hpp"
#include "interruptibly.hpp"

namespace binding {

template <void (*Write)(const Cnf&, const lllsat::ByteSink&)>
std::string text_of(const Cnf& formula) {
  std::string text;
  Write(formula, [&](std::string_view bytes) { text += bytes; });
  return text;
}

/// Adds what `text` says to a formula: all of it, or else evidence. Returns the warnings, and the
/// error or nothing. Those quote the input, which may be in any encoding, so they are bytes.
inline py::tuple read_into(Cnf& formula, const py::buffer& text, const std::string& name,
                           bool is_evidence, lllsat::StopSource& stop) {
  const py::buffer_info bytes = text.request();
  const auto source = lllsat::detail::text_source(
      {static_cast<const char*>(bytes.ptr), static_cast<std::size_t>(bytes.size)});
  std::vector<std::string> notes;
  const auto keep = [&](const lllsat::ReadNote& note) {
    if (note.kind == lllsat::ReadNote::Kind::warning) notes.push_back(note.message);
  };
  const lllsat::ReadOptions options{.name = name, .note = keep, .stop = stop.get_token()};
  const std::string error = interruptibly(stop, [&]() -> std::string {
    try {
      if (is_evidence) lllsat::add_uai_evidence(formula, source, options);
      if (!is_evidence) formula = lllsat::read_dimacs(source, options);
    } catch (const lllsat::ReadError& failure) {
      return failure.what();
    }
    return {};
  });
  return py::make_tuple(each_of(notes.size(), [&](std::size_t i) { return py::bytes{notes[i]}; }),
                        py::bytes{error});
}

inline void add_formula(py::module_& module) {
  py::class_<Cnf>(module, "Cnf")
      .def(py::init<int>())
      .def("copy", [](const Cnf& formula) { return formula; })
      .def("state", &state_of)
      .def_static("restore", &formula_of)
      .def("read", &read_into)
      .def("variable_count", &Cnf::variable_count)
      .def("clause_count", &Cnf::clause_count)
      .def("soft_clause_count", &Cnf::soft_clause_count)
      .def("projection", &Cnf::projection)
      .def("categoricals", &categoricals_of)
      .def("add_clause", [](Cnf& formula, const Literals& list) { formula.add_clause(list); })
      .def("add_xor", [](Cnf& formula, const Literals& list) { formula.add_xor(list); })
      .def("add_at_most",
           [](Cnf& formula, int count, const Literals& list) { formula.add_at_most(count, list); })
      .def("add_at_least",
           [](Cnf& formula, int count, const Literals& list) { formula.add_at_least(count, list); })
      .def("add_linear", &add_linear)
      .def("add_soft_clause", [](Cnf& formula, const Literals& list,
                                 double weight) { formula.add_soft_clause(list, weight); })
      .def("add_table", &Cnf::add_table)
      .def("set_weight",
           [](Cnf& formula, int literal, double weight) { formula.set_weight(literal, weight); })
      .def("set_projection", &Cnf::set_projection)
      .def("set_name", &Cnf::set_name)
      .def("name", &Cnf::name)
      .def("raw_names",
           [](const Cnf& formula) {
             std::map<int, py::bytes> names;
             for (const auto& [variable, name] : formula.names()) names[variable] = name;
             return names;
           })
      .def("variable_named", &Cnf::variable_named)
      .def("to_dimacs", &text_of<lllsat::write_dimacs>)
      .def("to_opb", &text_of<lllsat::write_opb>);
}

}  // namespace binding
