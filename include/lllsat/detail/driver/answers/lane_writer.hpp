#pragma once

// Gathers solutions that are made one at a time into batches, so that they leave as samples do:
// extended to the caller's variables, checked, and packed into rows.

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <span>
#include <utility>

#include "lllsat/detail/driver/answers/verify.hpp"
#include "lllsat/detail/driver/race/plan.hpp"
#include "lllsat/detail/support/buffer.hpp"
#include "lllsat/detail/support/function_ref.hpp"
#include "lllsat/detail/support/transpose.hpp"
#include "lllsat/result/sample_set.hpp"

namespace lllsat::detail {

using Deliver = FunctionRef<void(SampleView)>;

class LaneWriter {
 public:
  /// All arguments must outlive this. `variables` are those of a sample.
  LaneWriter(const Job& job, const Plan& plan, std::span<const int> assumptions,
             std::span<const int> variables, const Watch& watch)
      : job_(job),
        plan_(plan),
        assumptions_(assumptions),
        variables_(variables),
        watch_(watch),
        values_(plan.variables),
        rows_(lane_count * row_length()) {
    std::fill_n(values_.data(), values_.size(), Word{});
  }

  /// Sets a literal of the lowered formula in this solution and all later ones.
  void set(Literal literal) {
    auto& limbs = values_[literal.variable()].limbs;
    const std::uint64_t value = literal.negated() ? 0 : ~std::uint64_t{0};
    limbs[lane_ / 64] ^= (limbs[lane_ / 64] ^ value) & (~std::uint64_t{0} << (lane_ % 64));
    for (std::size_t i = lane_ / 64 + 1; i < limbs.size(); ++i) limbs[i] = value;
  }

  /// The same for a literal of a part.
  void set(const Part& part, Literal literal) {
    set(Literal::of(part.origin[literal.variable()], literal.negated()));
  }

  /// Ends a solution, and delivers the batch if that fills it.
  void next(Deliver deliver) {
    if (++lane_ == lane_count) flush(deliver);
  }

  void flush(Deliver deliver) {
    if (lane_ == 0) return;
    plan_.reduction.set_removed(values_.span(), watch_);
    require_solutions(job_, assumptions_, values_.span(), lane_, watch_);
    transpose(values_.span(), variables_, rows_.span(), job_.options.simd, watch_);
    for (Word& value : values_.span()) value = Word::filled(value.get(lane_count - 1));
    for (std::size_t lane = 0, lanes = std::exchange(lane_, 0); lane < lanes; ++lane) {
      if (row_length() > 64) watch_.poll();
      deliver({variables_, rows_.span().subspan(lane * row_length(), row_length())});
    }
  }

 private:
  [[nodiscard]] std::size_t row_length() const { return (variables_.size() + 63) / 64; }

  const Job& job_;
  const Plan& plan_;
  std::span<const int> assumptions_;
  std::span<const int> variables_;
  const Watch& watch_;
  Buffer<Word> values_;
  Buffer<std::uint64_t> rows_;
  std::size_t lane_ = 0;
};

}  // namespace lllsat::detail
