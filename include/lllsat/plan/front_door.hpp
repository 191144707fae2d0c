#pragma once

#include <concepts>
#include <memory>
#include <stop_token>
#include <type_traits>
#include <utility>

#include "lllsat/plan/job.hpp"
#include "lllsat/policy/random_bits.hpp"
#include "lllsat/policy/weighting.hpp"

namespace lllsat::detail {

/// What Sampler and Counter share: the policies' checks, construction, and the limits on a call.
/// A wrong policy is replaced after its message, so that the message stands alone.
template <class Engine, class Rng, class Weighting>
class FrontDoor {
  static_assert(RandomGenerator<Rng>,
                "lllsat: the RNG policy must be a uniform random bit generator: static constexpr "
                "min() and max(), and an operator() that returns an unsigned integer");
  static_assert(WeightingPolicy<Weighting>,
                "lllsat: the weighting policy needs literal_weight(int) and "
                "violation_weight(std::size_t), as Uniform and Gibbs have");
  using Generator = std::conditional_t<RandomGenerator<Rng>, Rng, DefaultRng>;

 public:
  /// Keeps a copy of the formula; move it in to spare that. The first call prepares it.
  explicit FrontDoor(Cnf formula, const Options& options = {})
      : FrontDoor(std::move(formula), Weighting{}, options) {}
  FrontDoor(Cnf formula, const Weighting& weighting, const Options& options = {})
      : FrontDoor(std::move(formula), weighting, options, streams_of<Generator>(options.seed)) {}

  /// Draws every bit from `generator`, which must outlive this, on one thread. The seed is unused.
  FrontDoor(Cnf formula, Generator& generator, const Weighting& weighting = {},
            const Options& options = {})
      : FrontDoor(
            std::move(formula), weighting, options,
            Streams::shared(std::shared_ptr<Generator>{std::shared_ptr<void>{}, &generator})) {}

  /// These replace the options of the same names for later calls.
  void set_stop(std::stop_token stop) { engine_.job().options.stop = std::move(stop); }
  void set_time_limit(double seconds) {
    validate({.time_limit = seconds});
    engine_.job().options.time_limit = seconds;
  }

 protected:
  Engine& engine() { return engine_; }
  [[nodiscard]] const Engine& engine() const { return engine_; }

 private:
  FrontDoor(Cnf&& formula, const Weighting& weighting, const Options& options, Streams streams)
      : engine_(make_job(std::make_shared<const Cnf>(std::move(formula)), checked(weighting),
                         options, std::move(streams))) {}

  static decltype(auto) checked(const Weighting& weighting) {
    if constexpr (WeightingPolicy<Weighting>) {
      return (weighting);
    } else {
      return Uniform{};
    }
  }

  Engine engine_;
};

/// The job of a one-off call, which has no need to copy the formula.
template <class Rng, class Weighting>
Job one_off_job(const Cnf& formula, const Weighting& weighting, const Options& options) {
  if constexpr (RandomGenerator<Rng> && WeightingPolicy<Weighting>) {
    return make_job(borrow(formula), weighting, options, streams_of<Rng>(options.seed));
  } else {
    static_cast<void>(sizeof(FrontDoor<int, Rng, Weighting>));  // fails with the message
    return one_off_job<DefaultRng>(formula, Uniform{}, options);
  }
}

/// Keeps `sample(formula, options, {})` and the like from reading the options as a weighting.
template <class T>
concept NotOptions = !std::same_as<T, Options>;

}  // namespace lllsat::detail
