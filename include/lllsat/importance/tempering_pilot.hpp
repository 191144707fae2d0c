#pragma once

// Earns `empirical` for importance/annealing_runs.hpp. It tilts and lengthens the runs until their
// weights are even, and then runs in reverse: from their own results, from a solver's, and from
// dispersed starts. A region that runs reach too seldom for its weight then shows as a heavy
// outpost.

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "lllsat/importance/annealing_runs.hpp"
#include "lllsat/importance/outposts.hpp"

namespace lllsat::detail {

class TemperingPilot {
 public:
  /// All arguments must outlive this. It gives up once it foresees more than `budget`.
  [[gnu::noinline, gnu::cold]] TemperingPilot(const Problem& problem, double budget, Bounds& bounds,
                                              const Context& context)
      : problem_(problem),
        budget_(budget),
        bounds_(bounds),
        context_(within_memory(context, bytes())),
        values_(problem.variables),
        batch_{values_.span(), context.streams[Purpose::annealing].open(), context.watch} {
    lay_out({});
    steps_ = static_cast<std::size_t>(std::max(runs_->ideal_steps() / 4, 32.0));
    // Real chains need at least four times the ideal, and a pool takes several batches.
    require_room_for(32, "annealing runs would be too long");
  }

  [[nodiscard]] double spent() const { return spent_; }

  /// One batch of runs. Throws GaveUp if they cannot be trusted.
  [[gnu::noinline]] std::optional<Proposal> step() {
    spent_ += batch_cost();
    if (probe_) return look_back();
    context_.watch.report("tempering", steps_);
    const LaneValues log_weights = runs_->cool(steps_, batch_);
    bounds_.offer_unbiased(Weights{log_weights}.log_mean());
    for (const double log_weight : log_weights) pool_.add(log_weight);
    if (!ends_.empty()) return conclude();
    const std::string failure = pool_.failure();
    if (failure.empty()) {
      start_looking_back(log_weights);
    } else if (const double spread = spread_of_pool();
               spread > max_spread || pool_.yield() < least_yield) {
      improve(log_weights, failure);
    } else {
      require_room_for(1, failure);
    }
    return {};
  }

 private:
  // A sample costs least where the log weights have a variance of about 1, and twice that at this.
  static constexpr double max_spread = 1.6;
  // Log-normal weights of that spread yield 0.2, so this is met only if a few are far heavier.
  static constexpr double least_yield = 0.1;
  // A run that is far lighter than the rest only wastes its lane, so it counts as this far below.
  static constexpr double lightest = 5;

  [[nodiscard]] double bytes() const {
    const std::size_t words = 5 * std::size_t{problem_.variables} + problem_.clauses.size();
    return static_cast<double>(sizeof(Word) * words) + solver_bytes(problem_);
  }
  [[nodiscard]] double batch_cost() const { return runs_->cost() * static_cast<double>(steps_); }
  [[nodiscard]] double spread_of_pool() const {
    return pool_.variance_above(pool_.weights().log_mean() - lightest);
  }

  void lay_out(std::vector<Tilt> tilts) {
    constexpr double planning_steps = 64;
    runs_ = std::make_shared<const AnnealingRuns>(problem_, std::move(tilts), context_);
    spent_ += planning_steps * runs_->cost();
  }

  // For so many batches, and one in reverse.
  void require_room_for(double batches, const std::string& failure) const {
    const double foreseen = spent_ + (std::max(batches, 0.0) + 1) * batch_cost();
    if (foreseen > budget_)
      throw GaveUp{.reason = failure, .more_effort = std::max(foreseen / budget_, 2.0)};
  }

  void improve(const LaneValues& log_weights, const std::string& failure) {
    // Runs that all die say nothing of the length that is needed, so little is spent on them.
    constexpr double share_for_dead_runs = 1.0 / 16;
    if (pool_.weights().survivors() == 0 && spent_ > share_for_dead_runs * budget_)
      throw out_of_effort("no annealing run ends on a solution");
    std::vector<Tilt> tilts = fit_tilts(problem_, batch_.values, log_weights, context_.watch);
    // Noise along the way falls as the runs get longer, and what the tilts explain goes at once.
    const double noise = tilts.empty() ? 2 : 1;
    const double growth = pool_.yield() < least_yield / 4 ? 2 * noise : noise;
    spent_ += static_cast<double>((tilts.size() + 1) * values_.size()) * lane_count / 8;
    if (!tilts.empty()) {
      tilts.insert(tilts.end(), runs_->tilts().begin(), runs_->tilts().end());
      lay_out(std::move(tilts));
    }
    steps_ = static_cast<std::size_t>(static_cast<double>(steps_) * std::max(growth, 1.5));
    pool_ = {};
    require_room_for(3, failure);
  }

