#pragma once

// Samples from Walks of the certified length. One that does not end on a solution is made again.
// That raises the chance of every solution, and so cannot add to the distance from their law.

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>
#include <utility>

#include "lllsat/detail/chains/reveal/certificate.hpp"
#include "lllsat/detail/chains/reveal/walk.hpp"
#include "lllsat/detail/problem/context.hpp"
#include "lllsat/detail/problem/source.hpp"

namespace lllsat::detail {

class CertifiedSampler final : public Source {
 public:
  /// `certificate` was earned on `rows`.
  CertifiedSampler(std::shared_ptr<const Rows> rows, const Certificate& certificate, Simd simd)
      : rows_(std::move(rows)), certificate_(certificate), simd_(simd) {}

  void draw(std::span<Word> values, std::size_t lanes, const Streams& streams,
            const Watch& watch) const override {
    Word empty = Word::filled(true);
    for (std::uint64_t attempt = 0; empty.first() < lanes; ++attempt) {
      if (attempt == max_attempts) throw GaveUp{"the certified chain stopped reaching solutions"};
      Walk walk{*rows_, streams[attempt].open(), simd_, watch};
      for (std::size_t sweep = 0; sweep < certificate_.depth(); ++sweep) walk.sweep(watch);
      if (attempt == 0) std::copy_n(walk.values(), values.size(), values.begin());
      for (std::size_t v = 0; attempt > 0 && v < values.size(); ++v)
        values[v] ^= (values[v] ^ walk.values()[v]) & empty;
      empty &= ~walk.solutions(watch);
    }
  }

  [[nodiscard]] double cost() const override {
    return static_cast<double>(certificate_.depth() + 1) * rows_->cost();
  }
  [[nodiscard]] double bytes() const override {
    return 3.0 * sizeof(Word) * rows_->problem.variables;
  }
  [[nodiscard]] double total_variation() const override { return certificate_.total_variation(); }

 private:
  /// A certified walk ends on a solution more often than not.
  static constexpr std::uint64_t max_attempts = 100;

  std::shared_ptr<const Rows> rows_;
  Certificate certificate_;
  Simd simd_;
};

}  // namespace lllsat::detail
