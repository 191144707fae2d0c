#pragma once

// Tilts and lengthens the runs of detail/estimate/importance/annealing_runs.hpp until their weights
// are even. It weighs a solution by running in reverse from it, so a region that runs reach too
// seldom for its weight shows as heavy. Chains from dispersed starts are weighed beside the
// solver's solutions.

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "lllsat/detail/chains/checks/frozen.hpp"
#include "lllsat/detail/estimate/importance/annealing_runs.hpp"
#include "lllsat/detail/estimate/importance/proposer.hpp"

namespace lllsat::detail {

class TemperingProposer final : public Proposer {
 public:
  /// All arguments must outlive this. It gives up once it foresees more than `budget`.
  [[gnu::noinline, gnu::cold]] TemperingProposer(const Problem& problem, double budget,
                                                 const Context& context)
      : problem_(problem),
        budget_(budget),
        context_(within_memory(context, bytes())),
        values_(problem.variables),
        batch_{values_.span(), context.streams[Purpose::annealing].open(), context.watch} {
    lay_out({});
    steps_ = static_cast<std::size_t>(std::max(runs_->ideal_steps() / 4, 32.0));
    // Real chains need at least four times the ideal, and a pool takes several batches.
    require_room_for(32, "annealing runs would be too long");
  }

  double spent() override { return spent_; }
  [[nodiscard]] std::size_t round_size() const override { return lane_count; }

  std::optional<double> draw(Scout& /*scout*/) override {
    lane_ = (lane_ + 1) % lane_count;
    if (lane_ == 0) {
      context_.watch.report("tempering", steps_);
      spent_ += batch_cost();
      log_weights_ = runs_->cool(steps_, batch_);
    }
    return log_weights_[lane_];
  }

  void write(std::span<Word> values, std::size_t lane) override {
    for (std::size_t v = 0; v < values.size(); ++v) values[v].set(lane, values_[v].get(lane_));
  }

  bool improve(const Pool& pool, const std::string& failure) override {
    const double spread = pool.variance_above(pool.weights().log_mean() - lightest);
    const bool is_uneven = spread > max_spread || pool.yield() < least_yield;
    if (is_uneven && !has_dispersed_) {
      tilt_and_lengthen(pool);
      require_room_for(3, failure);
      return true;
    }
    const double missing = (pool.draws_wanted() - pool.weights().runs()) / lane_count;
    require_room_for(has_dispersed_ ? missing : 1, failure);
    return false;
  }

  Findings test(Scout& scout, const Pool& pool, std::span<const Word> draws) override {
    require_room_for(0, "too many values or patterns never occur in its runs");
    spent_ += batch_cost();
    // The first half of the dispersed starts are the extreme ones. They follow the solver's lanes.
    const Word arrived =
        std::exchange(has_dispersed_, true) ? Word{} : runs_->disperse(steps_, batch_);
    for (std::size_t v = 0; v < draws.size(); ++v) {
      const Word start = std::exchange(batch_.values[v], draws[v]);
      for (std::size_t limb = 0; limb < Word::limb_count / 2; ++limb) {
        std::uint64_t& to = batch_.values[v].limbs[probe_lanes / 64 + limb];
        to ^= (to ^ start.limbs[limb]) & arrived.limbs[limb];
      }
    }
    std::size_t blind = 0;
    for (std::size_t lane = 0; lane < probe_lanes && blind < probe_lanes / 2; ++lane) {
      if (!scout.enter(batch_.bits)) {
        scout.roam(batch_.bits);
        ++blind;
      }
      for (Variable v = 0; v < problem_.variables; ++v) batch_.values[v].set(lane, scout.value(v));
    }
    return {heaviest_start(pool), blind};
  }

  Proposal freeze() override {
    context_.statistics.sweeps = steps_;
    const auto open = [runs = runs_, steps = steps_](const Streams& streams, const Watch& watch) {
      return std::make_unique<AnnealedDraws>(runs, steps, streams, watch);
    };
    return {.open = open, .bytes = bytes(), .run = lane_count};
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

  void tilt_and_lengthen(const Pool& pool) {
    // Runs that all die say nothing of the length that is needed, so little is spent on them.
    constexpr double share_for_dead_runs = 1.0 / 16;
    if (pool.weights().survivors() == 0 && spent_ > share_for_dead_runs * budget_)
      throw out_of_effort("no annealing run ends on a solution");
    std::vector<Tilt> tilts = fit_tilts(problem_, batch_.values, log_weights_, context_.watch);
    // Noise along the way falls as the runs get longer, and what the tilts explain goes at once.
    const double noise = tilts.empty() ? 2 : 1;
    const double growth = pool.yield() < least_yield / 4 ? 2 * noise : noise;
    spent_ += static_cast<double>((tilts.size() + 1) * values_.size()) * lane_count / 8;
    if (!tilts.empty()) {
      tilts.insert(tilts.end(), runs_->tilts().begin(), runs_->tilts().end());
      lay_out(std::move(tilts));
    }
    steps_ = static_cast<std::size_t>(static_cast<double>(steps_) * std::max(growth, 1.5));
  }

  // ln of the weight that a run would have if it ended near the heaviest start in the batch.
  double heaviest_start(const Pool& pool) {
    runs_->sink(steps_, batch_);
    const std::vector<Word> starts(batch_.values.begin(), batch_.values.end());
    LaneValues log_weights = runs_->heat(steps_, batch_);
    // The last lanes hold the runs' own results. Even they weigh more in reverse than the mean.
    const Moments own{std::span{log_weights}.subspan(probe_lanes + lane_count / 2)};
    const double usual = std::clamp(own.mean() - pool.weights().log_mean(), 0.0, max_spread);
    const auto top = [&] { return std::max_element(log_weights.begin(), log_weights.end()); };
    if (*top() - usual <= pool.ceiling()) return *top() - usual;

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

  const Problem& problem_;
  double budget_;
  Context context_;
  Buffer<Word> values_;
  Batch batch_;
  std::shared_ptr<const AnnealingRuns> runs_;
  std::size_t steps_ = 0;
  LaneValues log_weights_{};  // of the last batch
  std::size_t lane_ = lane_count - 1;
  bool has_dispersed_ = false;  // and from then on the runs stay as they are
  double spent_ = 0;
};

}  // namespace lllsat::detail
