#pragma once

// The state of a sweep: a few words, in which each open constraint has a field. That of a sum holds
// its partial sum, as a place in the window of those that still matter, and that of a clause
// whether it still waits for a true literal. A field is lent from the constraint's first variable
// to its last.

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <numeric>
#include <span>
#include <utility>
#include <vector>

#include "lllsat/detail/exact/decomposition/frontier_order.hpp"
#include "lllsat/detail/sat/solver/exactly_one.hpp"
#include "lllsat/detail/support/dialect.hpp"

namespace lllsat::detail {

/// A problem's clauses and sums as one list. An exactly-one group is one sum, however it was
/// written.
struct Constraints {
  struct Range {
    std::int64_t low;
    std::int64_t high;
  };

  Constraints(const Problem& problem, Meter& meter)
      : graph(problem.variables, list(problem, meter)) {}

  [[nodiscard]] bool is_clause(std::size_t index) const {
    return ranges[index].low == 1 && ranges[index].high == graph.totals[index];
  }

  std::vector<Range> ranges;
  Incidence graph;

 private:
  [[gnu::noinline, gnu::cold]] FlatLists<Term> list(const Problem& problem, Meter& meter) {
    FlatLists<Term> terms;
    const auto add = [&](std::span<const Literal> literals, std::int64_t most) {
      for (const Literal literal : literals) terms.push({1, literal});
      terms.close();
      ranges.push_back({1, most});
    };
    const Groups groups{problem, false, meter};
    for (std::size_t index = 0; index < groups.members.size(); ++index)
      add(groups.members[index], 1);
    for (std::size_t index = 0; index < problem.clauses.size(); ++index) {
      if (groups.is_said[index] == 0)
        add(problem.clauses[index], std::ssize(problem.clauses[index]));
    }
    for (const Sum& sum : problem.sums) {
      // A lone upper bound becomes a lower one, whose window is narrow. A term that meets such a
      // bound alone may have any larger coefficient, and gets one that suits binary numbers.
      const std::int64_t total = sum.total();
      const bool flips = sum.low <= 0;
      Range range = flips ? Range{total - sum.high, total} : Range{sum.low, sum.high};
      const bool is_lone = range.high == total && range.low > 0;
      for (Term term : sum.terms) {
        if (is_lone && term.coefficient >= range.low) {
          const auto raised =
              static_cast<std::int64_t>(std::bit_ceil(static_cast<std::uint64_t>(range.low)));
          range.high += raised - term.coefficient;
          term.coefficient = raised;
        }
        terms.push({term.coefficient, flips ? ~term.literal : term.literal});
      }
      terms.close();
      ranges.push_back(range);
    }
    meter.charge(20 * terms.items().size());
    return terms;
  }
};

/// What setting one variable does to a state.
struct Step {
  static constexpr std::size_t max_words = 4;
  using Masks = std::array<std::uint64_t, max_words>;

  struct Field {
    unsigned word;
    unsigned shift;
    std::uint64_t mask;  // before the shift
  };
  // All in the units of the new window, from its start.
  struct Addition {
    Field field;
    std::int64_t scale;                 // the unit of the old window
    std::array<std::int64_t, 2> added;  // by the variable's value
    std::int64_t most;
    std::int64_t low;
    std::int64_t safe;     // from `low` to this, no later term matters, so all are written as `low`
    std::uint64_t stored;  // the field's mask, or 0 once the sum ends
  };

  // By the variable's value, of the clauses.
  std::array<Masks, 2> opened{};
  std::array<Masks, 2> ended{};
  std::array<Masks, 2> failed{};
  std::vector<Addition> additions;

  /// False if a constraint can no longer hold.
  template <std::size_t Words>
  LLLSAT_INLINE bool apply(std::array<std::uint64_t, Words>& state, std::size_t value) const {
    std::uint64_t broken = 0;
    for (std::size_t i = 0; i < Words; ++i) {
      state[i] |= opened[value][i];
      broken |= state[i] & failed[value][i];
      state[i] &= ~ended[value][i];
    }
    for (const Addition& step : additions) {
      std::uint64_t& word = state[Words == 1 ? 0 : step.field.word];
      const std::uint64_t old = (word >> step.field.shift) & step.field.mask;
      const std::int64_t sum = static_cast<std::int64_t>(old) * step.scale + step.added[value];
      broken |= static_cast<std::uint64_t>(sum | (step.most - sum)) >> 63U;
      const std::int64_t kept = sum <= step.safe ? std::min(sum, step.low) : sum;
      word ^= (old ^ (static_cast<std::uint64_t>(kept) & step.stored)) << step.field.shift;
    }
    return broken == 0;
  }
};

/// Goes through the variables, and lends out the fields.
class Frontier {
 public:
  /// `constraints` must outlive this, and `advance` must follow `order`.
  [[gnu::noinline]] Frontier(const Constraints& constraints, const Array<Variable>& order)
      : constraints_(&constraints), open_(constraints.ranges.size()) {
    for (const Variable variable : order) {
      for (const auto& [index, term] : constraints.graph.uses[variable]) {
        Open& open = open_[index];
        move(open.window, index, term.coefficient);
        open.widest = std::max(open.widest, open.window.last - open.window.first);
      }
    }
    for (Open& open : open_) open.window = {};
  }

