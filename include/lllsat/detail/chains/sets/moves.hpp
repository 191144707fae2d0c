#pragma once

// The one move of these chains: where a fixed set of literals is all true or all false, flip it.
// Doing that twice undoes it, so Metropolis's rule keeps the law. A single flip is the set of one.
// What a flip changes is worked out beforehand: the clauses that it could break, less its own
// literals, and the net change in the cost of the soft ones.

#include <algorithm>
#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <iterator>
#include <map>
#include <set>
#include <span>
#include <vector>

#include "lllsat/detail/chains/sets/blocks.hpp"
#include "lllsat/detail/chains/sets/energy.hpp"
#include "lllsat/detail/chains/sets/toll.hpp"
#include "lllsat/detail/chains/sliced/dynamics.hpp"
#include "lllsat/detail/problem/context.hpp"
#include "lllsat/detail/problem/evaluate.hpp"
#include "lllsat/detail/problem/truth.hpp"

namespace lllsat::detail {

class Moves {
 public:
  /// All arguments must outlive this.
  Moves(const Problem& problem, const FlatLists<std::uint32_t>& occurs, const Energy& energy,
        const Blocks& blocks)
      : problem_(problem), occurs_(occurs), energy_(energy), blocks_(blocks) {
    std::uint32_t count = 0;
    for (std::size_t index = 0; index < problem.clauses.size(); ++index)
      numbers_.push_back(energy.switches().is_soft(index) || blocks.owns(index) ? never_soft
                                                                                : count++);
  }

  /// The work of a sweep.
  [[nodiscard]] double cost() const { return loads_ / loads_per_work; }

  /// False if it has that set already.
  [[gnu::noinline, gnu::cold]] bool add(std::span<const Literal> literals) {
    std::vector<Literal> set(literals.begin(), literals.end());
    std::sort(set.begin(), set.end());
    const bool negate = set[0].negated();
    for (Literal& literal : set) literal = negate ? ~literal : literal;
    if (!known_.insert(set).second) return false;
    WideFloat when_true{1};
    WideFloat when_false{1};
    for (const Literal literal : set) {
      when_true *= problem_.weight(literal);
      when_false *= problem_.weight(~literal);
    }
    Move move{when_false < when_true,
              when_true == when_false
                  ? 0.5
                  : (std::min(when_true, when_false) / (when_true + when_false)).to_double()};
    add_rests(set, move);
    sets_.add(set);
    moves_.push_back(move);
    return true;
  }

  /// Tries every move once, with the soft clauses at `share` of their costs. `switches` has a Word
  /// for each hard clause outside the blocks: the lanes in which it does not bind. It may be null.
  void sweep(Batch& batch, const Word* switches, double share, Simd simd) const {
    constexpr std::size_t stretch = 4096;
    const Toll toll{share * energy_.unit(), places_};
    for (std::size_t first = 0; first < moves_.size(); first += stretch) {
      batch.watch.poll();
      dispatch(simd, Kernel{*this, batch, switches, toll, first,
                            std::min(first + stretch, moves_.size())});
    }
  }

 private:
  static constexpr std::uint32_t never_soft = ~0U;
  static constexpr std::size_t max_digits = 63;

  // The cost of the set's being true, less that of its being false, is `constant` plus the amounts
  // of those of its soft rests that are false. All are in 2^shift units.
  struct Move {
    bool is_mostly_true;
    double rare_chance;  // by the literals' weights alone
    std::uint32_t hard_end = 0;
    std::uint32_t soft_end = 0;
    std::int64_t constant = 0;
    unsigned shift = 0;
    unsigned digits = 0;  // of that difference, with its sign; 0 if there is none
  };

