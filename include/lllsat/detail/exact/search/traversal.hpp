#pragma once

// The exhaustive search behind the Compiler: decide a shown variable both ways, propagate, split
// what is left into components, and look each up in a cache before searching it.
//
// A learned clause follows from the whole formula, not from the component in which it fires. If
// some other component had no solution, it could cut true solutions from this one, and the cache
// would keep the wrong node. That cannot happen here, because a branch is entered only with a
// Witness: a solution of the whole formula that agrees with every decision. Any solution of the
// component can be put into it, and the result satisfies every learned clause. The witness also
// supplies the values of a component that has only hidden variables.

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <utility>

#include "lllsat/core/watch.hpp"
#include "lllsat/detail/exact/search/component_cache.hpp"
#include "lllsat/detail/exact/search/splitter.hpp"
#include "lllsat/detail/problem/circuit/branch.hpp"
#include "lllsat/detail/problem/problem.hpp"
#include "lllsat/detail/sat/solver/witness.hpp"
#include "lllsat/detail/support/array.hpp"
#include "lllsat/detail/support/flat_lists.hpp"
#include "lllsat/detail/support/meter.hpp"

namespace lllsat::detail {

class Traversal {
 public:
  /// Variables from `recorded` on are determined by the others, and are left out of the nodes.
  [[gnu::noinline]] Traversal(const Problem& problem, Variable recorded, const Watch& watch)
      : problem_(&problem),
        recorded_(recorded),
        witness_(problem, watch),
        splitter_(problem, meter()) {
    meter().charge(60 * std::uint64_t{problem.variables});
  }

  [[nodiscard]] Meter& meter() { return witness_.propagator().meter(); }
  [[nodiscard]] Witness& witness() { return witness_; }
  [[nodiscard]] std::size_t bytes() const {
    return 4 * (nodes_.items().size() + nodes_.size() + draft_.size()) + cache_.bytes() +
           splitter_.bytes() + witness_.propagator().bytes() +
           100 * std::size_t{problem_->variables} + 4 * problem_->clauses.items().size();
  }

  /// Must say `satisfiable` before anything else is called.
  Verdict find_witness(std::uint64_t limit) { return witness_.start(limit); }

  /// Starts from the top, keeping only what the solver has learned. Each step of depth counts
  /// against a variable as much as `pull` open clauses count for it. `depths` may be empty.
  [[gnu::noinline]] void restart(std::span<const std::uint32_t> depths, double pull) {
    for (Variable variable = 0; variable < problem_->variables; ++variable) {
      const double priority = depths.empty() ? 0 : -pull * depths[variable];
      splitter_.priorities()[variable] = problem_->is_hidden(variable) ? Splitter::never : priority;
    }
    witness_.abandon();
    nodes_ = {};
    cache_ = {};
    search_below();
  }

  /// Starts on what the witness's decisions leave. The nodes of earlier searches stay in use.
  [[gnu::noinline]] void search_below() {
    floor_ = witness_.propagator().level();
    draft_.clear();
    splitter_.truncate(1);
    frames_.assign(1, {0, 0, 1, 1, Stage::last_branch});
    open_branch();
  }

  /// Searches until the meter reads `limit`. True once it is done.
  [[gnu::noinline]] bool advance(std::uint64_t limit) {
    while (!frames_.empty()) {
      if (meter().work() >= limit) return false;
      Frame& frame = frames_.back();
      if (frame.next_child < splitter_.size()) {
        enter(frame.next_child++);
      } else if (frame.stage == Stage::last_branch) {
        finish();
      } else {
        turn(frame, limit);
      }
    }
    return true;
  }

  /// A rough share of the search that is done, if each branch is as large as its sibling.
  [[nodiscard]] double progress() const {
    double done = 0;
    double share = 1;
    for (std::size_t depth = 1; depth < frames_.size() && depth < 64; ++depth) {
      share /= 2;
      if (frames_[depth].stage != Stage::first_branch) done += share;
    }
    return done;
  }

  /// The decisions at the top that have not yet been turned round. It is 0 near the end.
  [[nodiscard]] std::size_t levels_left() const {
    std::size_t depth = 1;
    while (depth < frames_.size() && frames_[depth].stage == Stage::first_branch) ++depth;
    return depth - 1;
  }

  /// Just after `restart`: the most variables in one component.
  [[nodiscard]] std::size_t largest_component() const {
    std::size_t largest = 0;
    for (std::size_t i = 1; i < splitter_.size(); ++i)
      largest = std::max(largest, splitter_.variables(i).size());
    return largest;
  }

