#pragma once

#include <algorithm>
#include <cstddef>
#include <optional>
#include <span>
#include <utility>

#include "lllsat/chain/marked_dynamics.hpp"
#include "lllsat/chain/paper_sampler.hpp"
#include "lllsat/work/context.hpp"
#include "lllsat/work/source.hpp"

namespace lllsat::detail {

/// `proven` samples. The theorem's error includes the chance of a give-up, and a give-up ends the
/// call, so the samples that are returned are no further from the target than it says.
class PaperSource final : public Source {
 public:
  /// `settings` are those for a total variation of `epsilon`.
  PaperSource(Hypergraph hypergraph, const PaperSettings& settings, double epsilon,
              const Context& context)
      : hypergraph_(std::move(hypergraph)), settings_(settings), epsilon_(epsilon) {
    RandomBits bits = context.streams[Purpose::marking].open();
    std::optional<Marking> marking =
        mark(hypergraph_.internals(), settings.marking, bits, context.watch);
    if (!marking) throw GaveUp{"the Moser-Tardos marker ran out of attempts; try another seed"};
    marking_ = std::move(*marking);
    context.statistics.marked = marking_.size();
    context.statistics.sweeps = settings.steps / std::max<std::size_t>(marking_.size(), 1);
  }

  [[nodiscard]] MarkedChain chain(const Watch& watch) const {
    return {hypergraph_, marking_, settings_.limits, watch, nullptr};
  }

  void draw(std::span<Word> values, std::size_t lanes, const Streams& streams,
            const Watch& watch) const override {
    std::fill(values.begin(), values.end(), Word{});
    RandomBits bits = streams.open();
    MarkedChain running = chain(watch);
    for (std::size_t lane = 0; lane < lanes; ++lane) {
      write_lane(running, running.sample(settings_.steps, bits), values, lane);
    }
  }
  [[nodiscard]] double cost() const override {
    return 4.0 * lane_count * static_cast<double>(settings_.steps);
  }
  [[nodiscard]] double bytes() const override {
    return static_cast<double>(2 * sizeof(Word) * hypergraph_.variable_count());
  }

  [[nodiscard]] double total_variation() const override { return epsilon_; }

 private:
  Hypergraph hypergraph_;
  PaperSettings settings_;
  double epsilon_;
  Marking marking_;
};

}  // namespace lllsat::detail