  // Each clause has a literal of the set, or a negation of one, and is false only on one side.
  void add_rests(std::span<const Literal> set, Move& move) {
    std::map<std::vector<Literal>, std::int64_t> amounts;
    std::map<std::vector<Literal>, unsigned> firm;  // a bit for each side that needs it
    std::vector<Literal> rest;
    for (const unsigned side : {0U, 1U}) {
      const auto holds = [&](Literal literal) {
        return std::binary_search(set.begin(), set.end(), Literal{literal.code ^ side});
      };
      for (const Literal own : set) {
        for (const std::uint32_t index : occurs_[own.code ^ side]) {
          const std::span<const Literal> clause = problem_.clauses[index];
          if (std::find_if(clause.begin(), clause.end(), holds)->variable() != own.variable() ||
              std::any_of(clause.begin(), clause.end(), [&](Literal l) { return holds(~l); }))
            continue;
          rest.clear();
          std::copy_if(clause.begin(), clause.end(), std::back_inserter(rest),
                       [&](Literal l) { return !holds(l) && l != energy_.switches()[index]; });
          if (energy_.switches().is_soft(index)) {
            add_cost(rest, energy_.units(index) * (2 * std::int64_t{side} - 1), amounts, move);
          } else if (blocks_.owns(index)) {
            firm[rest] |= 1U << side;
          } else {
            add_hard(rest, numbers_[index]);
          }
        }
      }
    }
    // What both sides need holds already.
    for (const auto& [literals, sides] : firm) {
      if (sides != 3) add_hard(literals, never_soft);
    }
    move.hard_end = static_cast<std::uint32_t>(hard_.size());
    add_soft(amounts, move);
    loads_ += 60 + 8 * static_cast<double>(set.size()) + (move.rare_chance == 0.5 ? 0 : coin_loads);
  }

  // A cost on one literal is kept on its variable, so that those of both signs cancel.
  static void add_cost(std::vector<Literal>& rest, std::int64_t amount,
                       std::map<std::vector<Literal>, std::int64_t>& amounts, Move& move) {
    const bool is_turned = rest.size() == 1 && rest[0].negated();
    if (rest.empty() || is_turned) move.constant += amount;
    if (is_turned) rest[0] = ~rest[0];
    if (!rest.empty()) amounts[rest] += is_turned ? -amount : amount;
  }

  void add_hard(std::span<const Literal> rest, std::uint32_t clause) {
    hard_.add(rest);
    hard_clauses_.push_back(clause);
    loads_ += static_cast<double>(6 + 2 * rest.size());
  }

  void add_soft(const std::map<std::vector<Literal>, std::int64_t>& amounts, Move& move) {
    auto bits = static_cast<std::uint64_t>(std::abs(move.constant));
    std::int64_t highest = move.constant;
    std::int64_t lowest = move.constant;
    for (const auto& [rest, amount] : amounts) {
      bits |= static_cast<std::uint64_t>(std::abs(amount));
      (amount > 0 ? highest : lowest) += amount;
    }
    const auto most = static_cast<std::uint64_t>(std::max(highest, -lowest));
    move.shift = bits == 0 ? 0 : static_cast<unsigned>(std::countr_zero(bits));
    move.digits = bits == 0 ? 0 : static_cast<unsigned>(65 - std::countl_zero(most >> move.shift));
    const std::int64_t divisor = std::int64_t{1} << move.shift;
    move.constant /= divisor;
    for (const auto& [rest, amount] : amounts) {
      if (amount == 0) continue;
      soft_.add(rest);
      amounts_.push_back(amount / divisor);
      loads_ += static_cast<double>(rest.size() + 4 * std::size_t{move.digits});
    }
    move.soft_end = static_cast<std::uint32_t>(soft_.size());
    loads_ += coin_loads * move.digits / 2;
    places_ = std::max<std::size_t>(places_, move.shift + move.digits);
  }
  // A biased coin takes ten random words.
  static constexpr double coin_loads = 150;

  struct Kernel {
    const Moves& all;
    Batch& batch;
    const Word* switches;
    const Toll& toll;
    std::size_t first;
    std::size_t last;