  // Runs that ended off the solutions are replaced by copies of the others.
  void start_looking_back(const LaneValues& log_weights) {
    if (Weights{log_weights}.survivors() == 0) throw missed_weight();
    std::size_t from = 0;
    for (std::size_t lane = 0; lane < lane_count; ++lane) {
      if (log_weights[lane] != -infinity) continue;
      for (++from; log_weights[from % lane_count] == -infinity;) ++from;
      for (Word& value : batch_.values) value.set(lane, value.get(from % lane_count));
    }
    ends_.assign(batch_.values.begin(), batch_.values.end());
    probe_.emplace(outposts(problem_, batch_, budget_ / 4, context_));
    // The first half of the dispersed starts are the extreme ones. They follow the probe's lanes.
    const Word arrived = runs_->disperse(steps_, batch_);
    for (std::size_t v = 0; v < ends_.size(); ++v) {
      const Word start = std::exchange(batch_.values[v], ends_[v]);
      for (std::size_t limb = 0; limb < Word::limb_count / 2; ++limb) {
        std::uint64_t& to = batch_.values[v].limbs[probe_lanes / 64 + limb];
        to ^= (to ^ start.limbs[limb]) & arrived.limbs[limb];
      }
    }
    probe_->fill(batch_);
  }

  // ln of the weight that a run would have if it ended near the heaviest start in the batch.
  double heaviest_start() {
    runs_->sink(steps_, batch_);
    const std::vector<Word> starts(batch_.values.begin(), batch_.values.end());
    LaneValues log_weights = runs_->heat(steps_, batch_);
    // The last lanes hold the runs' own results. Even they weigh more in reverse than the mean.
    const Moments own{std::span{log_weights}.subspan(probe_lanes + lane_count / 2)};
    const double usual = std::clamp(own.mean() - pool_.weights().log_mean(), 0.0, max_spread);
    const auto top = [&] { return std::max_element(log_weights.begin(), log_weights.end()); };
    if (*top() - usual <= pool_.ceiling()) return *top() - usual;

    // One run can be heavy by luck, so the heaviest starts each get 64 more.
    spent_ += batch_cost();
    for (std::size_t limb = 0; limb < Word::limb_count; ++limb) {
      const auto lane = static_cast<std::size_t>(top() - log_weights.begin());
      log_weights[lane] = -infinity;
      for (std::size_t v = 0; v < starts.size(); ++v)
        batch_.values[v].limbs[limb] = starts[v].get(lane) ? ~std::uint64_t{0} : 0;
    }
    log_weights = runs_->heat(steps_, batch_);
    double heaviest = -infinity;
    for (std::size_t first = 0; first < lane_count; first += 64)
      heaviest = std::max(heaviest, Moments{std::span{log_weights}.subspan(first, 64)}.mean());
    return heaviest - usual;
  }

  std::optional<Proposal> look_back() {
    context_.watch.report("tempering in reverse");
    pool_.add_outpost(heaviest_start());
    std::copy(ends_.begin(), ends_.end(), batch_.values.begin());
    if (probe_->fill(batch_)) {
      require_room_for(0, "too many values or patterns never occur in its runs");
      return {};
    }
    probe_.reset();
    return conclude();
  }

  std::optional<Proposal> conclude() {
    if (const std::string failure = pool_.failure(); !failure.empty()) {
      require_room_for((pool_.draws_wanted() - pool_.weights().runs()) / lane_count, failure);
      return {};
    }
    context_.statistics.sweeps = steps_;
    const auto open = [runs = runs_, steps = steps_](const Streams& streams, const Watch& watch) {
      return std::make_unique<AnnealedDraws>(runs, steps, streams, watch);
    };
    return Proposal{open, pool_.profile(), batch_cost() / lane_count, bytes(), lane_count};
  }

  const Problem& problem_;
  double budget_;
  Bounds& bounds_;
  Context context_;
  Buffer<Word> values_;
  Batch batch_;
  std::shared_ptr<const AnnealingRuns> runs_;
  std::size_t steps_ = 0;
  Pool pool_;  // of the runs as they are now
  double spent_ = 0;
  std::vector<Word> ends_;  // of the runs that passed
  std::optional<DoorProbe> probe_;
};

}  // namespace lllsat::detail
