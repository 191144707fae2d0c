#pragma once

// The calls. Each gives the fields of a result of _results.py. No other thread may use its
// arguments meanwhile.

#include <pybind11/numpy.h>

#include <cstddef>
#include <cstdint>
#include <lllsat/gmp.hpp>
#include <lllsat/lllsat.hpp>
#include <memory>
#include <optional>
#include <string>
#include <variant>

#include "formula_state.hpp"
#include "interruptibly.hpp"

namespace binding {

using lllsat::Gibbs;
using lllsat::Options;
using lllsat::StopSource;
using lllsat::Uniform;

inline py::dict outcome_fields(const lllsat::Outcome& outcome) {
  py::dict fields;
  fields["status"] = to_string(outcome.status);
  fields["guarantee"] = to_string(outcome.guarantee);
  fields["reason"] = outcome.reason;
  return fields;
}

inline py::dict fields_of(const lllsat::SampleResult& result) {
  const lllsat::SampleSet& samples = result.samples;
  py::dict fields = outcome_fields(result);
  fields["variables"] =
      py::array_t<int>(std::ssize(samples.variables()), samples.variables().data());
  fields["_words"] = py::array_t<std::uint64_t>({samples.size(), samples.words_per_sample()},
                                                samples.words().data());
  fields["total_variation"] = result.total_variation;
  fields["exhausted"] = result.exhausted;
  return fields;
}

struct Count : lllsat::CountResultAs<mpz_class> {
  bool is_whole = false;
};

inline py::dict fields_of(const Count& result) {
  const auto pair = [](const lllsat::WideFloat& x) {
    return py::make_tuple(x.mantissa(), x.exponent());
  };
  py::dict fields = outcome_fields(result);
  fields["log10"] = result.value.log10();
  fields["confidence"] = result.confidence;
  fields["upper_confidence"] = result.upper_confidence;
  fields["_floats"] = py::make_tuple(pair(result.value), pair(result.lower), pair(result.upper));
  fields["_hexadecimal"] = result.exact ? result.exact->get_str(16) : "";
  fields["_is_whole"] = result.is_whole;
  return fields;
}

inline py::dict fields_of(const lllsat::MarginalsResult& result) {
  const auto column = [&](auto entry) {
    py::array_t<decltype(entry(0))> values(std::ssize(result.marginals));
    for (std::size_t i = 0; i < result.marginals.size(); ++i) *values.mutable_data(i) = entry(i);
    return values;
  };
  py::dict fields = outcome_fields(result);
  fields["variables"] = column([&](std::size_t i) { return result.marginals[i].variable; });
  fields["probability"] = column([&](std::size_t i) { return result.marginals[i].probability; });
  fields["lower"] = column([&](std::size_t i) { return result.marginals[i].lower; });
  fields["upper"] = column([&](std::size_t i) { return result.marginals[i].upper; });
  fields["_when_false"] =
      column([&](std::size_t i) { return result.chances[i].when_false.to_double(); });
  return fields;
}

/// A formula and all the settings of a call on it.
struct Question {
  const Cnf& formula;
  const lllsat::Model* model;  ///< that it comes from, or null
  std::optional<double> theta;
  Options options;

  template <class Call>
  [[nodiscard]] auto weighted(Call call) const {
    return theta ? call(Gibbs{*theta}) : call(Uniform{});
  }
  [[nodiscard]] bool is_whole() const { return !theta && !formula.is_weighted(); }

  template <class Call>
  py::dict answer(StopSource& stop, Call call) {
    options.stop = stop.get_token();
    return fields_of(interruptibly(stop, [&] {
      auto result = weighted(call);
      if (model != nullptr) lllsat::detail::explain(*model, options, result);
      return result;
    }));
  }
};

/// A Sampler or a Counter, under either weighting.
template <template <class, class, class> class Prepared>
class Reusable {
 public:
  explicit Reusable(const Question& question)
      : is_whole(question.is_whole()),
        prepared_(question.weighted([&]<class Weighting>(const Weighting& weighting) {
          return Either{std::in_place_type<Under<Weighting>>, question.formula, weighting,
                        question.options};
        })) {}