    template <class L>
    LLLSAT_INLINE void run() const {
      Word* const values = batch.values.data();
      for (std::size_t index = first; index < last; ++index) {
        const Move& move = all.moves_[index];
        const std::span<const Literal> set = all.sets_[index];
        const L is_true = load_literal<L>(values, set[0]);
        L lanes = propose(move, is_true);
        for (const Literal literal : set.subspan(1))
          lanes = lanes & ~(load_literal<L>(values, literal) ^ is_true);
        for (std::size_t i = index == 0 ? 0 : all.moves_[index - 1].hard_end; i < move.hard_end;
             ++i) {
          L holds = load_clause<L>(values, all.hard_[i]);
          if (switches != nullptr && all.hard_clauses_[i] != never_soft)
            holds = holds | load<L>(switches[all.hard_clauses_[i]]);
          lanes = lanes & holds;
        }
        if (move.digits != 0) lanes = pay(index, is_true, lanes);
        for (const Literal literal : set) {
          store(values[literal.variable()], load<L>(values[literal.variable()]) ^ lanes);
          if (batch.moved != nullptr)
            store(batch.moved[literal.variable()],
                  load<L>(batch.moved[literal.variable()]) | lanes);
        }
      }
    }

    // Where the sides weigh the same, any chance below 1 keeps the law, and three in four mixes
    // well.
    template <class L>
    [[nodiscard]] LLLSAT_INLINE L propose(const Move& move, const L& is_true) const {
      if (move.rare_chance != 0.5) {
        const Word rare = batch.bits.coins(move.rare_chance, Word::filled(true));
        return load<L>(rare) ^ is_true ^ uniform<L>(move.is_mostly_true ? 1 : 0);
      }
      const Word* const coins = batch.bits.words(2);
      return load<L>(coins[0]) | load<L>(coins[1]);
    }

    // Of `lanes`, those that accept the change in cost.
    template <class L>
    [[nodiscard]] LLLSAT_INLINE L pay(std::size_t index, const L& is_true, const L& lanes) const {
      const Move& move = all.moves_[index];
      alignas(64) std::array<Word, max_digits> sum;  // NOLINT(*-member-init): written first
      for (unsigned place = 0; place < move.digits; ++place)
        store(sum[place], uniform<L>((static_cast<std::uint64_t>(move.constant) >> place) % 2));
      for (std::size_t i = index == 0 ? 0 : all.moves_[index - 1].soft_end; i < move.soft_end;
           ++i) {
        const L broken = ~load_clause<L>(batch.values.data(), all.soft_[i]);
        const auto amount = static_cast<std::uint64_t>(all.amounts_[i]);
        L carry{};
        for (auto place = static_cast<unsigned>(std::countr_zero(amount)); place < move.digits;
             ++place) {
          const L digit = load<L>(sum[place]);
          const L added = broken & uniform<L>((amount >> place) % 2);
          store(sum[place], digit ^ added ^ carry);
          carry = (digit & added) | ((digit ^ added) & carry);
        }
      }
      const L is_negative = load<L>(sum[move.digits - 1]);
      L carry = is_negative;
      const L rising = lanes & ~(is_negative ^ is_true);
      for (unsigned place = 0; place < move.digits; ++place) {
        const L digit = load<L>(sum[place]) ^ is_negative;
        store(sum[place], (digit ^ carry) & rising);
        carry = carry & digit;
      }
      L refused{};
      for (unsigned place = 0; place + 1 < move.digits; place += 2) {
        if (place > 0 && !(sum[place] | sum[place + 1]).any()) continue;
        refused = refused | toll.refusing(load<L>(sum[place]), load<L>(sum[place + 1]),
                                          move.shift + place, batch.bits);
      }
      return lanes & ~refused;
    }
  };

  const Problem& problem_;
  const FlatLists<std::uint32_t>& occurs_;
  const Energy& energy_;
  const Blocks& blocks_;
  std::vector<std::uint32_t> numbers_;  // by clause: among those that annealing softens
  std::set<std::vector<Literal>> known_;
  std::vector<Move> moves_;
  FlatLists<Literal> sets_;
  FlatLists<Literal> hard_;
  std::vector<std::uint32_t> hard_clauses_;
  FlatLists<Literal> soft_;
  std::vector<std::int64_t> amounts_;
  std::size_t places_ = 0;  // binary digits of the largest change in cost
  double loads_ = 0;
};

}  // namespace lllsat::detail
