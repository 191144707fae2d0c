#pragma once

// Exact samples from a bounding chain, by Fill's interruptible form of coupling from the past.
//
// Fix any solution z. Run the Glauber chain backwards from z to some x, noting coins that lead
// forwards from x to z. If the bounding chain shows that those coins lead from every solution to z,
// accept x. By reversibility
//   P(accept x) = pi(x) P(the coins send everything to z) / pi(z),
// so an accepted x has law pi whatever z was, however many attempts it took. Unlike the classic
// form, neither a retry nor a time limit can favour the samples that are quick to certify.

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>
#include <utility>
#include <vector>

#include "lllsat/detail/chains/perfect/bounding_chain.hpp"
#include "lllsat/detail/chains/sliced/coins.hpp"
#include "lllsat/detail/chains/sliced/rows.hpp"
#include "lllsat/detail/chains/sliced/sweep.hpp"
#include "lllsat/detail/problem/context.hpp"
#include "lllsat/detail/problem/evaluate.hpp"
#include "lllsat/detail/problem/source.hpp"
#include "lllsat/detail/support/buffer.hpp"
#include "lllsat/detail/support/statistics.hpp"

namespace lllsat::detail {

class PerfectSampler final : public Source {
 public:
  /// The coins of `segment` sweeps are held at a time. Earlier ones are replayed from checkpoints.
  PerfectSampler(std::shared_ptr<const Rows> rows, std::vector<bool> solution, std::size_t depth,
                 std::size_t segment, Simd simd)
      : rows_(std::move(rows)),
        prior_(rows_->problem),
        solution_(std::move(solution)),
        depth_(depth),
        segment_(segment),
        simd_(simd) {}

  void draw(std::span<Word> values, std::size_t lanes, const Streams& streams,
            const Watch& watch) const override {
    Buffer<Word> state{values.size()};
    for (std::size_t v = 0; v < values.size(); ++v)
      values[v] = state[v] = Word::filled(solution_[v]);
    Word empty = Word::filled(true);
    for (std::uint64_t attempt = 0; empty.first() < lanes; ++attempt) {
      if (attempt == max_attempts) throw GaveUp{"the bounding chain stopped coalescing"};
      const Word accepted = empty & try_once(state.span(), streams[attempt], watch);
      for (std::size_t v = 0; v < values.size(); ++v)
        values[v] ^= (values[v] ^ state[v]) & accepted;
      empty ^= accepted;
    }
  }

  [[nodiscard]] double cost() const override {
    return 4 * static_cast<double>(depth_) * rows_->cost();
  }
  [[nodiscard]] double bytes() const override {
    const std::size_t states = 4 + segment_ + (depth_ - 1) / segment_;
    return static_cast<double>(states * sizeof(Word) * solution_.size());
  }

 private:
  static constexpr std::uint64_t max_attempts = 200;

  // Takes `state` from z to x, and returns the lanes in which x is accepted.
  [[nodiscard]] Word try_once(std::span<Word> state, const Streams& streams,
                              const Watch& watch) const {
    const std::size_t size = state.size();
    const std::size_t segments = (depth_ + segment_ - 1) / segment_;
    Buffer<Word> tape{segment_ * size};
    Buffer<Word> checkpoints{(segments - 1) * size};
    for (std::size_t segment = 0; segment < segments; ++segment) {
      if (segment + 1 < segments) std::copy_n(state.data(), size, &checkpoints[segment * size]);
      run_backwards(state.data(), tape.data(), streams[segment], watch);
    }
    BoundingChain bounds{*rows_, simd_};
    for (std::size_t segment = segments; segment-- > 0;) {
      if (segment + 1 < segments) {
        run_backwards(&checkpoints[segment * size], tape.data(), streams[segment], watch);
      }
      for (std::size_t sweep = segment_; sweep-- > 0;) bounds.sweep(&tape[sweep * size], watch);
    }
    return bounds.coalesced();
  }

