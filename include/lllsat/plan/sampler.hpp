#pragma once

#include <cstdint>
#include <vector>

#include "lllsat/plan/front_door.hpp"
#include "lllsat/plan/sample_engine.hpp"

namespace lllsat {

/// Prepares a formula once and draws from it often. Successive calls continue one numbered stream
/// of samples. One Sampler serves one thread at a time; separate ones share nothing.
template <class Rng = DefaultRng, class Weighting = Uniform>
class Sampler : public detail::FrontDoor<detail::SampleEngine, Rng, Weighting> {
 public:
  using detail::FrontDoor<detail::SampleEngine, Rng, Weighting>::FrontDoor;

  /// The next `count` samples, with `assumptions` held true for this call.
  SampleResult draw(std::uint64_t count, const std::vector<int>& assumptions = {}) {
    return detail::draw_from(this->engine(), count, assumptions, {});
  }

  /// The same, handing each to `callback`.
  SampleResult stream(std::uint64_t count, const SampleCallback& callback,
                      const std::vector<int>& assumptions = {}) {
    return detail::draw_from(this->engine(), count, assumptions, callback);
  }

  /// The number of the next sample. Any range of the stream can be drawn on any machine.
  [[nodiscard]] std::uint64_t position() const { return this->engine().position(); }
  void seek(std::uint64_t position) { this->engine().seek(position); }
};

Sampler(Cnf) -> Sampler<>;
Sampler(Cnf, Options) -> Sampler<>;
template <WeightingPolicy Weighting>
Sampler(Cnf, Weighting, Options = {}) -> Sampler<DefaultRng, Weighting>;

/// Draws `options.samples` independent samples, into the result or to `callback`.
template <class Rng = DefaultRng, detail::NotOptions Weighting>
SampleResult sample(const Cnf& formula, const Weighting& weighting, const Options& options = {},
                    const SampleCallback& callback = {}) {
  detail::SampleEngine engine{detail::one_off_job<Rng>(formula, weighting, options)};
  return detail::draw_from(engine, options.samples, {}, callback);
}

template <class Rng = DefaultRng>
SampleResult sample(const Cnf& formula, const Options& options = {},
                    const SampleCallback& callback = {}) {
  return sample<Rng>(formula, Uniform{}, options, callback);
}

}  // namespace lllsat
