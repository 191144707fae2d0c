#pragma once

// Checks the policies, and erases their types into a Job.

#include <concepts>
#include <memory>
#include <stdexcept>
#include <type_traits>
#include <utility>

#include "lllsat/core/stop.hpp"
#include "lllsat/detail/driver/answers/alike_streams.hpp"
#include "lllsat/detail/problem/job.hpp"
#include "lllsat/detail/problem/policy_checks.hpp"
#include "lllsat/detail/support/text.hpp"
#include "lllsat/route/list.hpp"

namespace lllsat::detail {

template <class Rng>
Streams one_stream(const Options& options) {
  if (options.first_sample != 0)
    throw std::invalid_argument("first_sample needs a generator with numbered streams");
  return Streams::shared(std::make_shared<Rng>());
}

template <class Rng>
Streams streams_of(const Options& options) {
  if constexpr (!Seedable<Rng>) {
    return one_stream<Rng>(options);
  } else {
    if constexpr (!std::same_as<Rng, DefaultRng>) {
      if (come_out_alike<Rng>(options.seed)) {
        // Parentheses fill in an aggregate's first member, whether or not that is its seed.
        if constexpr (std::is_aggregate_v<Rng> && !HasNumberedStreams<Rng> &&
                      std::is_default_constructible_v<Rng>)
          return one_stream<Rng>(options);
        throw std::invalid_argument(
            "the generator's streams come out alike; seed it from both the seed and the stream's "
            "number, or lend one instance to a Sampler or Counter");
      }
    }
    return Streams::seeded<Rng>(options.seed);
  }
}

template <class Weighting>
Job make_job(std::shared_ptr<const Cnf> formula, const Weighting& weighting, const Options& options,
             Streams streams) {
  validate(options);
  if (options.cluster.size > 1 && !streams.replayable()) {
    throw std::invalid_argument("a cluster needs a generator with numbered streams");
  }
  if constexpr (std::same_as<Weighting, LiteralWeights>) {
    for (const auto& entry : weighting.entries()) {
      if (entry.first > formula->variable_count() || entry.first < -formula->variable_count()) {
        fail<std::invalid_argument>(
            {"literal ", entry.first, " has a weight but is not in the formula"});
      }
    }
  }
  WeightTables tables = tabulate(*formula, weighting);
  Job job{std::move(formula), std::move(tables), options, std::move(streams)};
  job.check_assumptions(options.assumptions);
  return job;
}

/// What Sampler and Counter share: the policies' checks, construction, and the limits on a call.
template <class State, class Rng, class Weighting, class Routes>
class WithPolicies {
  using Generator = GeneratorOrDefault<Rng>;

 public:
  /// Keeps a copy of the formula; move it in to spare that. The first call prepares it.
  explicit WithPolicies(Cnf formula, const Options& options = {})
      : WithPolicies(std::move(formula), Weighting{}, options) {}
  WithPolicies(Cnf formula, const Weighting& weighting, const Options& options = {})
      : WithPolicies(std::move(formula), weighting, options, streams_of<Generator>(options)) {}

  /// Draws every bit from `generator`, which must outlive this, on one thread. The seed is unused.
  WithPolicies(Cnf formula, Generator& generator, const Weighting& weighting = {},
               const Options& options = {})
      : WithPolicies(
            std::move(formula), weighting, options,
            Streams::shared(std::shared_ptr<Generator>{std::shared_ptr<void>{}, &generator})) {}

  /// These replace the options of the same names for later calls.
  void set_stop(StopToken stop) { state_.job.options.stop = std::move(stop); }
  void set_time_limit(double seconds) {
    validate({.time_limit = seconds});
    state_.job.options.time_limit = seconds;
  }

 protected:
  State& state() { return state_; }
  [[nodiscard]] const State& state() const { return state_; }

 private:
  WithPolicies(Cnf&& formula, const Weighting& weighting, const Options& options, Streams streams)
      : state_(make_job(std::make_shared<const Cnf>(std::move(formula)), checked(weighting),
                        options, std::move(streams)),
               table_of<State::goal, Routes>()) {
    check_generator<Rng>();
  }

  State state_;
};

/// The job of a one-off call, which has no need to copy the formula.
template <class Rng, class Weighting>
Job one_off_job(const Cnf& formula, const Weighting& weighting, const Options& options) {
  check_generator<Rng>();
  return make_job({std::shared_ptr<void>{}, &formula}, checked(weighting), options,
                  streams_of<GeneratorOrDefault<Rng>>(options));
}

/// The same for a call that reads no weights, or reads them itself.
template <class Rng>
Job unweighted_job(const Cnf& formula, const Options& options) {
  check_generator<Rng>();
  validate(options);
  Job job{{std::shared_ptr<void>{}, &formula},
          {},
          options,
          streams_of<GeneratorOrDefault<Rng>>(options)};
  job.check_assumptions(options.assumptions);
  return job;
}

/// Keeps `sample(formula, options, {})` and the like from reading the options as a weighting.
template <class T>
concept NotOptions = !std::same_as<T, Options>;

}  // namespace lllsat::detail
