#pragma once

#include <cstdint>
#include <vector>

#include "lllsat/detail/driver/answers/policies.hpp"
#include "lllsat/detail/driver/answers/sample_stream.hpp"

namespace lllsat {

/// Prepares a formula once and draws from it often. Successive calls continue one numbered stream
/// of samples. One Sampler serves one thread at a time; separate ones share nothing.
template <class Rng = DefaultRng, class Weighting = Uniform, class Routes = routes::All>
class Sampler : public detail::WithPolicies<detail::SampleStream, Rng, Weighting, Routes> {
 public:
  using detail::WithPolicies<detail::SampleStream, Rng, Weighting, Routes>::WithPolicies;

  /// The next `count` samples, with `assumptions` held true for this call.
  SampleResult draw(std::uint64_t count, const std::vector<int>& assumptions = {}) {
    return detail::draw_from(this->state(), count, assumptions, {});
  }

  /// The same, handing each to `callback`.
  SampleResult stream(std::uint64_t count, const SampleCallback& callback,
                      const std::vector<int>& assumptions = {}) {
    return detail::draw_from(this->state(), count, assumptions, callback);
  }

  /// The number of the next sample. Any range of the stream can be drawn on any machine.
  [[nodiscard]] std::uint64_t position() const { return this->state().position; }
  void seek(std::uint64_t position) { this->state().position = position; }  ///< sets that number
};

/// Deduces the policies.
Sampler(Cnf) -> Sampler<>;
/// Deduces the policies.
Sampler(Cnf, Options) -> Sampler<>;
/// Deduces the policies.
template <WeightingPolicy Weighting>
Sampler(Cnf, Weighting, Options = {}) -> Sampler<DefaultRng, Weighting>;

}  // namespace lllsat
