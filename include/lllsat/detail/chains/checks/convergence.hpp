#pragma once

// Earns `empirical` for a chain, and measures how long its runs must be. A pilot of 512
// chains from dispersed starts runs for ever longer stages until it passes the checks of this
// folder, or the budget ends.

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "lllsat/detail/chains/checks/diagnostics.hpp"
#include "lllsat/detail/chains/checks/doors.hpp"
#include "lllsat/detail/chains/checks/frozen.hpp"
#include "lllsat/detail/chains/checks/mirror.hpp"
#include "lllsat/detail/chains/sliced/dynamics.hpp"
#include "lllsat/detail/chains/sliced/run.hpp"
#include "lllsat/detail/problem/context.hpp"
#include "lllsat/detail/support/significance.hpp"

namespace lllsat::detail {

class ConvergencePilot {
 public:
  /// However dear a sweep is, the pilot may take this many.
  static constexpr double least_sweeps = 400;
  /// It never asks for less patience or fewer sweeps.
  static constexpr RunLength shortest_run{.patience = 100, .sweeps = 10};

  ConvergencePilot(const Dynamics& dynamics, double budget, const Context& context)
      : dynamics_(dynamics),
        context_(context),
        budget_(budget),
        max_sweeps_(static_cast<std::size_t>(
            std::min(1e12, std::clamp(budget / dynamics.cost(), least_sweeps * context.effort,
                                      2e5 * context.effort)))),
        takes_turns_(context.is_dear(bytes(dynamics))),
        values_(room_for(dynamics, context)),
        batch_{values_.span(), context.streams[Purpose::convergence].open(), context.watch} {}
  // The check for frozen variables refers to the batch.
  ConvergencePilot(const ConvergencePilot&) = delete;
  ConvergencePilot& operator=(const ConvergencePilot&) = delete;
  ConvergencePilot(ConvergencePilot&&) = delete;
  ConvergencePilot& operator=(ConvergencePilot&&) = delete;
  ~ConvergencePilot() = default;

  static double bytes(const Dynamics& dynamics) {
    return 3.0 * sizeof(Word) * dynamics.problem().variables;
  }

  /// Goes on for about `work`, in whole stages. True once the chains have passed. Throws GaveUp,
  /// with the check that failed, if they cannot be trusted.
  bool advance(double work) {
    const double end = spent() + work;
    while (!(gap_ != 0 ? mix() : reach_solutions())) {
      if (spent() >= end) return false;
    }
    probe_doors();
    context_.statistics.sweeps = length_.sweeps;
    frozen_.reset();
    values_ = {};
    return true;
  }

  [[nodiscard]] double spent() const {
    return dynamics_.cost() * static_cast<double>(elapsed_) + settling_;
  }
  [[nodiscard]] double next_step() const {
    return dynamics_.cost() * static_cast<double>(gap_ == 0 ? 1 : (Snapshots::count - 1) * gap_);
  }
  /// Once the chains have passed.
  [[nodiscard]] const RunLength& length() const { return length_; }

 private:
  // Repair steps. Chains that take longer to find a solution will not mix.
  static constexpr std::size_t longest_wait = 4096;

  static std::size_t room_for(const Dynamics& dynamics, const Context& context) {
    context.reserve_memory(bytes(dynamics));
    return dynamics.problem().variables;
  }

  // Each has slower cooling than the last.
  void start_try() {
    const std::size_t limit = std::clamp<std::size_t>(max_sweeps_ / 8, 8, longest_wait);
    const std::array coolings{std::size_t{0}, limit / 8, limit};
    if (tries_ == coolings.size()) {
      GaveUp failure = out_of_effort("the chains did not all reach a solution");
      if (limit == longest_wait) failure.more_effort = 0;
      throw GaveUp{failure};
    }
    context_.watch.report("looking for solutions");
    length_ = {.cooling = coolings[tries_++], .patience = limit};
    step_ = 0;
    dynamics_.scatter(batch_, true);
  }

  // One step of a try. It never ends the pilot, so it returns false.
  bool reach_solutions() {
    if (step_ == length_.cooling + length_.patience) start_try();
    constexpr double work_per_coin = 2;  // a soft sweep tosses a biased one for each clause
    const auto clauses = static_cast<double>(dynamics_.problem().clauses.size());
    settling_ += dynamics_.cost() + (step_ < length_.cooling ? work_per_coin * clauses : 0);
    if (!settle_step(dynamics_, batch_, length_, step_++)) return false;
    length_.patience = shortest_run.patience + 20 * (step_ - length_.cooling);
    if (!takes_turns_) frozen_ = std::make_unique<FrozenCheck>(batch_, 0);
    // Where sweeps cost next to nothing, longer runs are a free margin. A gap is even, so that a
    // variable that oscillates cannot cancel the correlation of one that is slow.
    gap_ = 2 * static_cast<std::size_t>(std::ceil(std::clamp(1000 / dynamics_.cost(), 2.0, 16.0)));
    return false;
  }

  void sweep() {
    if (elapsed_ % 16 == 0 || dynamics_.cost() > 1e5)
      context_.watch.report("checking convergence", elapsed_);
    dynamics_.sweep(batch_);
    ++elapsed_;
  }

  void checked_sweep() {
    sweep();
    if (frozen_) frozen_->after_sweep();
  }

