#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <limits>
#include <memory>
#include <span>
#include <stdexcept>
#include <utility>
#include <vector>

#include "lllsat/call/batch_maker.hpp"
#include "lllsat/call/plan_cache.hpp"
#include "lllsat/call/run_call.hpp"
#include "lllsat/core/entry_point.hpp"
#include "lllsat/core/transpose.hpp"
#include "lllsat/result/results.hpp"

namespace lllsat {

/// Gets each sample in order, on the calling thread.
using SampleCallback = std::function<void(SampleView)>;

namespace detail {

/// All of a Sampler but its policies.
class SampleStream {
 public:
  static constexpr routes::Goal goal = routes::Goal::samples;

  SampleStream(Job question, const RouteTable& table)
      : job(std::move(question)),
        shown_(shown_variables(*job.formula)),
        position_(job.options.first_sample),
        plans_(table, goal) {
    job.require_law();
  }

  Job job;

  [[nodiscard]] std::uint64_t position() const { return position_; }
  void seek(std::uint64_t position) {
    if (std::exchange(position_, position) != position) last_.lanes = 0;
  }

  /// With no callback, the samples come back in the result.
  SampleResult draw(std::uint64_t count, std::span<const int> assumptions,
                    const SampleCallback& callback) {
    if (count > std::numeric_limits<std::uint64_t>::max() - lane_count -
                    std::min(position_, ~std::uint64_t{lane_count})) {
      fail<std::invalid_argument>(
          {"a stream has no room for ", count, " samples after number ", position_});
    }
    SampleResult result;
    result.samples = SampleSet{shown_};
    run_call(job, result, [&](const Watch& watch) {
      prepare(assumptions, result, watch);
      if (maker_->empty()) return report_no_samples(job, result);
      const std::uint64_t end = position_ + count;
      const auto deliver = [&](SampleView sample) {
        callback ? callback(sample) : result.samples.push_back(sample);
        ++result.drawn;
      };
      hand_out(last_, end, deliver, watch);
      if (position_ < end) make_batches(end, deliver, watch);
      result.status = Status::answered;
      result.guarantee = maker_->plan().guarantee();
      if (result.guarantee == Guarantee::proven)
        result.total_variation = maker_->plan().total_variation;
    });
    add_what_was_tried(plans_.take_interrupted().get(), result);
    return result;
  }

 private:
  using Deliver = FunctionRef<void(SampleView)>;

  /// A batch as packed rows, of which the first `lanes` are samples.
  struct Packed {
    std::uint64_t batch = 0;
    std::size_t lanes = 0;
    Buffer<std::uint64_t> rows;
  };

  void prepare(std::span<const int> assumptions, Outcome& outcome, const Watch& watch) {
    if (maker_ && std::equal(assumptions.begin(), assumptions.end(), maker_->assumptions().begin(),
                             maker_->assumptions().end())) {
      outcome.statistics = maker_->plan().statistics;
      return;
    }
    maker_.reset();
    // Each set of assumptions has streams of its own, but one set may be written in two ways and
    // get two plans. So a change of assumptions starts a new batch.
    if (last_.lanes > 0 && last_.batch == position_ / lane_count && position_ % lane_count != 0) {
      position_ += lane_count - position_ % lane_count;
    }
    last_.lanes = 0;
    auto [plan, restriction] = plans_.choose(job, assumptions, watch);
    outcome.statistics = plan.statistics;
    maker_ = std::make_shared<BatchMaker>(plan, std::move(restriction), assumptions, watch);
  }

  [[nodiscard]] std::size_t row_length() const { return (shown_.size() + 63) / 64; }

  void hand_out(const Packed& packed, std::uint64_t end, Deliver deliver, const Watch& watch) {
    while (position_ < end && position_ / lane_count == packed.batch &&
           position_ % lane_count < packed.lanes) {
      if (row_length() > 64 || position_ % 16 == 0) watch.poll();
      const std::size_t lane = position_++ % lane_count;
      deliver({shown_, packed.rows.span().subspan(lane * row_length(), row_length())});
    }
  }

  void make_batches(std::uint64_t end, Deliver deliver, const Watch& watch) {
    const std::uint64_t start = position_;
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
          transpose(values.span(), shown_, packed.rows.prepare(lane_count * row_length()),
                    context.simd, watch);
        },
        [&](std::uint64_t /*index*/, std::size_t slot) {
          std::swap(last_, slots[slot]);
          hand_out(last_, end, deliver, watch);
          // A call that has delivered everything is complete, even if time has just run out.
          if (position_ < end) watch.report("sampling", position_ - start, end - start);
        });
  }

  std::vector<int> shown_;
  std::uint64_t position_;
  PlanCache plans_;
  std::shared_ptr<BatchMaker> maker_;
  Packed last_;
};
LLLSAT_ENTRY SampleResult draw_from(SampleStream& stream, std::uint64_t count,
                                    std::span<const int> assumptions,
                                    const SampleCallback& callback)
    LLLSAT_BODY({ return stream.draw(count, assumptions, callback); })

}  // namespace detail
}  // namespace lllsat
