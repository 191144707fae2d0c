#pragma once

// Runs of the Revealer, gathered a limb at a time as starts for the bounding chain. The chain then
// encloses, in each lane, the Glauber chain that starts from that run's true sample. "Healing" is
// sweeping it until no variable is unknown.

#include <cstddef>
#include <cstdint>

#include "lllsat/core/array.hpp"
#include "lllsat/core/meter.hpp"
#include "lllsat/perfect/bounding_chain.hpp"
#include "lllsat/policy/random_bits.hpp"
#include "lllsat/reveal/revealer.hpp"

namespace lllsat::detail {

/// What up to 64 independent runs showed, a bit to a run.
class Glimpses {
 public:
  static constexpr std::size_t capacity = 64;

  /// `revealer` must outlive this object.
  explicit Glimpses(const Revealer& revealer) : revealer_(revealer) {}

  [[nodiscard]] std::size_t size() const { return size_; }
  void clear() {
    size_ = 0;
    seen_.clear();
  }

  /// Makes one more run, and returns how many variables it left unknown.
  [[gnu::noinline]] std::size_t add(RandomBits& bits, Meter& meter) {
    const std::size_t unknown = revealer_.reveal(run_, bits, meter);
    seen_.resize(run_.shown.size());
    for (std::size_t variable = 0; variable < seen_.size(); ++variable) {
      const Shown shown = run_.shown[variable];
      seen_[variable].is_true |= static_cast<std::uint64_t>(shown == Shown::is_true) << size_;
      seen_[variable].is_false |= static_cast<std::uint64_t>(shown == Shown::is_false) << size_;
    }
    ++size_;
    return unknown;
  }

  /// Starts the lanes of one limb of `chain`. Those past `size()` know nothing.
  void start(BoundingChain& chain, std::size_t limb) const {
    for (Variable variable = 0; variable < seen_.size(); ++variable)
      chain.learn(variable, limb, seen_[variable].is_true, seen_[variable].is_false);
  }

 private:
  struct Seen {
    std::uint64_t is_true;
    std::uint64_t is_false;
  };

  const Revealer& revealer_;
  Revealer::Run run_;
  Array<Seen> seen_;  // by variable
  std::size_t size_ = 0;
};

}  // namespace lllsat::detail