  void run_backwards(Word* state, Word* tape, const Streams& streams, const Watch& watch) const {
    RandomBits bits = streams.open();
    std::array<Word, max_random_words> scratch;  // NOLINT(*-member-init): written before use
    const Variable size = rows_->problem.variables;
    for (std::size_t sweep = 0; sweep < segment_; ++sweep) {
      sweep_all({.rows = *rows_, .values = state, .undo_coins = tape + sweep * size}, simd_, watch,
                [&](Variable first, Variable count) {
                  return prior_.toss(first, count, bits, scratch.data());
                });
    }
  }

  std::shared_ptr<const Rows> rows_;
  Prior prior_;
  std::vector<bool> solution_;
  std::size_t depth_;
  std::size_t segment_;
  Simd simd_;
};

/// Runs the bounding chain forwards until every lane coalesces, leaving their values in `values`.
/// Returns the sweeps that it took, or 0 if it stalled or passed `max_depth`.
inline std::size_t coalescence_time(const Rows& rows, Buffer<Word>& values, std::size_t max_depth,
                                    const Context& context) {
  const Prior prior{rows.problem};
  RandomBits bits = context.streams[Purpose::bounding_pilot].open();
  BoundingChain bounds{rows, context.simd};
  const Variable size = rows.problem.variables;
  std::array<Word, max_random_words> scratch;  // NOLINT(*-member-init): written before use
  // Where sweeps are dear, the first two must already make half of the least progress.
  const auto all = static_cast<double>(lane_count * size);
  double before =
      rows.needs_prefetch() ? all * (1 + 0.5 / static_cast<double>(max_depth)) : infinity;
  for (std::size_t depth = 1; depth <= max_depth; ++depth) {
    context.watch.report("testing the bounding chain", depth);
    for (Variable first = 0; first < size; first += max_random_words) {
      if (first % 4096 == 0) context.watch.poll();
      const Variable count = std::min<Variable>(size - first, max_random_words);
      bounds.update(first, first + count, prior.toss(first, count, bits, scratch.data()));
    }
    if (depth % 2 == 1) continue;
    double unknown = 0;
    for (Variable v = 0; v < size; ++v) unknown += bounds.unknown(v).count();
    if (unknown == 0) {
      values.prepare(size);
      for (Variable v = 0; v < size; ++v) values[v] = bounds.value(v);
      return depth;
    }
    // At this rate of progress, the unknowns would not halve within max_depth.
    const double stalled = 1 - 1 / static_cast<double>(max_depth);
    if (unknown > stalled * before + (unknown < 1e5 ? 4 * std::sqrt(unknown) : 0)) break;
    before = unknown;
  }
  return 0;
}

/// A PerfectSampler if a pilot coalesces within `max_depth` sweeps, or null.
inline std::unique_ptr<PerfectSampler> try_bounding(const std::shared_ptr<const Rows>& rows,
                                                    std::size_t max_depth, const Context& context) {
  const Problem& problem = rows->problem;
  const double state_bytes = static_cast<double>(sizeof(Word)) * problem.variables;
  const double room = (static_cast<double>(context.memory_limit) - rows->bytes()) / state_bytes - 4;
  if (room < 4) return nullptr;
  Buffer<Word> values;
  std::size_t depth = coalescence_time(*rows, values, max_depth, context);
  // With no solution to bound, the chain can settle on a non-solution.
  if (depth == 0 ||
      !evaluate({problem.clauses, values.data()}, context.simd, context.watch).get(0)) {
    return nullptr;
  }
  depth += depth / 4 + 1;
  constexpr double whole_tape_bytes = 256e6;
  std::size_t segment = depth;
  if (context.streams.replayable() &&
      static_cast<double>(depth) > std::min(room, whole_tape_bytes / state_bytes)) {
    segment = static_cast<std::size_t>(std::ceil(std::sqrt(depth)));
  }
  const std::size_t held = segment + (depth - 1) / segment;
  if (static_cast<double>(held) > room) return nullptr;
  std::vector<bool> solution(problem.variables);
  for (Variable v = 0; v < problem.variables; ++v) solution[v] = values[v].get(0);
  return std::make_unique<PerfectSampler>(rows, std::move(solution), depth, segment, context.simd);
}

}  // namespace lllsat::detail
