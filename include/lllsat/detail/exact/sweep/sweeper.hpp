#pragma once

// Finds an order to sweep in, since that decides the size of the layers. Greedy orders are compared
// by a forecast. That forecast is far too high for binary numbers, so the order by their places is
// swept beside the best, and whichever looks smaller goes on.

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <utility>

#include "lllsat/detail/exact/decomposition/frontier_order.hpp"
#include "lllsat/detail/exact/sweep/ordered_sweep.hpp"

namespace lllsat::detail {

class Sweeper {
 public:
  /// The work of making a state, and of the later passes over it.
  static constexpr double work_per_state = 4;

  /// `watch` must outlive this.
  [[gnu::noinline, gnu::cold]] Sweeper(const Problem& problem, const Watch& watch)
      : meter_(watch), constraints_(problem, meter_) {}
  Sweeper(const Sweeper&) = delete;
  Sweeper& operator=(const Sweeper&) = delete;
  Sweeper(Sweeper&&) = delete;
  Sweeper& operator=(Sweeper&&) = delete;
  ~Sweeper() = default;

  [[nodiscard]] double spent() const { return static_cast<double>(meter_.work()); }
  /// Whether no order fits its open constraints into a state.
  [[nodiscard]] bool is_too_wide() const { return has_begun_ && !leader_; }
  /// The sweep that looks smallest. It is null while orders are being compared.
  [[nodiscard]] OrderedSweep* leader() const { return leader_.get(); }

  /// Tries one more order, or makes one more layer.
  void step() {
    if (!has_begun_) return wants_an_order() ? try_order() : begin();
    leader_->add_layer(meter_);
    if (rival_ && !leader_->is_finished() &&
        leader_->states_if_level() > lead_to_overtake * rival_->states_if_level())
      leader_.swap(rival_);
  }

 private:
  static constexpr std::uint64_t few_orders = 3;
  // Later orders differ only by chance, and the best of so many is seldom beaten.
  static constexpr std::uint64_t most_orders = 32;
  // Finding an order may take this share of the work that it foretells.
  static constexpr double share_for_orders = 1.0 / 32;
  // Two orders that are about as good should not both be swept to the end.
  static constexpr double lead_to_overtake = 4;

  struct Forecast {
    double states = infinity;  // also if a state does not fit
    std::size_t words = 0;
  };

  [[nodiscard]] bool wants_an_order() const {
    return attempts_ < 2 || (attempts_ < (order_.empty() ? few_orders : most_orders) &&
                             spent() < share_for_orders * work_per_state * best_.states);
  }

  // It gives up at so many states.
  [[gnu::noinline, gnu::cold]] Forecast foretell(const Array<Variable>& order, double most) {
    Frontier trial{constraints_, order};
    meter_.charge(10 * constraints_.graph.terms.items().size());
    double states = 0;
    for (const Variable variable : order) {
      trial.advance(variable);
      meter_.charge(40 + 30 * constraints_.graph.uses[variable].size());
      states += std::exp2(trial.entropy());
      if (trial.words() > Step::max_words || states >= most) return {};
    }
    return {states, trial.words()};
  }

  [[gnu::noinline, gnu::cold]] void try_order() {
    Array<Variable> order = frontier_order(constraints_.graph, attempts_++, meter_);
    const Forecast forecast = foretell(order, best_.states);
    if (forecast.words == 0) return;
    best_ = forecast;
    order_ = std::move(order);
  }

  [[gnu::noinline, gnu::cold]] void begin() {
    has_begun_ = true;
    if (order_.empty()) order_ = frontier_order(constraints_.graph, 1, meter_);
    Array<Variable> sorted = by_places(constraints_.graph, order_);
    const bool is_new = !std::equal(sorted.begin(), sorted.end(), order_.begin());
    const Forecast forecast = is_new ? foretell(sorted, infinity) : Forecast{};
    if (best_.words != 0)
      leader_ = std::make_unique<OrderedSweep>(constraints_, std::move(order_), best_.words);
    if (forecast.words != 0)
      rival_ = std::make_unique<OrderedSweep>(constraints_, std::move(sorted), forecast.words);
    if (forecast.states < best_.states) leader_.swap(rival_);
  }

  Meter meter_;
  Constraints constraints_;
  std::uint64_t attempts_ = 0;
  Array<Variable> order_;  // the best so far
  Forecast best_;
  bool has_begun_ = false;
  std::unique_ptr<OrderedSweep> leader_;
  std::unique_ptr<OrderedSweep> rival_;
};

}  // namespace lllsat::detail
