#pragma once

// Moves that keep every gadget satisfied. A move flips one input, or hands a group's true literal
// to another member; the outputs that depend on them are then recomputed, as unmarked variables
// with a single choice. Doing a move twice undoes it, so choosing between the two states by their
// weights, where both are allowed, is a heat-bath step.

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <span>
#include <utility>
#include <vector>

#include "lllsat/core/simd.hpp"
#include "lllsat/detail/chains/sliced/coins.hpp"
#include "lllsat/detail/chains/sliced/gadgets.hpp"
#include "lllsat/detail/problem/context.hpp"
#include "lllsat/detail/problem/evaluate.hpp"

namespace lllsat::detail {

class TiedMoves {
 public:
  /// No moves: every variable flips alone.
  explicit TiedMoves(const Problem& problem) : problem_(problem) {}

  TiedMoves(const Problem& problem, const Context& context) : problem_(problem) {
    if (!may_have_gadgets(problem, context.watch)) return;
    const auto occurs = occurrences(problem, context.watch);
    gadgets_ = GadgetFinder{problem, occurs, context.watch}.find();
    if (!gadgets_.empty()) order_gates();
    // Deep circuits would make a sweep quadratic; single flips and the checks then take over.
    if (gadgets_.empty() || !add_moves(occurs, context.watch)) {
      gadgets_ = {};
      order_.clear();
      moves_.clear();
      loads_ = 0;
    }
  }

  [[nodiscard]] bool empty() const { return gadgets_.empty(); }
  [[nodiscard]] double cost() const { return loads_ / loads_per_work; }

  /// Whether `variable` is moved here rather than by single flips.
  [[nodiscard]] bool is_tied(Variable variable) const {
    return !empty() && (gadgets_.roles[variable] != Gadgets::Role::input ||
                        !gadgets_.readers[variable].empty());
  }

  /// The total weight of the assignments that satisfy the gadgets, whatever the other clauses say.
  [[nodiscard]] WideFloat free_weight() const {
    WideFloat total{1};
    for (Variable variable = 0; variable < problem_.variables; ++variable) {
      const Literal literal = Literal::of(variable);
      const auto role = empty() ? Gadgets::Role::input : gadgets_.roles[variable];
      if (role == Gadgets::Role::input)
        total *= problem_.weight(literal) + problem_.weight(~literal);
      if (role == Gadgets::Role::output) total *= problem_.weight(literal);
    }
    for (std::size_t group = 0; group < gadgets_.groups.size(); ++group) {
      WideFloat sum;
      for (const Literal member : gadgets_.groups[group]) {
        sum += odds(member);
        total *= problem_.weight(~member);
      }
      total *= sum;
    }
    return total;
  }

  /// Completes free draws of the inputs to exact draws from those assignments.
  void complete(std::span<Word> values, RandomBits& bits, const Watch& watch) const {
    for (std::size_t group = 0; group < gadgets_.groups.size(); ++group) {
      watch.poll_at(group);
      // Each member in turn takes over from those before it with its share of the odds so far.
      const auto members = gadgets_.groups[group];
      WideFloat sum;
      for (const Literal member : members) {
        sum += odds(member);
        values[member.variable()] =
            bits.coins((odds(member) / sum).to_double(), Word::filled(true));
      }
      Word taken{};
      for (std::size_t i = members.size(); i-- > 0;) {
        Word& value = values[members[i].variable()];
        value = (value & ~std::exchange(taken, taken | value)) ^ Word::filled(members[i].negated());
      }
    }
    for (const std::uint32_t gate : order_) follow<Lanes<16>>(gate, values.data());
  }

  /// Tries every move once. `switches` and `moved` are as in Sweep, and may be null.
  void sweep(Word* values, const Word* switches, Word* moved, RandomBits& bits, Simd simd,
             const Watch& watch) const {
    std::vector<Word> saved(max_changed_);
    for (std::size_t index = 0; index < moves_.size(); ++index) {
      if (index % 1024 == 0) watch.poll();
      const Move& move = moves_[index];
      const Word lead = values[move.lead.variable()] ^ Word::filled(move.lead.negated());
      Word lanes =
          lead ^ (move.chance == 0.5 ? bits.word() : bits.coins(move.chance, Word::filled(true)));
      if (move.partner != move.lead) {
        lanes &= lead ^ values[move.partner.variable()] ^ Word::filled(move.partner.negated());
      }
      dispatch(simd, MoveKernel{*this, index, lanes, values, switches, moved, saved.data()});
    }
  }

 private:
  struct Move {
    Literal lead;
    Literal partner;  // the lead itself when it flips alone
    double chance;    // that the lead ends true, where both states are allowed
  };

  struct MoveKernel {
    const TiedMoves& moves;
    std::size_t index;
    const Word& lanes;
    Word* values;
    const Word* switches;
    Word* moved;
    Word* saved;