  template <class Call>
  py::dict use(StopSource& stop, Call call) {
    const auto stoppably = [&](auto& prepared) {
      prepared.set_stop(stop.get_token());
      return call(prepared);
    };
    return fields_of(interruptibly(stop, [&] { return std::visit(stoppably, prepared_); }));
  }

  bool is_whole;

 private:
  template <class Weighting>
  using Under = Prepared<lllsat::DefaultRng, Weighting, lllsat::routes::All>;
  using Either = std::variant<Under<Uniform>, Under<Gibbs>>;

  Either prepared_;
};

/// The one of an enumeration's values from `first` to `last` that has this name.
template <class Choice>
Choice choice(const std::string& option, const std::string& name, Choice first, Choice last) {
  std::string all;
  for (auto number = static_cast<int>(first); number <= static_cast<int>(last); ++number) {
    if (to_string(static_cast<Choice>(number)) == name) return static_cast<Choice>(number);
    (all += all.empty() ? "" : ", ") += to_string(static_cast<Choice>(number));
  }
  throw py::value_error(option + " is one of " + all + ", not '" + name + "'");
}

/// Python has checked the type and the range of each.
inline Options options_of(const py::dict& given) {
  Options options;
  const auto take = [&]<class Field>(const char* name, Field& field) {
    if (given.contains(name)) field = given[name].template cast<Field>();
  };
  take("samples", options.samples);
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
  take("stages", options.stages);
  std::string method = "auto";
  std::string require = "empirical";
  take("method", method);
  take("require", require);
  options.method = choice("method", method, lllsat::Method::automatic, lllsat::Method::bracket);
  options.require =
      choice("require", require, lllsat::Guarantee::empirical, lllsat::Guarantee::exact);
  return options;
}

inline void add_calls(py::module_& module) {
  py::class_<StopSource>(module, "Stop").def(py::init<>()).def("request", [](StopSource& stop) {
    stop.request_stop();
  });

  py::class_<Question>(module, "Question")
      .def(py::init([](const Cnf& formula, const lllsat::Model* model, std::optional<double> theta,
                       const py::dict& options) {
             return Question{formula, model, theta, options_of(options)};
           }),
           py::keep_alive<1, 2>(), py::keep_alive<1, 3>())
      .def("sample",
           [](Question& self, StopSource& stop) {
             return self.answer(stop, [&](const auto& weighting) {
               return lllsat::sample(self.formula, weighting, self.options);
             });
           })
      .def("enumerate",
           [](Question& self, StopSource& stop) {
             return self.answer(stop, [&](const auto& /*weighting*/) {
               return lllsat::enumerate(self.formula, self.options);
             });
           })
      .def("count",
           [](Question& self, StopSource& stop) {
             return self.answer(stop, [&](const auto& weighting) {
               return Count{count_whole(self.formula, weighting, self.options), self.is_whole()};
             });
           })
      .def("marginals",
           [](Question& self, StopSource& stop) {
             return self.answer(stop, [&](const auto& weighting) {
               return lllsat::marginals(self.formula, weighting, self.options);
             });
           })
      .def("conflict", [](Question& self, StopSource& stop) {
        self.options.stop = stop.get_token();
        return interruptibly(stop, [&] { return find_conflict(*self.model, self.options); });
      });

  using Sampler = Reusable<lllsat::Sampler>;
  py::class_<Sampler>(module, "Sampler")
      .def(py::init<const Question&>())
      .def("draw",
           [](Sampler& self, std::uint64_t count, const Literals& assumed, StopSource& stop) {
             return self.use(stop, [&](auto& sampler) { return sampler.draw(count, assumed); });
           });
  using Counter = Reusable<lllsat::Counter>;
  py::class_<Counter>(module, "Counter")
      .def(py::init<const Question&>())
      .def("count", [](Counter& self, const Literals& assumed, StopSource& stop) {
        return self.use(stop, [&](auto& counter) {
          return Count{counter.template count_as<mpz_class>(assumed), self.is_whole};
        });
      });
}

}  // namespace binding
