#pragma once

// Compiles a Problem into a Circuit within budgets of work and memory.
//
// Following a tree decomposition bounds the search, but where propagation does most of the work, as
// in arithmetic circuits, following the conflicts can be a hundred times faster. Neither can be
// told in advance. So a guided search that drags on gets an unguided rival, and the two take turns.
//
// Turns have fixed lengths, and a step that cannot pause, such as setting up or decomposing, waits
// until the budgets given so far cover it. So the circuit is the same however the work is divided
// among calls.

#include <algorithm>
#include <cstdint>
#include <memory>
#include <optional>
#include <utility>

#include "lllsat/core/watch.hpp"
#include "lllsat/detail/exact/circuit/circuit.hpp"
#include "lllsat/detail/exact/search/guide.hpp"
#include "lllsat/detail/exact/search/lone_clause.hpp"
#include "lllsat/detail/exact/search/narrow.hpp"
#include "lllsat/detail/exact/search/traversal.hpp"
#include "lllsat/detail/problem/problem.hpp"
#include "lllsat/detail/support/flat_lists.hpp"
#include "lllsat/detail/support/meter.hpp"

namespace lllsat::detail {

enum class Compilation : std::uint8_t { finished, out_of_work, out_of_memory };

class Compiler {
 public:
  /// `problem` must outlive this object; its weights play no part. `watch` is copied.
  Compiler(const Problem& problem, std::uint64_t memory_bytes, Watch watch)
      : problem_(&problem), memory_(std::min(memory_bytes, max_memory)), watch_(std::move(watch)) {}

  /// Goes on for `work` more units. After `out_of_memory`, or an exception, it cannot go on.
  [[gnu::noinline]] Compilation run(std::uint64_t work) {
    allowed_ = saturating_sum(allowed_, work);
    while (outcome_ == Compilation::out_of_work) {
      if (!step()) {
        work_done_ = std::max(allowed_, spent());
        return outcome_;
      }
    }
    work_done_ = std::max(work_done_, spent());
    drop(guided_);
    drop(rival_);
    return outcome_;
  }

  /// Once `run` has said `finished`.
  Circuit take() { return std::move(circuit_); }

  [[nodiscard]] bool has_solution() const { return guided_.has_witness || rival_.has_witness; }

  /// A rough share of the search that is done.
  [[nodiscard]] double progress() const { return std::max(guided_.progress(), rival_.progress()); }

  /// As Traversal counts them, for the search with fewer. Nothing before a solution is found.
  [[nodiscard]] std::optional<std::size_t> levels_left() const {
    std::optional<std::size_t> fewest;
    for (const Runner* runner : {&guided_, &rival_}) {
      if (!runner->has_witness) continue;
      fewest = std::min(runner->search->levels_left(), fewest.value_or(~std::size_t{0}));
    }
    return fewest;
  }

  /// Includes work that is set aside for a step that is still waiting.
  [[nodiscard]] std::uint64_t work_done() const { return work_done_; }

 private:
  static constexpr std::uint64_t max_memory = std::uint64_t{12} << 30U;  // offsets have 32 bits
  static constexpr std::uint64_t turn_length = 20'000;
  static constexpr std::uint64_t trial_length = 30'000'000;  // before a rival must show promise
  static constexpr Variable too_small_to_plan = 12;

  struct Runner {
    std::unique_ptr<Traversal> search;
    std::uint64_t turn_end = 0;  // on its own meter; 0 between turns
    bool has_witness = false;

    [[nodiscard]] std::uint64_t spent() const { return search ? search->meter().work() : 0; }
    [[nodiscard]] double progress() const { return search ? search->progress() : 0; }
    [[nodiscard]] std::uint64_t bytes() const { return search ? search->bytes() : 0; }
  };

  [[nodiscard]] const Problem& searched() const { return narrowed_ ? *narrowed_ : *problem_; }
  [[nodiscard]] std::uint64_t spent() const { return dropped_ + guided_.spent() + rival_.spent(); }
  [[nodiscard]] bool can_afford(std::uint64_t work) const { return spent() + work <= allowed_; }
  [[nodiscard]] std::uint64_t set_up_bytes() const {
    return 24 * size_of(searched()) + 100 * std::uint64_t{searched().variables};
  }
  // An array that doubles is held twice for a moment.
  [[nodiscard]] std::uint64_t bytes() const { return (guided_.bytes() + rival_.bytes()) / 2 * 3; }

