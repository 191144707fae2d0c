#pragma once

// The sampler of the paper's main theorem: its algorithms with the constants of section 6.

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <stdexcept>
#include <utility>

#include "lllsat/chain/marked_chain.hpp"
#include "lllsat/chain/marked_dynamics.hpp"
#include "lllsat/formula/regime.hpp"
#include "lllsat/marking/marking.hpp"
#include "lllsat/work/context.hpp"
#include "lllsat/work/source.hpp"

namespace lllsat {

struct PaperSettings {
  MarkingOptions marking{};
  SampleLimits limits{};
  std::uint64_t steps = 0;  ///< T
};

/// The paper's constants for a sample within `epsilon` in total variation. They prove that only
/// where `regime.failed()` is null.
inline PaperSettings paper_settings(const Regime& regime, double epsilon) {
  if (!(epsilon > 0) || epsilon >= 1) {
    detail::fail<std::invalid_argument>(
        {"a total variation must be between 0 and 1, not ", epsilon});
  }
  const double n = std::max(1.0, static_cast<double>(regime.variables));
  const double k = std::max(1.0, static_cast<double>(regime.max_width));
  const auto d = static_cast<double>(regime.max_degree);
  const double steps = std::ceil(2 * n * (std::log2(4 * n) - std::log2(epsilon)));
  const double log_n_over_delta = std::log2(n * 4 * (steps + 1)) - std::log2(epsilon);
  const double trials =
      std::exp2(log_n_over_delta * detail::paper_eta(regime) / 10) * log_n_over_delta;
  return {.marking = {.min_marked = regime.min_marked,
                      .min_unmarked = regime.min_unmarked,
                      .max_resamplings = static_cast<std::uint64_t>(4 * n / k),
                      .attempts = static_cast<unsigned>(std::ceil(2 - std::log2(epsilon)))},
          .limits = {.max_clauses = static_cast<std::size_t>(d * k * log_n_over_delta),
                     .max_trials = static_cast<std::uint64_t>(std::ceil(trials)),
                     .max_search = 0},
          .steps = static_cast<std::uint64_t>(steps)};
}

namespace detail {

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

}  // namespace detail
}  // namespace lllsat
