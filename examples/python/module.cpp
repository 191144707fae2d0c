// The Python module: the library's calls under the same names. docs/use-from-python.md is its
// manual.

#include <pybind11/stl/filesystem.h>

#include <chrono>
#include <filesystem>
#include <future>
#include <memory>
#include <mutex>
#include <utility>

#include "conversions.hpp"

namespace binding {
namespace {

using lllsat::Cnf;
using Literals = std::vector<int>;

/// Runs `call(stop)` on a thread of its own, without the interpreter lock. This thread meanwhile
/// looks for signals, so Ctrl-C stops the call and raises KeyboardInterrupt.
template <class Call>
auto interruptibly(Call call) {
  lllsat::StopSource source;
  auto result = std::async(std::launch::async, call, source.get_token());
  const auto is_done = [&] {
    const py::gil_scoped_release unlocked;
    return result.wait_for(std::chrono::milliseconds{50}) == std::future_status::ready;
  };
  while (!is_done()) {
    if (PyErr_CheckSignals() == 0) continue;
    source.request_stop();
    const py::error_already_set raised;
    while (!is_done()) {
    }
    throw py::error_already_set{raised};
  }
  return result.get();
}

/// A one-off call. It gets a copy of the formula, which another thread may go on changing.
template <class Call>
auto call_once(const Cnf& formula, lllsat::Options options, Call call) {
  return interruptibly([&, own = formula](const lllsat::StopToken& stop) {
    options.stop = stop;
    return call(own, options);
  });
}

/// A Sampler or a Counter, which serves one thread at a time.
template <class Prepared>
class Reusable {
 public:
  Reusable(const Cnf& formula, const py::kwargs& options)
      : whole(!formula.is_weighted()), prepared_(formula, options_from(options)) {}

  template <class Call>
  auto use(Call call) {
    return interruptibly([&](const lllsat::StopToken& stop) {
      const std::lock_guard lock{mutex_};
      prepared_.set_stop(stop);
      return call(prepared_);
    });
  }

  bool whole;