  Diagnosis take_snapshots() {
    const auto wait = [&] {
      for (std::size_t step = 0; step < gap_; ++step) checked_sweep();
    };
    std::optional<MirrorView> mirror;
    std::optional<Snapshots> mirrored;
    if (!dynamics_.reflected().empty()) {
      mirror.emplace(dynamics_, batch_);
      mirrored.emplace(dynamics_);
      wait();
      mirror->choose_anchor(batch_);
    }
    Snapshots snapshots{dynamics_};
    for (std::size_t taken = 0; taken < Snapshots::count; ++taken) {
      if (taken > 0) wait();
      snapshots.take(batch_.values, batch_.watch);
      if (mirror && mirrored) mirrored->take(mirror->of(batch_), batch_.watch);
    }
    Diagnosis plain = snapshots.diagnose();
    if (!mirrored || !plain.failure.empty()) return plain;
    Diagnosis other = mirrored->diagnose();
    return {std::move(other.failure), std::max(plain.correlation, other.correlation),
            std::max(plain.r_hat, other.r_hat)};
  }

  // The last of many stragglers need longer than the snapshots did, by the logarithm of their
  // number.
  void wait_for_stragglers() {
    const auto stragglers = static_cast<double>(lane_count * values_.size());
    auto left = gap_ * static_cast<std::size_t>(std::max(8.0, 0.6 * std::log(stragglers)));
    if (takes_turns_) frozen_ = std::make_unique<FrozenCheck>(batch_, elapsed_);
    for (; left > 0 && !frozen_->passed(); --left) checked_sweep();
  }

  // One stage, twice as long as the last. True if it passed.
  bool mix() {
    if (takes_turns_) frozen_.reset();
    Diagnosis diagnosis = take_snapshots();
    if (diagnosis.failure.empty()) wait_for_stragglers();
    if (frozen_ && !frozen_->passed()) diagnosis.failure = frozen_->failure();
    ++stages_;
    if (diagnosis.failure.empty()) {
      accept(diagnosis);
      return true;
    }
    if (elapsed_ + 6 * gap_ > max_sweeps_)
      throw out_of_effort(text({"after ", elapsed_, " sweeps, ", diagnosis.failure}));
    gap_ *= 2;
    return false;
  }

  // A correlation that decays like e^(-t / tau) in each of n variables is lost in the noise after
  // (tau / 2) ln n sweeps; 7 tau more leave a thousandth of it. One variable may have kept about
  // 0.1 over the gap unnoticed, which 2.5 gaps bring down as far if that is all of its variance.
  // The more stages it took, the likelier it is a small share that decays slowly, so up to 8 are
  // run.
  void accept(const Diagnosis& diagnosis) {
    const auto gap = static_cast<double>(gap_);
    const double gaps = std::clamp(1.5 * stages_ - 0.5, 2.5, 8.0);
    const double tau = gap / -std::log(std::clamp(diagnosis.correlation, 1e-4, 0.5));
    const double sweeps = tau * (std::log(static_cast<double>(values_.size()) + 1) / 2 + 7);
    length_.sweeps = std::max(frozen_->run_length(),
                              static_cast<std::size_t>(std::ceil(std::max(sweeps, gaps * gap))));
    Statistics& statistics = context_.statistics;
    statistics.r_hat = std::max(statistics.r_hat, diagnosis.r_hat);
    statistics.effective_size = effective_size(Snapshots::count * lane_count, statistics.r_hat);
  }

  void probe_doors() {
    const Problem& problem = dynamics_.problem();
    FlatLists<Literal> doors = find_doors(problem, batch_, context_);
    if (doors.empty()) return;
    const auto literals = static_cast<double>(problem.clauses.items().size());
    context_.reserve_memory(64 * literals);
    DoorProbe probe{problem, std::move(doors), budget_ + 1000 * literals * context_.effort,
                    context_.watch};
    // A longer stay than the pilot's own run would leave room for entries that it could not see.
    const std::size_t allowed = elapsed_ - frozen_->missed();
    const std::size_t deadline = elapsed_ + max_sweeps_;
    MoveRecord& record = frozen_->record();
    while (probe.fill(batch_)) {
      const DoorProbe::Starts starts = DoorProbe::starts_of(batch_);
      const std::size_t entered = elapsed_;
      for (record.forget(); !probe.all_came_out(batch_) || !record.all_cleared() ||
                            !probe.all_forgot(starts, batch_, dynamics_.simd());
           sweep()) {
        if (elapsed_ == entered + allowed || elapsed_ > deadline) {
          throw GaveUp{"some solutions lie in a region that the chains neither enter nor leave"};
        }
      }
    }
  }

  const Dynamics& dynamics_;
  const Context& context_;
  double budget_;
  std::size_t max_sweeps_;
  // Snapshots and the check for frozen variables each take as much memory as the chains. Where that
  // is dear, the check waits until the snapshots have passed.
  bool takes_turns_;
  Buffer<Word> values_;
  Batch batch_;
  std::unique_ptr<FrozenCheck> frozen_;
  RunLength length_;
  std::size_t tries_ = 0;  // to reach the solutions
  std::size_t step_ = 0;   // of the last
  double settling_ = 0;    // the work that those took
  int stages_ = 0;
  std::size_t gap_ = 0;      // sweeps between snapshots, once the chains are on solutions
  std::size_t elapsed_ = 0;  // sweeps among the solutions
};

/// The whole pilot at once.
inline RunLength measure_convergence(const Dynamics& dynamics, double budget,
                                     const Context& context) {
  ConvergencePilot pilot{dynamics, budget, context};
  pilot.advance(std::numeric_limits<double>::max());
  return pilot.length();
}

}  // namespace lllsat::detail