  /// While it is not done: the variable decided `depth` levels down, if it is that deep.
  [[nodiscard]] std::optional<Variable> decision_at(std::size_t depth) const {
    if (depth + 1 >= frames_.size()) return {};
    return splitter_.decision(frames_[depth + 1].component);
  }

  /// Once it is done: the whole, as a branch over `nodes`.
  [[nodiscard]] Branch root() const { return Branch{draft_.data()}; }
  [[nodiscard]] const FlatLists<std::uint32_t>& nodes() const { return nodes_; }

  /// The nodes, and the root as the last.
  FlatLists<std::uint32_t> take_nodes() {
    nodes_.add(draft_);
    return std::move(nodes_);
  }

 private:
  enum class Stage : std::uint8_t { first_branch, turning, last_branch };

  // A component under search. Its children are on top of the splitter's stack, and its node so far
  // is on top of the draft, ending with the children that are done. Frame d owns level floor_ + d.
  struct Frame {
    std::size_t component;
    std::size_t draft_begin;
    std::size_t first_child;
    std::size_t next_child;
    Stage stage;
  };

  void enter(std::size_t component) {
    meter().charge(120 + 3 * splitter_.key(component).size());
    const auto known = cache_.find(splitter_.key(component), splitter_.hash(component));
    if (known) return draft_.push_back(*known);
    const Variable decision = splitter_.decision(component);
    const std::size_t begin = draft_.size();
    if (decision != Splitter::no_variable) {
      frames_.push_back(
          {component, begin, splitter_.size(), splitter_.size(), Stage::first_branch});
      witness_.follow(decision);
      return open_branch();
    }
    draft_.resize(begin + Branch::header);
    for (const Variable hidden : splitter_.variables(component)) {
      record(witness_.literal(hidden), begin);
    }
    write_node(component, begin);
  }

  void turn(Frame& frame, std::uint64_t limit) {
    if (frame.stage == Stage::first_branch) {
      witness_.propagator().backtrack(floor_ + frames_.size() - 2);
      splitter_.truncate(frame.first_child);
      frame.next_child = frame.first_child;
      frame.stage = Stage::turning;
    }
    const Verdict verdict = witness_.flip(splitter_.decision(frame.component),
                                          splitter_.variables(frame.component), limit);
    if (verdict == Verdict::undecided) return;
    frame.stage = Stage::last_branch;
    if (verdict == Verdict::satisfiable) open_branch();
  }

  void finish() {
    const Frame frame = frames_.back();
    frames_.pop_back();
    if (frames_.empty()) return;
    witness_.propagator().backtrack(floor_ + frames_.size() - 1);
    splitter_.truncate(frame.first_child);
    write_node(frame.component, frame.draft_begin);
  }

  [[gnu::noinline]] void open_branch() {
    const Frame& frame = frames_.back();
    splitter_.split(frame.component, witness_.propagator(), witness_.solver().conflicts());
    for (std::size_t child = frame.first_child; child < splitter_.size(); ++child) {
      cache_.prefetch(splitter_.hash(child));
    }
    const std::size_t begin = draft_.size();
    draft_.resize(begin + Branch::header);
    for (const Literal literal : splitter_.set()) record(literal, begin);
    for (const Variable free : splitter_.free()) {
      if (problem_->is_hidden(free)) record(Literal::of(free, true), begin);
    }
    for (const Variable free : splitter_.free()) {
      if (problem_->is_hidden(free)) continue;
      draft_.push_back(free);
      ++draft_[begin + 1];
    }
    draft_[begin + 2] = static_cast<std::uint32_t>(splitter_.size() - frame.first_child);
  }

  void record(Literal literal, std::size_t branch) {
    if (literal.variable() >= recorded_) return;
    draft_.push_back(literal.code);
    ++draft_[branch];
  }

  // Moves the node out of the draft, and leaves its number there for the parent.
  [[gnu::noinline]] void write_node(std::size_t component, std::size_t begin) {
    meter().charge(200 + 6 * (draft_.size() - begin) + 6 * splitter_.key(component).size());
    const auto node = static_cast<std::uint32_t>(nodes_.size());
    nodes_.add(std::span{draft_}.subspan(begin));
    cache_.add(splitter_.key(component), splitter_.hash(component), node, meter());
    draft_.truncate(begin);
    draft_.push_back(node);
  }

  const Problem* problem_;
  Variable recorded_;
  Witness witness_;
  Splitter splitter_;
  ComponentCache cache_;
  FlatLists<std::uint32_t> nodes_;
  Array<Frame> frames_;
  Array<std::uint32_t> draft_;
  std::size_t floor_ = 0;
};

}  // namespace lllsat::detail
