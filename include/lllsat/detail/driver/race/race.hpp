#pragma once

// The one loop that runs the routes. It goes in rounds. Each route that may run gets a slice of
// counted work, as sharing.hpp says, the slices run side by side on the threads at hand, and only
// then is a winner named. So neither the clock nor the number of threads can change the result.

#include <algorithm>
#include <atomic>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>
#include <utility>
#include <vector>

#include "lllsat/core/parallel.hpp"
#include "lllsat/detail/driver/race/bundle.hpp"
#include "lllsat/detail/driver/race/plan.hpp"
#include "lllsat/detail/driver/race/racer.hpp"
#include "lllsat/detail/driver/race/sharing.hpp"
#include "lllsat/detail/driver/routing/budgets.hpp"
#include "lllsat/detail/problem/spare_work.hpp"
#include "lllsat/detail/support/array.hpp"

namespace lllsat::detail {

class Race {
 public:
  /// All arguments must outlive this.
  [[gnu::noinline, gnu::cold]] Race(std::span<const RouteEntry* const> entries, Plan& plan,
                                    const Rules& rules, bool patient)
      : entries_(entries),
        plan_(plan),
        parts_(plan.parts()),
        rules_(rules),
        patient_(patient),
        effort_(rules.context.effort),
        is_open_(parts_.size(), 1),
        slots_(entries.size() * parts_.size()),
        bundles_(parts_.size() + 1) {}

  /// Runs until some routes are ready, and returns them with their parts closed. A route that finds
  /// that there is no solution is returned too. Empty if no route can go on.
  [[gnu::noinline, gnu::cold]] std::span<Racer* const> next_winners(
      FunctionRef<void()> after_round) {
    winners_.clear();
    for (name_winners(); winners_.empty(); name_winners()) {
      gather(false);
      if (running_.empty()) gather(true);
      if (running_.empty()) {
        name_winners();
        break;
      }
      run_round();
      after_round();
    }
    return winners_;
  }

  /// Raises the effort a step towards `most`. False if that would let no route go on.
  [[gnu::noinline, gnu::cold]] bool raise_effort(double most) {
    bool may_help = false;
    for (const auto& racer : racers_) may_help = may_help || effort_wanted(*racer) > 0;
    if (!may_help || effort_ >= most) return false;
    effort_ = std::min(most, effort_ * budgets::effort_growth);
    for (const auto& racer : racers_) {
      const double wanted = effort_wanted(*racer);
      if (racer->state == Racer::State::failed && wanted > 0 && effort_ >= std::min(wanted, most))
        racer->retire();
    }
    return true;
  }

  /// The effort at which a route that is stuck on open parts may get further, or 0.
  [[nodiscard, gnu::noinline, gnu::cold]] double effort_wanted(const Racer& racer) const {
    if (!is_on_open_parts(racer)) return 0;
    if (racer.state == Racer::State::failed)
      return racer.terms.context.effort * racer.failure.more_effort;
    // A guess at the share that is done is worth little once it is this small.
    constexpr double least_progress = 1e-6;
    const double progress = racer.standing.progress;
    return effort_ * std::max(budgets::effort_growth,
                              progress > 0 ? 1 / std::max(progress, least_progress) : 0);
  }

  [[nodiscard]] bool is_on_open_parts(const Racer& racer) const {
    bool open = racer.state != Racer::State::retired;
    for (const std::uint32_t part : racer.bundle->parts) open = open && is_open(part);
    return open;
  }

  [[nodiscard]] bool is_open(std::size_t part) const { return is_open_[part] != 0; }
  [[nodiscard]] bool has_open_parts() const {
    return std::find(is_open_.begin(), is_open_.end(), 1) != is_open_.end();
  }
  void close(std::size_t part) { is_open_[part] = 0; }

  /// For a winner that has failed after all: the other routes go on from where they were.
  void reopen(const Racer& racer) {
    for (const std::uint32_t part : racer.bundle->parts) is_open_[part] = 1;
  }

  /// For a part that is answered for good: frees what its other routes hold.
  void release(std::size_t part) {
    for (std::size_t entry = 0; entry < entries_.size(); ++entry) {
      Racer* const racer = slot(entry, part);
      if (racer != nullptr && !entries_[entry]->info.pools_parts &&
          racer->state != Racer::State::won)
        racer->retire();
    }
  }

