#pragma once

// Earns the word `empirical` for a chain, and measures how long its runs must be. A pilot of 512
// chains from dispersed starts runs for ever longer stages until it passes checks/diagnostics.hpp,
// or the budget ends.

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "lllsat/chain/dynamics.hpp"
#include "lllsat/checks/diagnostics.hpp"
#include "lllsat/checks/doors.hpp"
#include "lllsat/work/context.hpp"
#include "lllsat/work/source.hpp"

namespace lllsat::detail {

/// How to get from nothing to a sample.
struct RunLength {
  std::size_t cooling = 0;   ///< soft sweeps on the way to the first solution
  std::size_t patience = 0;  ///< the most repair steps to wait for it
  std::size_t sweeps = 0;    ///< sweeps among the solutions after that
};

/// Cools and repairs until every chain is on a solution. Returns the repair steps, or 0 on failure.
inline std::size_t settle(const Dynamics& dynamics, Batch& batch, const RunLength& length) {
  for (std::size_t step = length.cooling; step > 0; --step) {
    const double root =
        std::ceil(256 * static_cast<double>(step) / static_cast<double>(length.cooling)) / 256;
    dynamics.soft_sweep(batch, root * root / 2);
  }
  for (std::size_t step = 1; step <= length.patience; ++step) {
    if (dynamics.repair(batch)) return step;
  }
  return 0;
}

/// Fills the batch with fresh samples.
inline void run_chains(const Dynamics& dynamics, Batch& batch, const RunLength& length) {
  constexpr int max_starts = 8;
  for (int start = 0;; ++start) {
    if (start == max_starts) throw GaveUp{"a batch of chains did not reach the solutions"};
    dynamics.scatter(batch, false);
    if (settle(dynamics, batch, length) != 0) break;
  }
  for (std::size_t sweep = 0; sweep < length.sweeps; ++sweep) dynamics.sweep(batch);
}

class ConvergencePilot {
 public:
  ConvergencePilot(const Dynamics& dynamics, double budget, const Context& context)
      : dynamics_(dynamics),
        context_(context),
        budget_(budget),
        max_sweeps_(static_cast<std::size_t>(std::min(
            1e12,
            std::clamp(budget / dynamics.cost(), 400 * context.effort, 2e5 * context.effort)))),
        values_(dynamics.problem().variables),
        moved_(dynamics.problem().variables),
        batch_{values_.span(), context.streams[Purpose::convergence].open(), context.watch} {}

  /// Throws GaveUp, with the check that failed, if the chains cannot be trusted.
  RunLength run() && {
    reach_solutions();
    mix();
    probe_doors();
    context_.statistics.sweeps =
        std::max<std::uint64_t>(context_.statistics.sweeps, length_.sweeps);
    return length_;
  }

 private:
  void reach_solutions() {
    const std::size_t limit = std::clamp<std::size_t>(max_sweeps_ / 8, 8, 4096);
    for (const std::size_t cooling : {std::size_t{0}, limit / 8, limit}) {
      context_.watch.report("looking for solutions");
      length_ = {.cooling = cooling, .patience = limit};
      dynamics_.scatter(batch_, true);
      if (const std::size_t steps = settle(dynamics_, batch_, length_); steps != 0) {
        length_.patience = 100 + 20 * steps;
        return;
      }
    }
    throw GaveUp{"the chains did not all reach a solution"};
  }

  void start_tracking() {
    std::fill_n(moved_.data(), moved_.size(), Word{});
    batch_.moved = moved_.data();
    tracked_ = 0;
    few_ = Stragglers{2};
    none_ = Stragglers{0};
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
  void advance() {
    sweep();
    if (!few_.cleared(batch_)) length_.sweeps = std::max(length_.sweeps, tracked_ + 1);
    if (clearances_ == 2 || tracked_ < 8 || !none_.cleared(batch_)) return;
    if (++clearances_ == 1) start_tracking();
  }

  void mix() {
    start_tracking();
    Snapshots snapshots{dynamics_};
    // Where sweeps cost next to nothing, longer runs are a free margin.
    auto gap = static_cast<std::size_t>(std::clamp(2000 / dynamics_.cost(), 4.0, 32.0));
    for (int stage = 1;; ++stage, gap *= 2) {
      snapshots.take(batch_);
      for (std::size_t step = 1; step <= (Snapshots::count - 1) * gap; ++step) {
        advance();
        if (step % gap == 0) snapshots.take(batch_);
      }
      Diagnosis diagnosis = snapshots.diagnose();
      // The last chains of a large formula may need longer than the snapshots did.
      for (std::size_t left = 8 * gap; diagnosis.failure.empty() && left > 0 && clearances_ < 2;
           --left)
        advance();
      if (clearances_ < 2) {
        diagnosis.failure = text({"a variable is frozen at different values in different chains (",
                                  none_.left(), " of 512 did not leave the rarer one)"});
      }
      if (diagnosis.failure.empty()) return accept(diagnosis, gap, stage);
      if (elapsed_ + 6 * gap > max_sweeps_)
        throw GaveUp{text({"after ", elapsed_, " sweeps, ", diagnosis.failure})};
    }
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
    FlatLists<Literal> doors = find_doors(problem, batch_);
    if (doors.empty()) return;
    const auto literals = static_cast<double>(problem.clauses.items().size());
    context_.reserve_memory(64 * literals);
    DoorProbe probe{problem, std::move(doors), budget_ + 1000 * literals * context_.effort,
                    context_.watch};
    // A longer stay than the pilot's own run would leave room for entries that it could not see.
    const std::size_t allowed = elapsed_;
    while (probe.fill(batch_)) {
      for (start_tracking(); !probe.all_came_out(batch_) || !none_.cleared(batch_); sweep()) {
        if (tracked_ == allowed || elapsed_ > allowed + max_sweeps_) {
          throw GaveUp{"some solutions lie in a region that the chains neither enter nor leave"};
        }
      }
    }
  }

  const Dynamics& dynamics_;
  const Context& context_;
  double budget_;
  std::size_t max_sweeps_;
  Buffer<Word> values_;
  Buffer<Word> moved_;
  Batch batch_;
  RunLength length_;
  Stragglers few_{2};
  Stragglers none_{0};
  int clearances_ = 0;
  std::size_t elapsed_ = 0;  // sweeps in all
  std::size_t tracked_ = 0;  // since moves were last forgotten
};

inline RunLength measure_convergence(const Dynamics& dynamics, double budget,
                                     const Context& context) {
  context.reserve_memory(3.0 * sizeof(Word) * dynamics.problem().variables);
  return ConvergencePilot{dynamics, budget, context}.run();
}

/// `empirical` samples: each is the end of its own chain.
class ChainSource final : public Source {
 public:
  ChainSource(std::shared_ptr<const Dynamics> dynamics, RunLength length)
      : dynamics_(std::move(dynamics)), length_(length) {}

  void draw(std::span<Word> values, std::size_t /*lanes*/, const Streams& streams,
            const Watch& watch) const override {
    Batch batch{values, streams.open(), watch};
    run_chains(*dynamics_, batch, length_);
  }

  [[nodiscard]] double cost() const override {
    return dynamics_->cost() * static_cast<double>(length_.cooling + length_.sweeps);
  }
  [[nodiscard]] double bytes() const override {
    return 2.0 * sizeof(Word) * dynamics_->problem().variables;
  }

 private:
  std::shared_ptr<const Dynamics> dynamics_;
  RunLength length_;
};

}  // namespace lllsat::detail
