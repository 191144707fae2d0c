#pragma once

// Finds small sets to flip. It flips one variable of 512 solutions, and tries every way to mend the
// hard clauses that this breaks with a few more flips. That finds a pair of dominoes that turn, a
// gate with its output, and two rows of a permutation that swap.

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "lllsat/detail/problem/switches.hpp"
#include "lllsat/detail/problem/truth.hpp"
#include "lllsat/detail/support/function_ref.hpp"
#include "lllsat/detail/support/meter.hpp"

namespace lllsat::detail {

class RepairSearch {
 public:
  using Found = FunctionRef<void(std::span<const Literal>)>;

  /// All arguments must outlive this.
  RepairSearch(const Problem& problem, const FlatLists<std::uint32_t>& occurs,
               const Switches& switches, Meter& meter)
      : problem_(problem), occurs_(occurs), switches_(switches), meter_(meter) {}

  /// Gives `found` the sets of up to `most` true literals whose flip keeps a solution in some lane.
  /// It stops early when the meter reads `limit`. `values` end as they were.
  [[gnu::noinline, gnu::cold]] void run(std::span<Word> values, std::size_t most,
                                        std::uint64_t limit, Found found) {
    for (std::uint32_t code = 0; code < 2 * problem_.variables; ++code) {
      if (!switches_.is_switch(code / 2))
        flip({code}, truth(values, {code}), {values, most, limit, found});
    }
  }

 private:
  struct Search {
    std::span<Word> values;
    std::size_t most;
    std::uint64_t limit;
    Found found;
  };

  // `literal` is true in `lanes`. Each lane follows the first clause that is broken there.
  // NOLINTNEXTLINE(misc-no-recursion): as deep as a set is large
  void flip(Literal literal, Word lanes, const Search& search) {
    if (!lanes.any() || meter_.work() >= search.limit) return;
    Word& value = search.values[literal.variable()];
    value = ~value;
    flipped_.push_back(literal);
    for (std::size_t i = 0; i < flipped_.size() && lanes.any(); ++i) {
      for (const std::uint32_t index : occurs_[flipped_[i].code]) {
        if (switches_.is_soft(index)) continue;
        const std::span<const Literal> clause = problem_.clauses[index];
        meter_.charge(10 + 3 * clause.size());
        Word broken = lanes;
        for (const Literal each : clause) broken &= truth(search.values, ~each);
        if (!broken.any()) continue;
        lanes ^= broken;
        for (std::size_t k = 0; flipped_.size() < search.most && k < clause.size(); ++k) {
          const auto is_it = [&](Literal done) { return done.variable() == clause[k].variable(); };
          if (std::none_of(flipped_.begin(), flipped_.end(), is_it))
            flip(~clause[k], broken, search);
        }
      }
    }
    if (lanes.any()) search.found(flipped_);
    flipped_.pop_back();
    value = ~value;
  }

  const Problem& problem_;
  const FlatLists<std::uint32_t>& occurs_;
  const Switches& switches_;
  Meter& meter_;
  std::vector<Literal> flipped_;  // as they were
};

}  // namespace lllsat::detail
