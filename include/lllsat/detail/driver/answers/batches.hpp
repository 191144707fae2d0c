#pragma once

// Makes the batches of a stream of samples on all threads, and hands out their lanes in order.

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>
#include <utility>
#include <vector>

#include "lllsat/detail/driver/answers/batch_maker.hpp"
#include "lllsat/detail/driver/answers/lane_writer.hpp"
#include "lllsat/detail/driver/answers/plan_cache.hpp"
#include "lllsat/detail/support/transpose.hpp"

namespace lllsat::detail {

class Batches {
 public:
  /// `variables` are those of a sample.
  Batches(const RouteTable& table, std::vector<int> variables)
      : table_(table), variables_(std::move(variables)), plans_(table, routes::Goal::samples) {}

  [[nodiscard]] const RouteTable& table() const { return table_; }
  [[nodiscard]] std::span<const int> variables() const { return variables_; }
  [[nodiscard]] PlanCache& plans() { return plans_; }
  /// After `prepare`.
  [[nodiscard]] const BatchMaker& maker() const { return *maker_; }

  /// `position` is the number of the next sample, here and in `pour`.
  void prepare(const Job& job, std::uint64_t& position, std::span<const int> assumptions,
               Outcome& outcome, const Watch& watch) {
    if (position != end_) last_.lanes = 0;
    if (maker_ && std::equal(assumptions.begin(), assumptions.end(), maker_->assumptions().begin(),
                             maker_->assumptions().end())) {
      outcome.statistics = maker_->plan().statistics;
      return;
    }
    maker_.reset();
    // Each set of assumptions has streams of its own, but one set may be written in two ways and
    // get two plans. So a change of assumptions starts a new batch.
    if (last_.lanes > 0 && last_.batch == position / lane_count && position % lane_count != 0)
      position += lane_count - position % lane_count;
    last_.lanes = 0;
    PlanCache::Choice choice = plans_.choose(job, assumptions, watch);
    outcome.statistics = choice.plan.statistics;
    maker_ = std::make_unique<BatchMaker>(choice.plan, std::move(choice.restriction), assumptions,
                                          watch);
  }

  /// So that the next `prepare` plans anew.
  void forget_plans() {
    maker_.reset();
    plans_ = {table_, routes::Goal::samples};
  }

  /// Delivers the next `count` samples.
  void pour(const Job& job, std::uint64_t& position, std::uint64_t count, Deliver deliver,
            const Watch& watch) {
    const std::uint64_t end = position + count;
    hand_out(last_, position, end, deliver, watch);
    if (position < end) make_batches(job, position, end, deliver, watch);
  }

 private:
  /// A batch as packed rows, of which the first `lanes` are samples.
  struct Packed {
    std::uint64_t batch = 0;
    std::size_t lanes = 0;
    Buffer<std::uint64_t> rows;
  };

  [[nodiscard]] std::size_t row_length() const { return (variables_.size() + 63) / 64; }

  void hand_out(const Packed& packed, std::uint64_t& position, std::uint64_t end, Deliver deliver,
                const Watch& watch) {
    while (position < end && position / lane_count == packed.batch &&
           position % lane_count < packed.lanes) {
      if (row_length() > 64 || position % 16 == 0) watch.poll();
      const std::size_t lane = position++ % lane_count;
      end_ = position;
      deliver({variables_, packed.rows.span().subspan(lane * row_length(), row_length())});
    }
  }

  void make_batches(const Job& job, std::uint64_t& position, std::uint64_t end, Deliver deliver,
                    const Watch& watch) {
    const std::uint64_t start = position;
    const std::uint64_t first = start / lane_count;
    // A caller who comes back for more of one batch gets it in growing helpings.
    const std::size_t at_least = last_.batch == first ? 8 * last_.lanes : 0;
    Statistics unused;
    const Context context = within_memory(job.context(watch, unused), maker_->bytes());
    Pipeline pipeline{(end - 1) / lane_count + 1 - first, context.threads};
    std::vector<Packed> slots(pipeline.slots());
    watch.report("sampling", 0, end - start);
    pipeline.run(
        [&](std::uint64_t index, std::size_t slot) {
          Packed& packed = slots[slot];
          packed.batch = first + index;
          packed.lanes =
              std::min(std::max<std::uint64_t>(end - packed.batch * lane_count, at_least),
                       std::uint64_t{lane_count});
          Buffer<Word> values{maker_->plan().variables};
          maker_->make(job, packed.batch, packed.lanes, values.span(), watch);
          transpose(values.span(), variables_, packed.rows.prepare(lane_count * row_length()),
                    context.simd, watch);
        },
        [&](std::uint64_t /*index*/, std::size_t slot) {
          std::swap(last_, slots[slot]);
          hand_out(last_, position, end, deliver, watch);
          // A call that has delivered everything is complete, even if time has just run out.
          if (position < end) watch.report("sampling", position - start, end - start);
        });
  }

  const RouteTable& table_;
  std::vector<int> variables_;
  PlanCache plans_;
  std::unique_ptr<BatchMaker> maker_;
  Packed last_;
  std::uint64_t end_ = 0;  // of the samples handed out; any other position was sought
};

}  // namespace lllsat::detail