    template <class L>
    LLLSAT_INLINE void run() const {
      const auto changed = moves.changed_[index];
      const auto gates = moves.followers_[index];
      for (std::size_t i = 0; i < changed.size(); ++i) {
        const L value = load<L>(values[changed[i]]);
        store(saved[i], value);
        if (i + gates.size() < changed.size()) store(values[changed[i]], value ^ load<L>(lanes));
      }
      for (const std::uint32_t gate : gates) moves.follow<L>(gate, values);
      L allowed = load<L>(lanes);
      for (const std::uint32_t clause : moves.checks_[index]) {
        L satisfied = load_clause<L>(values, moves.problem_.clauses[clause]);
        if (switches != nullptr) satisfied = satisfied | load<L>(switches[clause]);
        allowed = allowed & satisfied;
      }
      for (std::size_t i = 0; i < changed.size(); ++i) {
        const L change = (load<L>(saved[i]) ^ load<L>(values[changed[i]])) & allowed;
        store(values[changed[i]], load<L>(saved[i]) ^ change);
        if (moved != nullptr) store(moved[changed[i]], load<L>(moved[changed[i]]) | change);
      }
    }
  };

  // Flips a gate's output in the lanes where it is wrong.
  template <class L>
  LLLSAT_INLINE void follow(std::uint32_t gate, Word* values) const {
    L right = ~L{};
    for (const std::uint32_t clause : gadgets_.gates[gate]) {
      right = right & load_clause<L>(values, problem_.clauses[clause]);
    }
    Word& output = values[gadgets_.outputs[gate]];
    store(output, load<L>(output) ^ ~right);
  }

  [[nodiscard]] WideFloat odds(Literal literal) const {
    return problem_.weight(literal) / problem_.weight(~literal);
  }

  // Puts every gate after those whose outputs it reads.
  void order_gates() {
    std::vector<std::uint32_t> waiting(gadgets_.outputs.size());
    for (const Variable output : gadgets_.outputs) {
      for (const std::uint32_t reader : gadgets_.readers[output]) ++waiting[reader];
    }
    for (std::uint32_t gate = 0; gate < waiting.size(); ++gate) {
      if (waiting[gate] == 0) order_.push_back(gate);
    }
    rank_.resize(waiting.size());
    for (std::uint32_t rank = 0; rank < order_.size(); ++rank) {
      rank_[order_[rank]] = rank;
      for (const std::uint32_t reader : gadgets_.readers[gadgets_.outputs[order_[rank]]]) {
        if (--waiting[reader] == 0) order_.push_back(reader);
      }
    }
  }

  bool add_moves(const FlatLists<std::uint32_t>& occurs, const Watch& watch) {
    const double max_loads = 1e6 + 100 * static_cast<double>(problem_.clauses.items().size());
    std::vector<std::uint8_t> in_cone(gadgets_.outputs.size());
    const auto add = [&](Literal lead, Literal partner) {
      watch.poll_at(moves_.size());
      if (loads_ <= max_loads) add_move(lead, partner, occurs, in_cone);
    };
    for (Variable variable = 0; variable < problem_.variables; ++variable) {
      if (gadgets_.roles[variable] == Gadgets::Role::input && is_tied(variable)) {
        add(Literal::of(variable), Literal::of(variable));
      }
    }
    for (std::size_t group = 0; group < gadgets_.groups.size(); ++group) {
      // Every pair of a small group; in a large one, the pairs a power of two apart.
      const auto members = gadgets_.groups[group];
      for (std::size_t gap = 1; gap < members.size(); gap += members.size() <= 16 ? 1 : gap) {
        for (std::size_t i = 0; i + gap < members.size(); ++i) add(members[i], members[i + gap]);
      }
    }
    return loads_ <= max_loads;
  }

  void add_move(Literal lead, Literal partner, const FlatLists<std::uint32_t>& occurs,
                std::vector<std::uint8_t>& in_cone) {
    const WideFloat rival = partner == lead ? WideFloat{1} : odds(partner);
    moves_.push_back({lead, partner, (odds(lead) / (odds(lead) + rival)).to_double()});
    std::vector<Variable> changed{lead.variable()};
    if (partner != lead) changed.push_back(partner.variable());
    std::vector<std::uint32_t> gates;
    std::vector<std::uint32_t> checks;
    for (std::size_t next = 0; next < changed.size(); ++next) {
      for (const std::uint32_t gate : gadgets_.readers[changed[next]]) {
        if (std::exchange(in_cone[gate], 1) != 0) continue;
        gates.push_back(rank_[gate]);
        changed.push_back(gadgets_.outputs[gate]);
      }
      for (const bool negated : {false, true}) {
        for (const std::uint32_t clause : occurs[Literal::of(changed[next], negated).code]) {
          loads_ +=
              gadgets_.hard[clause] != 0 ? 1 : static_cast<double>(problem_.clauses[clause].size());
          if (gadgets_.hard[clause] == 0) checks.push_back(clause);
        }
      }
    }
    std::sort(gates.begin(), gates.end());
    for (std::uint32_t& gate : gates) in_cone[gate = order_[gate]] = 0;
    loads_ += static_cast<double>(60 + 16 * gates.size());
    max_changed_ = std::max(max_changed_, changed.size());
    changed_.add(changed);
    followers_.add(gates);
    checks_.add(checks);
  }

  const Problem& problem_;
  Gadgets gadgets_;
  std::vector<std::uint32_t> order_;
  std::vector<std::uint32_t> rank_;  // by gate: its place in order_
  std::vector<Move> moves_;
  FlatLists<Variable> changed_;         // by move: the flipped variables, then the outputs
  FlatLists<std::uint32_t> followers_;  // by move: the gates to recompute, in order
  FlatLists<std::uint32_t> checks_;     // by move: the other clauses that it may violate
  std::size_t max_changed_ = 0;
  double loads_ = 0;
};

}  // namespace lllsat::detail