  [[nodiscard]] double effort() const { return effort_; }
  [[nodiscard]] double clock() const { return clock_; }
  /// Those of the last round.
  [[nodiscard]] std::span<Racer* const> running() const { return running_; }
  /// All that were ever started, in that order.
  [[nodiscard]] const std::vector<std::unique_ptr<Racer>>& racers() const { return racers_; }

 private:
  // A route that pools parts has the slot of part 0.
  Racer*& slot(std::size_t entry, std::size_t part) { return slots_[entry * parts_.size() + part]; }

  // A part goes to the first of its ready routes, once that need not wait.
  void name_winners() {
    Array<std::uint8_t> is_claimed(parts_.size());
    std::erase_if(ready_, [](const Racer* racer) { return racer->state != Racer::State::ready; });
    for (Racer* racer : ready_) {
      if (!is_on_open_parts(*racer)) continue;
      bool waits = must_wait(*racer, running_, clock_);
      for (const std::uint32_t part : racer->bundle->parts)
        waits = std::exchange(is_claimed[part], 1) != 0 || waits;
      if (waits) continue;
      for (const std::uint32_t part : racer->bundle->parts) close(part);
      racer->state = Racer::State::won;
      winners_.push_back(racer);
    }
  }

  // Lists the routes that may run now, and starts those that are new.
  void gather(bool idle) {
    running_.clear();
    Array<const Racer*> favoured(parts_.size());  // by part: the latest
    open_parts_ = open_size_ = 0;
    for (std::size_t part = 0; part < parts_.size(); ++part) {
      open_parts_ += is_open(part) ? 1 : 0;
      open_size_ += is_open(part) ? size_of(parts_[part]) : 0;
    }
    std::vector<std::uint32_t> taken;
    for (std::size_t entry = 0; entry < entries_.size(); ++entry) {
      const routes::Info& info = entries_[entry]->info;
      taken.clear();
      for (std::uint32_t part = 0; part < parts_.size(); ++part) {
        if (is_open(part) && takes(info, parts_[part])) taken.push_back(part);
      }
      const std::size_t step = info.pools_parts ? taken.size() : 1;
      for (std::size_t first = 0; first < taken.size(); first += step) {
        const auto parts = std::span{taken}.subspan(first, step);
        if (std::any_of(parts.begin(), parts.end(), [&](std::uint32_t part) {
              return favoured[part] != nullptr && holds_back(*favoured[part], *entries_[entry]);
            }))
          continue;
        const Racer* const racer = enter(entry, parts, idle);
        if (racer == nullptr) continue;
        for (const std::uint32_t part : parts) favoured[part] = racer;
      }
    }
  }

  // Adds a route to those running, if it can run. Returns it if later routes must wait for it.
  const Racer* enter(std::size_t entry, std::span<const std::uint32_t> parts, bool idle) {
    const bool pools = entries_[entry]->info.pools_parts;
    const double share =
        pools ? 1 : std::max(size_of(parts_[parts[0]]) / open_size_, 1 / open_parts_);
    Racer*& racer = slot(entry, pools ? 0 : parts[0]);
    if (racer != nullptr && !racer->bundle->has_parts(parts)) {
      // Parts may close one by one, so starting again waits until the race is twice as old.
      racer->retire();
      if (!idle && clock_ < 2 * racer->start_time) return racer;
    }
    // Search gets its share of the memory when it starts, and that grows as other parts close.
    if (racer != nullptr && racer->state == Racer::State::failed && racer->entry.compiles &&
        share > 4 * racer->share)
      racer->retire();
    if (racer == nullptr || racer->state == Racer::State::retired)
      racer = start(entry, parts, share);
    if (racer->state != Racer::State::running) return nullptr;

    measure_room(*racer, share);
    if (racer->room >= 1) running_.push_back(racer);
    return racer->is_favoured ? racer : nullptr;
  }

  void measure_room(Racer& racer, double share) const {
    const routes::Budget budget = racer.runner->budget();
    const auto left_of = [&](double work, double effort) {
      if (work >= routes::Budget::unlimited) return work;
      return work > 0 ? work * effort * share + budget.for_size - racer.granted : 0;
    };
    // Scaled up, a head start would keep the later routes waiting at every step of the effort.
    racer.room = left_of(budget.head_start, std::min(effort_, 1.0));
    racer.is_favoured = racer.room >= 1 + racer.standing.remaining;
    if (racer.is_favoured) return;
    const double short_look = budget.head_start > 0 ? 2 * budget.head_start : budgets::short_limit;
    const bool is_cut_short = !patient_ && budget.limit < routes::Budget::unlimited;
    racer.room = left_of(is_cut_short ? std::min(budget.limit, short_look) : budget.limit, effort_);
  }