  // This and the steps it takes return false if they need more work.
  bool step() {
    if (!guided_.search && !rival_.search) return set_up();
    if (guided_.turn_end != 0) return play(guided_);
    if (rival_.turn_end != 0) return play(rival_);
    if (bytes() > memory_) {
      if (!guided_.search || !rival_.search) outcome_ = Compilation::out_of_memory;
      drop(rival_leads() ? guided_ : rival_);
      return true;
    }
    if (needs_plan_ && guided_.has_witness && guided_.spent() >= guide_.due()) return plan();
    if (wants_rival()) {
      if (!can_afford(4 * size_of(searched()))) return false;
      had_rival_ = true;
      start(rival_);
    }
    Runner& next = is_rivals_turn() ? rival_ : guided_;
    next.turn_end = next.spent() + turn_length;
    return true;
  }

  [[gnu::noinline, gnu::cold]] bool set_up() {
    if (set_up_bytes() > memory_) {
      outcome_ = Compilation::out_of_memory;
      return true;
    }
    const Clauses& clauses = problem_->clauses;
    const bool lone = clauses.size() == 1 && clauses[0].size() == problem_->variables &&
                      problem_->variables > 0 && problem_->hidden.empty();
    if (!can_afford((lone ? 20 : 4) * size_of(*problem_))) return false;
    if (lone) {
      Meter meter{watch_};
      FlatLists<std::uint32_t> nodes;
      add_clause_nodes(clauses[0], nodes, meter);
      dropped_ = meter.work();
      finish(std::move(nodes));
      return true;
    }
    if (std::optional<Problem> narrowed = narrow(*problem_, watch_)) {
      narrowed_ = std::make_unique<Problem>(std::move(*narrowed));
    }
    start(guided_);
    return true;
  }

  [[gnu::noinline, gnu::cold]] void start(Runner& runner) {
    runner.search = std::make_unique<Traversal>(searched(), problem_->variables, watch_);
  }
  [[gnu::noinline, gnu::cold]] void drop(Runner& runner) {
    dropped_ += runner.spent();
    runner = {};
  }
  [[gnu::noinline, gnu::cold]] void finish(FlatLists<std::uint32_t> nodes) {
    circuit_ = {problem_->variables, problem_->hidden, std::move(nodes)};
    outcome_ = Compilation::finished;
  }

  bool play(Runner& runner) {
    if (!can_afford(1)) return false;
    Traversal& search = *runner.search;
    const std::uint64_t limit = std::min(runner.turn_end, search.meter().after(allowed_ - spent()));
    if (runner.has_witness) {
      if (search.advance(limit)) finish(search.take_nodes());
    } else if (const Verdict verdict = search.find_witness(limit);
               verdict == Verdict::satisfiable) {
      runner = {std::move(runner.search), 0, true};
      search.restart({}, 0);
      needs_plan_ = search.largest_component() > too_small_to_plan;
    } else if (verdict == Verdict::unsatisfiable) {
      finish({});
    }
    if (runner.spent() >= runner.turn_end) runner.turn_end = 0;
    return true;
  }

  bool plan() {
    // A decomposition stores a few bytes for each unit of work.
    const std::uint64_t price = std::min(guide_.price(searched(), guided_.spent()), memory_ / 8);
    if (!can_afford(price)) return false;
    guide_.plan(searched(), *guided_.search, price);
    return true;
  }

  [[nodiscard]] bool guided_is_nearly_done() const {
    return guide_.bound() < 10 * static_cast<double>(guided_.spent());
  }
  [[nodiscard]] bool rival_leads() const { return rival_.progress() > 4 * guided_.progress(); }

  [[nodiscard]] bool wants_rival() const {
    return !had_rival_ && guide_.is_strict() && !guided_is_nearly_done() &&
           guided_.spent() > 1'000'000 + 200 * size_of(searched()) &&
           bytes() + set_up_bytes() < memory_ / 2;
  }

  [[nodiscard]] bool is_rivals_turn() const {
    if (!guided_.search || !rival_.search) return !guided_.search;
    if (rival_leads() && !guided_is_nearly_done()) return rival_.spent() < guided_.spent();
    const bool trails = 4 * rival_.progress() < guided_.progress();
    return rival_.spent() <
           std::min(guided_.spent(), trial_length) / 4 + guided_.spent() / (trails ? 64 : 16);
  }

  const Problem* problem_;
  std::uint64_t memory_;
  Watch watch_;
  Compilation outcome_ = Compilation::out_of_work;
  std::uint64_t allowed_ = 0;
  std::uint64_t dropped_ = 0;  // the work of searches that are gone
  std::uint64_t work_done_ = 0;
  std::unique_ptr<Problem> narrowed_;
  Guide guide_;
  Runner guided_;
  Runner rival_;
  bool needs_plan_ = false;
  bool had_rival_ = false;
  Circuit circuit_;
};

}  // namespace lllsat::detail