 private:
  Prepared prepared_;
  std::mutex mutex_;
};

void add_formula(py::module_& module) {
  py::class_<Cnf>(module, "Cnf")
      .def(py::init([](const std::vector<Literals>& clauses, int variables) {
             Cnf formula{variables};
             for (const Literals& clause : clauses) formula.add_clause(clause);
             return formula;
           }),
           py::arg("clauses") = py::tuple(), py::arg("variables") = 0)
      .def_property_readonly("variable_count", &Cnf::variable_count)
      .def_property_readonly("clause_count", &Cnf::clause_count)
      .def_property_readonly("projection", &Cnf::projection)
      .def(
          "add_clause", [](Cnf& formula, const Literals& list) { formula.add_clause(list); },
          py::arg("literals"))
      .def(
          "add_xor", [](Cnf& formula, const Literals& list) { formula.add_xor(list); },
          py::arg("literals"))
      .def(
          "add_at_most",
          [](Cnf& formula, int count, const Literals& list) { formula.add_at_most(count, list); },
          py::arg("count"), py::arg("literals"))
      .def(
          "add_at_least",
          [](Cnf& formula, int count, const Literals& list) { formula.add_at_least(count, list); },
          py::arg("count"), py::arg("literals"))
      .def(
          "add_exactly",
          [](Cnf& formula, int count, const Literals& list) { formula.add_exactly(count, list); },
          py::arg("count"), py::arg("literals"))
      .def(
          "set_weight",
          [](Cnf& formula, int literal, double weight) { formula.set_weight(literal, weight); },
          py::arg("literal"), py::arg("weight"))
      .def("set_projection", &Cnf::set_projection, py::arg("variables"))
      .def("set_name", &Cnf::set_name, py::arg("variable"), py::arg("name"))
      .def("name", &Cnf::name, py::arg("variable"))
      .def("variable_named", &Cnf::variable_named, py::arg("name"))
      .def("to_dimacs", [](const Cnf& formula) {
        std::string text;
        lllsat::write_dimacs(formula, [&](std::string_view bytes) { text += bytes; });
        return text;
      });
  py::implicitly_convertible<py::sequence, Cnf>();

  py::register_exception<lllsat::ReadError>(module, "ReadError", PyExc_ValueError);
  module.def(
      "read_dimacs",
      [](const std::filesystem::path& path) {
        return interruptibly([&](const lllsat::StopToken& stop) {
          return lllsat::read_dimacs(path, {.stop = stop});
        });
      },
      py::arg("path"));
  module.def(
      "parse_dimacs",
      [](const std::string& text) {
        return interruptibly([&](const lllsat::StopToken& stop) {
          return lllsat::parse_dimacs(text, {.stop = stop});
        });
      },
      py::arg("text"));
}

void add_results(py::module_& module) {
  using lllsat::Marginal;
  using lllsat::Outcome;
  py::class_<Outcome>(module, "Outcome")
      .def_property_readonly("status",
                             [](const Outcome& outcome) { return to_string(outcome.status); })
      .def_property_readonly("guarantee",
                             [](const Outcome& outcome) { return to_string(outcome.guarantee); })
      .def_readonly("reason", &Outcome::reason)
      .def_property_readonly("answered", &Outcome::answered);
  py::class_<SampleResult, Outcome>(module, "SampleResult")
      .def_readonly("variables", &SampleResult::variables)
      .def_readonly("samples", &SampleResult::samples)
      .def_readonly("total_variation", &SampleResult::total_variation)
      .def_readonly("exhausted", &SampleResult::exhausted);
  py::class_<CountResult, Outcome>(module, "CountResult")
      .def_property_readonly("value",
                             [](const CountResult& count) { return count.number(count.value); })
      .def_property_readonly("lower",
                             [](const CountResult& count) { return count.number(count.lower); })
      .def_property_readonly("upper",
                             [](const CountResult& count) { return count.number(count.upper); })
      .def_property_readonly("log10", [](const CountResult& count) { return count.value.log10(); })
      .def_readonly("confidence", &CountResult::confidence)
      .def_readonly("upper_confidence", &CountResult::upper_confidence);
  py::class_<lllsat::MarginalsResult, Outcome>(module, "MarginalsResult")
      .def_property_readonly("variables", &column<&Marginal::variable>)
      .def_property_readonly("probability", &column<&Marginal::probability>)
      .def_property_readonly("lower", &column<&Marginal::lower>)
      .def_property_readonly("upper", &column<&Marginal::upper>);
}

void add_calls(py::module_& module) {
  using lllsat::Options;
  module.def(
      "sample",
      [](const Cnf& formula, std::uint64_t samples, const py::kwargs& keywords) {
        Options options = options_from(keywords);
        options.samples = samples;
        return SampleResult{call_once(formula, options, [](const Cnf& own, const Options& set) {
          return lllsat::sample(own, set);
        })};
      },
      py::arg("formula"), py::arg("samples") = 1);
  module.def(
      "enumerate",
      [](const Cnf& formula, const py::kwargs& keywords) {
        return SampleResult{call_once(
            formula, options_from(keywords),
            [](const Cnf& own, const Options& set) { return lllsat::enumerate(own, set); })};
      },
      py::arg("formula"));
  module.def(
      "count",
      [](const Cnf& formula, const py::kwargs& keywords) {
        return call_once(formula, options_from(keywords), [](const Cnf& own, const Options& set) {
          return CountResult{lllsat::count_whole(own, set), !own.is_weighted()};
        });
      },
      py::arg("formula"));
  module.def(
      "marginals",
      [](const Cnf& formula, const py::kwargs& keywords) {
        return call_once(formula, options_from(keywords), [](const Cnf& own, const Options& set) {
          return lllsat::marginals(own, set);
        });
      },
      py::arg("formula"));

  using Sampler = Reusable<lllsat::Sampler<>>;
  py::class_<Sampler>(module, "Sampler")
      .def(py::init<const Cnf&, const py::kwargs&>(), py::arg("formula"))
      .def(
          "draw",
          [](Sampler& self, std::uint64_t count, const Literals& assumptions) {
            return SampleResult{
                self.use([&](auto& sampler) { return sampler.draw(count, assumptions); })};
          },
          py::arg("count"), py::arg("assumptions") = py::tuple());
  using Counter = Reusable<lllsat::Counter<>>;
  py::class_<Counter>(module, "Counter")
      .def(py::init<const Cnf&, const py::kwargs&>(), py::arg("formula"))
      .def(
          "count",
          [](Counter& self, const Literals& assumptions) {
            return self.use([&](lllsat::Counter<>& counter) {
              return CountResult{counter.count_as<mpz_class>(assumptions), self.whole};
            });
          },
          py::arg("assumptions") = py::tuple());
}

}  // namespace
}  // namespace binding

PYBIND11_MODULE(_core,
                module) {  // NOLINT(*-identifier-naming, *-use-internal-linkage): Python's names
  binding::add_formula(module);
  binding::add_results(module);
  binding::add_calls(module);
}