  Racer* start(std::size_t entry, std::span<const std::uint32_t> parts, double share) {
    for (const std::uint32_t part : parts) {
      if (!entries_[entry]->takes_sums) plan_.encode(part, rules_.context.watch);
    }
    std::shared_ptr<Bundle>& bundle = bundles_[parts.size() == 1 ? parts[0] : parts_.size()];
    if (!bundle || !bundle->has_parts(parts))
      bundle = make_bundle(parts_, parts, rules_.context.watch);
    // The j-th racer has a share 1 / (j (j + 1)) of the risk that all lower bounds may take.
    const auto number = static_cast<double>(racers_.size() + 1);
    const double log_risk = std::log(rules_.job.options.delta) +
                            std::log(budgets::risk_of_bounds / 2 / (number * (number + 1)));
    const Streams streams = rules_.context.streams[entry][parts[0]][parts.size()];
    racers_.push_back(std::make_unique<Racer>(*entries_[entry], bundle, rules_, streams, log_risk));
    Racer* const racer = racers_.back().get();
    Context& context = racer->terms.context;
    context.threads = 1;
    context.cluster = {};
    context.effort = effort_;
    context.memory_limit = as_work(static_cast<double>(context.memory_limit) * share);
    racer->share = share;
    racer->start_time = clock_;
    racer->start();
    return racer;
  }

  // A thread that finds no slice left does spare work until the others have finished.
  void run_slices() {
    const Context& context = rules_.context;
    std::shared_ptr<SpareWork> spare;
    for (const Racer* racer : running_) spare = spare ? spare : racer->bundle->spare_work.lock();
    const std::size_t helpers =
        spare ? std::min<std::size_t>(context.threads - 1, spare->pieces_left()) : 0;
    std::atomic<std::size_t> unfinished = running_.size();
    const std::size_t jobs = running_.size() + helpers;
    Pipeline{jobs, context.threads, jobs}.run(
        [&](std::uint64_t job, std::size_t /*slot*/) {
          if (job >= running_.size())
            return spare->work([&] { return unfinished != 0; }, context.watch);
          try {
            running_[job]->advance();
          } catch (...) {
            --unfinished;
            throw;
          }
          --unfinished;
        },
        [&](std::uint64_t /*job*/, std::size_t /*slot*/) { context.watch.poll(); });
  }

  void run_round() {
    const Array<double> shares = shares_of(running_, ready_, parts_.size());
    double slice =
        std::clamp(clock_ * budgets::slice_growth, budgets::first_slice, budgets::last_slice);
    for (std::size_t i = 0; i < shares.size(); ++i)
      slice = std::max(slice, running_[i]->standing.next_step * shares[i]);
    for (std::size_t i = 0; i < shares.size(); ++i) {
      running_[i]->slice = std::min(running_[i]->room, slice * shares[i]);
      running_[i]->granted += running_[i]->slice;
    }
    clock_ += slice;

    run_slices();
    for (Racer* racer : running_) {
      if (racer->state == Racer::State::ready && racer->guarantee() < rules_.require) {
        racer->attempt([] { throw GaveUp{"it did not earn the guarantee that is required"}; });
      }
      racer->due_time = clock_ + budgets::patience * racer->standing.remaining;
      if (racer->state == Racer::State::ready)
        ready_.insert(std::upper_bound(ready_.begin(), ready_.end(), racer, goes_before), racer);
      // A forecast that has just been made may end a route's favour, or begin it.
      if (racer->state == Racer::State::running) measure_room(*racer, racer->share);
      if (racer->state == Racer::State::unsatisfiable) winners_.push_back(racer);
    }
  }

  std::span<const RouteEntry* const> entries_;
  Plan& plan_;
  const std::vector<Part>& parts_;
  const Rules& rules_;
  bool patient_;
  double effort_;
  double clock_ = 0;  // the work of the largest slices, summed over the rounds

  Array<std::uint8_t> is_open_;  // by part
  double open_parts_ = 0;
  double open_size_ = 0;
  std::vector<std::unique_ptr<Racer>> racers_;
  Array<Racer*> slots_;  // by entry and part: the latest
  Array<Racer*> running_;
  std::vector<Racer*> ready_;  // by their turns
  Array<Racer*> winners_;
  std::vector<std::shared_ptr<Bundle>> bundles_;  // by part, and then the latest of several
};

}  // namespace lllsat::detail
