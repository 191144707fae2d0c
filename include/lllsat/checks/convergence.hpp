#pragma once

// Earns the word `empirical` for a chain, and measures how long its runs must be. A pilot of 512
// chains from dispersed starts runs for ever longer stages until it passes checks/diagnostics.hpp,
// or the budget ends.

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <memory>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "lllsat/chain/dynamics.hpp"
#include "lllsat/chain/run.hpp"
#include "lllsat/checks/diagnostics.hpp"
#include "lllsat/checks/doors.hpp"
#include "lllsat/work/context.hpp"

namespace lllsat::detail {

class ConvergencePilot {
 public:
  /// However dear a sweep is, the pilot may take this many.
  static constexpr double least_sweeps = 400;

  ConvergencePilot(const Dynamics& dynamics, double budget, const Context& context)
      : dynamics_(dynamics),
        context_(context),
        budget_(budget),
        max_sweeps_(static_cast<std::size_t>(
            std::min(1e12, std::clamp(budget / dynamics.cost(), least_sweeps * context.effort,
                                      2e5 * context.effort)))),
        takes_turns_(context.is_dear(pilot_bytes(dynamics))),
        values_(room_for(dynamics, context)),
        batch_{values_.span(), context.streams[Purpose::convergence].open(), context.watch} {}

  /// Goes on for about `work`, in whole stages. True once the chains have passed. Throws GaveUp,
  /// with the check that failed, if they cannot be trusted.
  bool advance(double work) {
    const double end = spent() + work;
    while (!(snapshots_ ? mix() : reach_solutions())) {
      if (spent() >= end) return false;
    }
    snapshots_.reset();
    probe_doors();
    context_.statistics.sweeps = length_.sweeps;
    values_ = {};
    moved_ = {};
    return true;
  }

  [[nodiscard]] double spent() const {
    return dynamics_.cost() * static_cast<double>(elapsed_ + settling_);
  }
  [[nodiscard]] double next_step() const {
    return dynamics_.cost() * static_cast<double>((Snapshots::count - 1) * gap_);
  }
  /// Once the chains have passed.
  [[nodiscard]] const RunLength& length() const { return length_; }

 private:
  // Repair steps. Chains that take longer to find a solution will not mix.
  static constexpr std::size_t longest_wait = 4096;

  static double pilot_bytes(const Dynamics& dynamics) {
    return 3.0 * sizeof(Word) * dynamics.problem().variables;
  }
  static std::size_t room_for(const Dynamics& dynamics, const Context& context) {
    context.reserve_memory(pilot_bytes(dynamics));
    return dynamics.problem().variables;
  }

  // One try, each with slower cooling than the last. It never ends the pilot, so it returns false.
  bool reach_solutions() {
    const std::size_t limit = std::clamp<std::size_t>(max_sweeps_ / 8, 8, longest_wait);
    context_.watch.report("looking for solutions");
    length_ = {.cooling = std::array{std::size_t{0}, limit / 8, limit}[tries_++],
               .patience = limit};
    dynamics_.scatter(batch_, true);
    const std::size_t steps = settle(dynamics_, batch_, length_);
    settling_ += length_.cooling + (steps != 0 ? steps : limit);
    if (steps == 0 && tries_ == 3) {
      GaveUp failure = out_of_effort("the chains did not all reach a solution");
      if (limit == longest_wait) failure.more_effort = 0;
      throw GaveUp{failure};
    }
    if (steps == 0) return false;
    length_.patience = 100 + 20 * steps;
    if (!takes_turns_) start_tracking();
    snapshots_ = std::make_unique<Snapshots>(dynamics_);
    // Where sweeps cost next to nothing, longer runs are a free margin. A gap is even, so that a
    // variable that oscillates cannot cancel the correlation of one that is slow.
    gap_ = 2 * static_cast<std::size_t>(std::ceil(std::clamp(1000 / dynamics_.cost(), 2.0, 16.0)));
    return false;
  }

  void start_tracking() {
    std::fill_n(moved_.prepare(values_.size()).data(), values_.size(), Word{});
    batch_.moved = moved_.data();
    tracked_ = 0;
    few_ = Stragglers{2};
    none_ = Stragglers{0};
  }

  void stop_tracking() {
    moved_ = {};
    batch_.moved = nullptr;
    clearances_ = 0;
  }

  void sweep() {
    if (elapsed_ % 16 == 0 || dynamics_.cost() > 1e5)
      context_.watch.report("checking convergence", elapsed_);
    dynamics_.sweep(batch_);
    ++elapsed_;
    ++tracked_;
  }

