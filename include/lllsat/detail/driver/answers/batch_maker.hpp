#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <span>
#include <utility>
#include <vector>

#include "lllsat/detail/driver/answers/restriction.hpp"
#include "lllsat/detail/driver/answers/verify.hpp"
#include "lllsat/detail/driver/race/plan.hpp"
#include "lllsat/detail/support/buffer.hpp"

namespace lllsat::detail {

/// Assembles whole, checked samples from a plan's pieces. Sample i of a seed's stream is lane
/// i % 512 of batch i / 512, and a batch depends on nothing but its number.
class BatchMaker {
 public:
  /// The plan must outlive this. Throws its failure, if it has one.
  BatchMaker(const Plan& plan, Restriction restriction, std::span<const int> assumptions,
             const Watch& watch)
      : plan_(plan),
        restriction_(std::move(restriction)),
        assumptions_(assumptions.begin(), assumptions.end()) {
    if (plan.failure) throw GaveUp{*plan.failure};
    std::vector<WideFloat> room;
    for (std::size_t part = 0; part < plan.parts().size() && !restriction_.impossible; ++part) {
      if (plan.solved(part) == nullptr) continue;
      const auto weights = restriction_.apply(plan, part, plan.parts()[part].problem.weights, room);
      solved_.push_back({plan.solved(part)->sampler(weights, watch), part});
      restriction_.impossible = !solved_.back().draw;
    }
  }

  [[nodiscard]] const Plan& plan() const { return plan_; }
  [[nodiscard]] std::span<const int> assumptions() const { return assumptions_; }
  [[nodiscard]] const Restriction& restriction() const { return restriction_; }

  /// Whether there is nothing to sample.
  [[nodiscard]] bool empty() const { return restriction_.impossible; }

  /// The memory that one thread needs.
  [[nodiscard]] double bytes() const {
    double most = 0;
    for (const auto& drawn : plan_.sources) most = std::max(most, drawn.source->bytes());
    for (const SolvedPart& each : solved_)
      most = std::max(most, plan_.solved(each.part)->bytes_to_draw());
    return most + 2.0 * sizeof(Word) * plan_.variables;
  }

  /// Fills at least the first `lanes` lanes of `values`. Safe from many threads.
  void make(const Job& job, std::uint64_t batch, std::size_t lanes, std::span<Word> values,
            const Watch& watch) const {
    make(job, job.streams_of_batch(assumptions_, batch), lanes, values, watch);
  }

  /// The same from any streams.
  void make(const Job& job, const Streams& streams, std::size_t lanes, std::span<Word> values,
            const Watch& watch) const {
    RandomBits bits = streams[Purpose::free_variables].open();
    Buffer<Word> scratch;
    // A piece that has every variable in order is drawn in place.
    const auto room = [&](std::span<const Variable> origin) {
      const bool in_place =
          origin.size() == values.size() && std::is_sorted(origin.begin(), origin.end());
      return in_place ? values : scratch.prepare(origin.size());
    };
    const auto place = [&](std::span<const Word> piece, std::span<const Variable> origin) {
      for (std::size_t v = 0; piece.data() != values.data() && v < origin.size(); ++v)
        values[origin[v]] = piece[v];
    };
    if (plan_.sources.size() != 1 ||
        room(plan_.sources[0].bundle->part->origin).data() != values.data()) {
      std::fill(values.begin(), values.end(), Word{});
    }
    for (const auto& [draw, part] : solved_) {
      const std::span<Word> piece = room(plan_.parts()[part].origin);
      draw(piece, bits, watch);
      place(piece, plan_.parts()[part].origin);
    }
    for (std::size_t index = 0; index < plan_.sources.size(); ++index) {
      const Plan::Drawn& drawn = plan_.sources[index];
      const std::span<Word> piece = room(drawn.bundle->part->origin);
      source(index).draw(piece, lanes, streams[index], watch);
      place(piece, drawn.bundle->part->origin);
    }
    plan_.reduction.extend(values, bits, restriction_.free, watch);
    require_solutions(job, assumptions_, values, lanes, watch);
  }

 private:
  struct SolvedPart {
    ExactDraw draw;
    std::size_t part;
  };

  [[nodiscard]] const Source& source(std::size_t index) const {
    const bool is_resumed = index < restriction_.sources.size() && restriction_.sources[index];
    return is_resumed ? *restriction_.sources[index] : *plan_.sources[index].source;
  }

  const Plan& plan_;
  Restriction restriction_;
  std::vector<int> assumptions_;
  std::vector<SolvedPart> solved_;
};

}  // namespace lllsat::detail
