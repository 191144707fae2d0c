#pragma once

// Compiles a Problem into a Circuit within budgets of work and memory. The search starts on a cheap
// tree decomposition. While it has not finished, a fixed share of the work goes into looking for a
// better one, and the search starts again when one is clearly better.
//
// A step that cannot pause, such as setting up or decomposing, waits until the budgets given so far
// cover it. So the circuit is the same however the work is divided among calls.

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <memory>
#include <optional>
#include <utility>
#include <vector>

#include "lllsat/core/watch.hpp"
#include "lllsat/formula/problem.hpp"
#include "lllsat/search/circuit.hpp"
#include "lllsat/search/decomposition.hpp"
#include "lllsat/search/meter.hpp"
#include "lllsat/search/narrow.hpp"
#include "lllsat/search/traversal.hpp"

namespace lllsat::detail {

enum class Compilation : std::uint8_t { finished, out_of_work, out_of_memory };

class Compiler {
 public:
  /// `problem` must outlive this object; its weights play no part. `watch` is copied.
  Compiler(const Problem& problem, std::uint64_t memory_bytes, Watch watch)
      : problem_(&problem),
        memory_(std::min(memory_bytes, max_memory)),
        watch_(std::move(watch)),
        size_(problem.variables + problem.clauses.items().size()) {}

  /// Goes on for `work` more units. After `out_of_memory`, or an exception, it cannot go on.
  [[gnu::noinline]] Compilation run(std::uint64_t work) {
    allowed_ = saturating_sum(allowed_, work);
    while (stage_ != Stage::finished && stage_ != Stage::out_of_memory) {
      if (!step()) {
        work_done_ = std::max(allowed_, spent());
        return Compilation::out_of_work;
      }
    }
    work_done_ = std::max(work_done_, spent());
    search_.reset();
    return stage_ == Stage::finished ? Compilation::finished : Compilation::out_of_memory;
  }

  /// Once `run` has said `finished`.
  Circuit take() { return std::move(circuit_); }

  /// Includes work that is set aside for a step that is still waiting.
  [[nodiscard]] std::uint64_t work_done() const { return work_done_; }

 private:
  enum class Stage : std::uint8_t {
    new_born,
    solving,
    planning,
    searching,
    finished,
    out_of_memory
  };

  static constexpr std::uint64_t max_memory = std::uint64_t{12} << 30U;  // offsets have 32 bits
  static constexpr std::uint64_t slice = 20'000;  // work between looks at the memory
  static constexpr Variable too_small_to_plan = 12;

  [[nodiscard]] const Problem& searched() const { return narrowed_ ? *narrowed_ : *problem_; }
  [[nodiscard]] std::uint64_t spent() const { return search_ ? search_->meter().work() : 0; }

  // False if it needs more work.
  bool step() {
    if (stage_ == Stage::new_born) return set_up();
    if (spent() >= allowed_) return false;
    if (stage_ == Stage::planning) return plan();
    const std::uint64_t limit = std::min(allowed_, spent() + slice);
    if (stage_ == Stage::solving) {
      const Verdict verdict = search_->find_witness(limit);
      if (verdict == Verdict::satisfiable) stage_ = Stage::planning;
      if (verdict == Verdict::unsatisfiable) stage_ = Stage::finished;
    } else if (search_->advance(std::min(limit, next_plan_))) {
      circuit_ = {problem_->variables, problem_->hidden, search_->take_nodes()};
      stage_ = Stage::finished;
    } else if (spent() >= next_plan_) {
      stage_ = Stage::planning;
    }
    // An array that doubles is held twice for a moment.
    if (stage_ != Stage::finished && fixed_bytes() + search_->bytes() / 2 * 3 > memory_) {
      stage_ = Stage::out_of_memory;
    }
    return true;
  }

  [[nodiscard]] std::uint64_t fixed_bytes() const {
    return 80 * std::uint64_t{searched().variables};
  }

  [[gnu::noinline]] bool set_up() {
    if (fixed_bytes() + 24 * size_ > memory_) {
      stage_ = Stage::out_of_memory;
      return true;
    }
    if (allowed_ < 4 * size_) return false;
    if (std::optional<Problem> narrowed = narrow(*problem_, watch_)) {
      narrowed_ = std::make_unique<Problem>(std::move(*narrowed));
      size_ = narrowed_->variables + narrowed_->clauses.items().size();
    }
    search_ = std::make_unique<Traversal>(searched(), problem_->variables, watch_);
    stage_ = Stage::solving;
    return true;
  }

  [[gnu::noinline]] bool plan() {
    Meter& meter = search_->meter();
    const std::uint64_t budget = std::max(40 * size_, spent() / 4);
    if (searched().variables <= too_small_to_plan) {
      prioritise({}, 0);
      next_plan_ = unlimited_work;
    } else {
      if (allowed_ - spent() < budget) return false;
      // An elimination stores about a byte for each unit of work.
      const std::uint64_t limit = meter.after(std::min(budget, memory_ / 4));
      std::optional<Decomposition> best;
      double best_cost = cost_ - 1;
      do {
        const auto width = static_cast<std::uint32_t>(std::min(cost_ + 10, 300.0));
        Decomposition found{searched(), {plans_ > 0, plans_, width, limit - spent()}, meter};
        if (found.cost() < best_cost) {
          best_cost = found.cost();
          best = std::move(found);
        }
      } while (plans_++ > 0 && spent() < limit);
      if (best && (plans_ == 1 || search_->progress() < std::exp2(cost_ - best_cost) / 8)) {
        cost_ = best_cost;
        prioritise(best->depths(meter), best->width());
      }
      next_plan_ = std::max(3 * spent(), 150 * size_);
    }
    stage_ = Stage::searching;
    return true;
  }

  // A narrow decomposition dictates the order. A wide one promises little, so it only leans on it.
  void prioritise(const std::vector<std::uint32_t>& depths, std::uint32_t width) {
    const Problem& problem = searched();
    std::uint32_t deepest = 1;
    for (const std::uint32_t depth : depths) deepest = std::max(deepest, depth);
    const double ratio = static_cast<double>(problem.variables) / (width + 1);
    const double step = 100 * std::exp(std::min(ratio, 20.0)) / (problem.variables + 1) / deepest;
    for (Variable variable = 0; variable < problem.variables; ++variable) {
      const double priority = depths.empty() ? 0 : -step * depths[variable];
      search_->priorities()[variable] = problem.is_hidden(variable) ? Splitter::never : priority;
    }
    search_->restart();
  }

  const Problem* problem_;
  std::uint64_t memory_;
  Watch watch_;
  std::uint64_t size_;
  Stage stage_ = Stage::new_born;
  std::uint64_t allowed_ = 0;
  std::uint64_t work_done_ = 0;
  std::uint64_t plans_ = 0;
  std::uint64_t next_plan_ = 0;
  double cost_ = std::numeric_limits<double>::infinity();  // of the decomposition in use
  std::unique_ptr<Problem> narrowed_;
  std::unique_ptr<Traversal> search_;
  Circuit circuit_;
};

}  // namespace lllsat::detail
