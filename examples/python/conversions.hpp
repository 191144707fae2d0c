#pragma once

// Between the library's types and Python's. All of it needs the interpreter lock.

#include <pybind11/numpy.h>
#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

#include <cstddef>
#include <cstdint>
#include <lllsat/gmp.hpp>
#include <lllsat/lllsat.hpp>
#include <string>
#include <type_traits>
#include <vector>

namespace binding {

namespace py = pybind11;

/// The one of an enumeration's values from `first` to `last` that has this name.
template <class Choice>
Choice choice(py::handle word, Choice first, Choice last) {
  const auto name = word.cast<std::string>();
  for (auto number = static_cast<int>(first); number <= static_cast<int>(last); ++number) {
    if (to_string(static_cast<Choice>(number)) == name) return static_cast<Choice>(number);
  }
  throw py::value_error("there is no such choice as '" + name + "'");
}

inline lllsat::Options options_from(const py::kwargs& keywords) {
  lllsat::Options options;
  py::dict left = keywords.attr("copy")();
  const auto take = [&]<class Field>(const char* name, Field& field) {
    if (!left.contains(name)) return;
    try {
      field = left.attr("pop")(name).template cast<Field>();
    } catch (const py::cast_error&) {
      throw py::type_error(std::string{name} + " is of the wrong type, or out of its range");
    }
  };
  take("epsilon", options.epsilon);
  take("delta", options.delta);
  take("seed", options.seed);
  take("threads", options.threads);
  take("assumptions", options.assumptions);
  take("first_sample", options.first_sample);
  take("effort", options.effort);
  take("memory_limit", options.memory_limit);
  take("time_limit", options.time_limit);
  take("distinct", options.distinct);
  take("extend", options.extend);
  take("max_solutions", options.max_solutions);
  options.method = choice(left.attr("pop")("method", "auto"), lllsat::Method::automatic,
                          lllsat::Method::importance);
  options.require = choice(left.attr("pop")("require", "empirical"), lllsat::Guarantee::empirical,
                           lllsat::Guarantee::exact);
  if (!left.empty())
    throw py::type_error("unknown option " + py::repr(left.begin()->first).cast<std::string>());
  return options;
}

/// With no rounding: an int if `whole`, and else a Fraction.
inline py::object number(const lllsat::WideFloat& value, bool whole) {
  const py::object fraction = py::module_::import("fractions").attr("Fraction");
  const py::object scaled =
      fraction(value.mantissa()) * fraction(2).attr("__pow__")(value.exponent());
  return whole ? scaled.attr("__round__")() : scaled;
}

struct CountResult : lllsat::CountResultAs<mpz_class> {
  bool whole = false;  ///< whether the formula has no weights

  [[nodiscard]] py::object number(const lllsat::WideFloat& end) const {
    // Python limits decimal conversions to a few thousand digits.
    if (exact) return py::module_::import("builtins").attr("int")(exact->get_str(16), 16);
    return binding::number(end, whole);
  }
};

/// A row for each sample, and a column for each variable.
inline py::object table(const lllsat::SampleSet& samples) {
  const py::module_ numpy = py::module_::import("numpy");
  const py::array_t<std::uint64_t> words({samples.size(), samples.words_per_sample()},
                                         samples.words().data());
  const py::object bytes = words.attr("astype")("<u8", py::arg("copy") = false).attr("view")("u1");
  return numpy
      .attr("unpackbits")(bytes, py::arg("axis") = 1, py::arg("count") = samples.variables().size(),
                          py::arg("bitorder") = "little")
      .attr("view")("?");
}

struct SampleResult : lllsat::Outcome {
  explicit SampleResult(const lllsat::SampleResult& result)
      : Outcome(result),
        variables(py::array_t<int>(std::ssize(result.samples.variables()),
                                   result.samples.variables().data())),
        samples(table(result.samples)),
        total_variation(result.total_variation),
        exhausted(result.exhausted) {}

  py::object variables;
  py::object samples;
  double total_variation;
  bool exhausted;
};

/// One member of every marginal.
template <auto Member>
auto column(const lllsat::MarginalsResult& result) {
  py::array_t<std::remove_cvref_t<decltype(lllsat::Marginal{}.*Member)>> values(
      std::ssize(result.marginals));
  for (std::size_t i = 0; i < result.marginals.size(); ++i)
    values.mutable_at(i) = result.marginals[i].*Member;
  return values;
}

}  // namespace binding