  // Stragglers must clear twice. The second time catches chains that fell into a trap during the
  // first. A run lasts at least until nearly all have cleared.
  void sweep_and_track() {
    sweep();
    if (batch_.moved == nullptr) return;
    if (!few_.cleared(batch_))
      length_.sweeps = std::max(length_.sweeps, (clearances_ == 0 ? elapsed_ : tracked_) + 1);
    if (clearances_ == 2 || tracked_ < 8 || !none_.cleared(batch_)) return;
    if (clearances_ == 0 && untracked_ >= tracked_) {
      // The sweeps before this clearance gave traps as long as a first one would have.
      untracked_ -= tracked_;
      ++clearances_;
    }
    if (++clearances_ == 1) start_tracking();
  }

  // One stage, twice as long as the last. True if it passed.
  bool mix() {
    if (takes_turns_) stop_tracking();
    snapshots_->take(batch_);
    for (std::size_t step = 1; step <= (Snapshots::count - 1) * gap_; ++step) {
      sweep_and_track();
      if (step % gap_ == 0) snapshots_->take(batch_);
    }
    Diagnosis diagnosis = snapshots_->diagnose();
    // The last of many stragglers need longer than the snapshots did, by the logarithm of their
    // number.
    const auto stragglers = static_cast<double>(lane_count * values_.size());
    auto left = gap_ * static_cast<std::size_t>(std::max(8.0, 0.6 * std::log(stragglers)));
    if (takes_turns_ && diagnosis.failure.empty()) {
      start_tracking();
      untracked_ = elapsed_;
      length_.sweeps = elapsed_ + 1;
    }
    for (; diagnosis.failure.empty() && left > 0 && clearances_ < 2; --left) sweep_and_track();
    if (clearances_ < 2 && batch_.moved != nullptr) {
      diagnosis.failure = text({"a variable is frozen at different values in different chains (",
                                none_.left(), " of 512 did not leave the rarer one)"});
    }
    ++stages_;
    if (diagnosis.failure.empty()) {
      accept(diagnosis, gap_, stages_);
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
  void accept(const Diagnosis& diagnosis, std::size_t gap, int stages) {
    const double gaps = std::clamp(1.5 * stages - 0.5, 2.5, 8.0);
    const double tau =
        static_cast<double>(gap) / -std::log(std::clamp(diagnosis.correlation, 1e-4, 0.5));
    const double sweeps = tau * (std::log(static_cast<double>(values_.size()) + 1) / 2 + 7);
    length_.sweeps = std::max(
        length_.sweeps,
        static_cast<std::size_t>(std::ceil(std::max(sweeps, gaps * static_cast<double>(gap)))));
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
    const std::size_t allowed = elapsed_ - untracked_;
    while (probe.fill(batch_)) {
      const DoorProbe::Starts starts = DoorProbe::starts_of(batch_);
      for (start_tracking(); !probe.all_came_out(batch_) || !none_.cleared(batch_) ||
                             !probe.all_forgot(starts, batch_, dynamics_.simd());
           sweep()) {
        if (tracked_ == allowed || elapsed_ > untracked_ + allowed + max_sweeps_) {
          throw GaveUp{"some solutions lie in a region that the chains neither enter nor leave"};
        }
      }
    }
  }

  const Dynamics& dynamics_;
  const Context& context_;
  double budget_;
  std::size_t max_sweeps_;
  // Snapshots and tracking each take as much memory as the chains. Where that is dear, tracking
  // waits until the snapshots have passed. Stragglers must then move later, and runs are longer.
  bool takes_turns_;
  Buffer<Word> values_;
  Buffer<Word> moved_;
  Batch batch_;
  RunLength length_;
  Stragglers few_{2};
  Stragglers none_{0};
  int clearances_ = 0;
  std::unique_ptr<Snapshots> snapshots_;  // once the chains are on solutions
  std::size_t tries_ = 0;                 // to get there
  std::size_t settling_ = 0;              // the sweeps that those took
  int stages_ = 0;
  std::size_t gap_ = 0;        // sweeps between snapshots
  std::size_t elapsed_ = 0;    // sweeps among the solutions
  std::size_t untracked_ = 0;  // those that are part of no clearance
  std::size_t tracked_ = 0;    // since moves were last forgotten
};

/// The whole pilot at once.
inline RunLength measure_convergence(const Dynamics& dynamics, double budget,
                                     const Context& context) {
  ConvergencePilot pilot{dynamics, budget, context};
  pilot.advance(std::numeric_limits<double>::max());
  return pilot.length();
}

}  // namespace lllsat::detail