  /// The most words that a state has needed. Beyond `Step::max_words`, steps mean nothing.
  [[nodiscard]] std::size_t words() const { return words_; }
  /// log2 of the states that there would be if the open constraints were independent.
  [[nodiscard]] double entropy() const { return entropy_; }

  [[gnu::noinline]] const Step& advance(Variable variable) {
    step_.opened = step_.ended = step_.failed = {};
    step_.additions.clear();
    const auto uses = constraints_->graph.uses[variable];
    for (const auto& [index, term] : uses) {
      Open& open = open_[index];
      const Window old = open.window;
      const bool is_new = old.seen == 0;
      if (is_new) open.field = lend(open.widest);
      move(open.window, index, term.coefficient);
      const Window& now = open.window;
      ++open.terms;
      const std::int64_t left = constraints_->graph.totals[index] - now.seen;
      const std::size_t on = term.literal.negated() ? 0 : 1;
      if (constraints_->is_clause(index)) {
        const std::uint64_t bit = std::uint64_t{1} << open.field.shift;
        step_.opened[1 - on][open.field.word] |= is_new ? bit : 0;
        step_.failed[1 - on][open.field.word] |= left == 0 ? bit : 0;
        step_.ended[on][open.field.word] |= bit;
      } else {
        const auto [low, high] = constraints_->ranges[index];
        const std::int64_t scale = old.unit / now.unit;
        const std::int64_t offset = old.first * scale - now.first;
        step_.additions.push_back({open.field,
                                   scale,
                                   {offset, offset},
                                   high / now.unit - now.first,
                                   now.rounded_up(low) - now.first,
                                   -now.rounded_up(left - high) - now.first,
                                   left == 0 ? 0 : open.field.mask});
        step_.additions.back().added[on] += term.coefficient / now.unit;
      }
      entropy_ -= open.entropy;
      entropy_ += open.entropy = left == 0 ? 0 : entropy_of(open);
    }
    for (const auto& [index, term] : uses) {
      const Step::Field& field = open_[index].field;
      if (open_[index].window.seen == constraints_->graph.totals[index])
        lent_[field.word] &= ~(field.mask << field.shift);
    }
    return step_;
  }

 private:
  // The partial sums that can still meet the bounds, and that differ in what they need: multiples
  // of `unit`, from `first` to `last` times. Going by binary places keeps those few.
  struct Window {
    std::int64_t seen = 0;  // of the total
    std::int64_t unit = 0;  // divides the coefficients so far
    std::int64_t first = 0;
    std::int64_t last = 0;

    [[nodiscard]] std::int64_t rounded_up(std::int64_t sum) const {
      return unit == 1 ? sum : sum / unit + (sum % unit > 0 ? 1 : 0);
    }
  };
  struct Open {
    Step::Field field{};
    Window window{};
    std::int64_t widest = 0;  // of its windows
    double terms = 0;
    double entropy = 0;
  };

  void move(Window& window, std::size_t index, std::int64_t coefficient) const {
    const auto [low, high] = constraints_->ranges[index];
    window.seen += coefficient;
    window.unit = window.unit == 1 ? 1 : std::gcd(window.unit, coefficient);
    const std::int64_t left = constraints_->graph.totals[index] - window.seen;
    window.first = std::max<std::int64_t>(window.rounded_up(low - left), 0);
    window.last =
        std::min(window.rounded_up(window.seen),
                 high - left >= window.seen ? window.rounded_up(low) : -window.rounded_up(-high));
  }

  [[nodiscard]] static double entropy_of(const Open& open) {
    const std::int64_t span = std::max<std::int64_t>(open.window.last - open.window.first, 0);
    return span <= 1 ? static_cast<double>(span)
                     : std::min(open.terms, std::log2(static_cast<double>(span + 1)));
  }

  Step::Field lend(std::int64_t largest) {
    const auto bits =
        static_cast<unsigned>(64 - std::countl_zero(static_cast<std::uint64_t>(largest) | 1U));
    const std::uint64_t mask = (std::uint64_t{1} << bits) - 1;
    for (unsigned word = 0; word < Step::max_words; ++word) {
      for (auto shift = static_cast<unsigned>(std::countr_one(lent_[word])); shift + bits <= 64;
           ++shift) {
        if ((lent_[word] & (mask << shift)) != 0) continue;
        lent_[word] |= mask << shift;
        words_ = std::max<std::size_t>(words_, word + 1);
        return {word, shift, mask};
      }
    }
    words_ = Step::max_words + 1;
    return {};
  }

  const Constraints* constraints_;
  std::vector<Open> open_;  // by constraint
  Step::Masks lent_{};
  std::size_t words_ = 1;
  double entropy_ = 0;
  Step step_;
};

}  // namespace lllsat::detail
