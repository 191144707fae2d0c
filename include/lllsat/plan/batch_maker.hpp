#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <span>
#include <utility>
#include <vector>

#include "lllsat/core/buffer.hpp"
#include "lllsat/plan/prepared.hpp"
#include "lllsat/plan/sampling_plan.hpp"
#include "lllsat/plan/verify.hpp"

namespace lllsat::detail {

/// Assembles whole, checked samples from a plan's pieces. Sample i of a seed's stream is lane
/// i % 512 of batch i / 512, and a batch depends on nothing but its number.
class BatchMaker {
 public:
  /// The plan must outlive this. Throws its failure, if it has one.
  BatchMaker(const SamplingPlan& plan, Restriction restriction, std::span<const int> assumptions,
             const Watch& watch)
      : plan_(plan),
        restriction_(std::move(restriction)),
        assumptions_(assumptions.begin(), assumptions.end()) {
    if (plan.failure()) throw GaveUp{*plan.failure()};
    for (std::size_t part = 0; part < plan.parts().size() && !restriction_.impossible; ++part) {
      if (plan.circuit(part) == nullptr) continue;
      circuits_.push_back(
          {CircuitSampler{*plan.circuit(part), restriction_.weights(plan, part), watch}, part});
      restriction_.impossible = circuits_.back().sampler.empty();
    }
  }

  [[nodiscard]] const SamplingPlan& plan() const { return plan_; }
  [[nodiscard]] std::span<const int> assumptions() const { return assumptions_; }
  /// Whether there is nothing to sample.
  [[nodiscard]] bool empty() const { return restriction_.impossible; }

  /// The memory that one thread needs.
  [[nodiscard]] double bytes() const {
    double most = 0;
    for (const auto& route : plan_.routes()) most = std::max(most, route.source->bytes());
    return most + 2.0 * sizeof(Word) * plan_.variables();
  }

  /// Fills at least the first `lanes` lanes of `values`. Safe from many threads.
  void make(const Job& job, std::uint64_t batch, std::size_t lanes, std::span<Word> values,
            const Watch& watch) const {
    const Streams streams = job.streams[Purpose::samples][batch];
    RandomBits bits = streams[Purpose::free_variables].open();
    Buffer<Word> scratch;
    // A piece that has every variable in order is drawn in place.
    const auto room = [&](std::span<const Variable> origin) {
      const bool in_place = origin.empty() || (origin.size() == values.size() &&
                                               std::is_sorted(origin.begin(), origin.end()));
      return in_place ? values : scratch.prepare(origin.size());
    };
    const auto place = [&](std::span<const Word> piece, std::span<const Variable> origin) {
      for (std::size_t v = 0; piece.data() != values.data() && v < origin.size(); ++v)
        values[origin[v]] = piece[v];
    };
    if (plan_.routes().size() != 1 || room(plan_.routes()[0].origin).data() != values.data()) {
      std::fill(values.begin(), values.end(), Word{});
    }
    for (const auto& [sampler, part] : circuits_) {
      const std::span<Word> piece = room(plan_.parts()[part].origin);
      sampler.draw(piece, bits, watch);
      place(piece, plan_.parts()[part].origin);
    }
    for (std::size_t index = 0; index < plan_.routes().size(); ++index) {
      const SamplingPlan::Route& route = plan_.routes()[index];
      const std::span<Word> piece = room(route.origin);
      route.source->draw(piece, lanes, streams[index], watch);
      place(piece, route.origin);
    }
    plan_.reduction().extend(values, bits, restriction_.free, watch);
    if ((~verify(job, assumptions_, values, watch)).first() < lanes) {
      throw GaveUp{"a sample failed the check against the formula; this is a bug in lllsat"};
    }
  }

 private:
  struct Compiled {
    CircuitSampler sampler;
    std::size_t part;
  };

  const SamplingPlan& plan_;
  Restriction restriction_;
  std::vector<int> assumptions_;
  std::vector<Compiled> circuits_;
};

}  // namespace lllsat::detail
