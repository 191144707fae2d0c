#pragma once

// A block is a few variables whose own clauses leave few solutions, which single flips do not
// connect: an exactly-one group, a gate, a code word. Blocks share no variable, so they can be
// drawn exactly, and their clauses stay hard while annealing softens the others.

#include <algorithm>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <numeric>
#include <span>
#include <utility>
#include <vector>

#include "lllsat/detail/problem/switches.hpp"
#include "lllsat/detail/support/function_ref.hpp"

namespace lllsat::detail {

class Blocks {
 public:
  /// `problem` must outlive this. `occurs` is its lists of occurrences.
  [[gnu::noinline, gnu::cold]] Blocks(const Problem& problem,
                                      const FlatLists<std::uint32_t>& occurs,
                                      const Switches& switches, const Watch& watch)
      : problem_(problem),
        is_member_(problem.variables),
        is_own_(problem.clauses.size()),
        places_(problem.variables) {
    // The widest clause of a block names most of its variables, so wide ones go first.
    std::vector<std::vector<std::uint32_t>> by_width(most + 1);
    for (std::uint32_t index = 0; index < problem.clauses.size(); ++index) {
      if (!switches.is_soft(index) && problem.clauses[index].size() <= most)
        by_width[problem.clauses[index].size()].push_back(index);
    }
    for (std::size_t width = most; width >= 3; --width) {
      for (const std::uint32_t index : by_width[width]) {
        watch.poll_at(64 * std::uint64_t{index} + 63);
        if (is_free(problem.clauses[index], occurs))
          consider(widened(problem.clauses[index], occurs), occurs, switches);
      }
    }
  }

  /// A quick test that spares large unstructured formulas the search. A block has a pair, or else
  /// two clauses over the same variables, which a hash table notices.
  static bool may_exist(const Problem& problem, const Watch& watch) {
    std::vector<std::uint32_t> table(problem.clauses.size() + 1);
    std::size_t repeats = 0;
    for (std::size_t index = 0; index < problem.clauses.size(); ++index) {
      watch.poll_at(index);
      if (problem.clauses[index].size() == 2) return true;
      std::uint64_t hash = 0;
      for (const Literal literal : problem.clauses[index])
        hash = (hash + literal.variable() + 1) * 0x9E3779B97F4A7C15ULL;
      const auto mark = static_cast<std::uint32_t>(hash >> 16U);
      repeats +=
          std::exchange(table[((hash >> 32U) * table.size()) >> 32U], mark) == mark ? 1U : 0U;
    }
    return repeats >= 3 + problem.clauses.size() / 10'000;
  }

  [[nodiscard]] bool empty() const { return variables_.empty(); }
  [[nodiscard]] bool is_member(Variable variable) const { return is_member_[variable] != 0; }
  [[nodiscard]] bool owns(std::size_t clause) const { return is_own_[clause] != 0; }
  /// Sets of literals whose flips connect each block's solutions.
  [[nodiscard]] const FlatLists<Literal>& flips() const { return flips_; }

  /// The total weight of the assignments that satisfy the blocks, whatever the other clauses say.
  [[nodiscard, gnu::cold]] WideFloat free_weight() const {
    WideFloat total{1};
    for (Variable v = 0; v < problem_.variables; ++v) {
      if (!is_member(v))
        total *= problem_.weight(Literal::of(v)) + problem_.weight(Literal::of(v, true));
    }
    for (const WideFloat& weight : weights_) total *= weight;
    return total;
  }

  /// Each solution in turn takes over from those before it, with its share of the weight so far.
  [[gnu::noinline]] void draw(std::span<Word> values, RandomBits& bits, const Watch& watch) const {
    for (std::size_t block = 0; block < variables_.size(); ++block) {
      watch.poll_at(block);
      for (const auto [solution, share] : solutions_[block]) {
        const Word lanes = bits.coins(share, Word::filled(true));
        for (std::size_t i = 0; i < variables_[block].size(); ++i) {
          Word& value = values[variables_[block][i]];
          (solution >> i) % 2 == 1 ? value |= lanes : value &= ~lanes;
        }
      }
    }
  }

 private:
  static constexpr std::size_t most = 64;            // variables, and solutions
  static constexpr std::size_t longest_scan = 1024;  // of a list of occurrences

  struct Solution {
    std::uint64_t bits;
    double share;
  };
  struct Forbidden {
    std::uint64_t mask;
    std::uint64_t bits;
  };

  static std::span<const std::uint32_t> clauses_of(Literal literal,
                                                   const FlatLists<std::uint32_t>& occurs) {
    return {occurs[literal.code & ~1U].begin(), occurs[literal.code | 1U].end()};
  }

  [[nodiscard]] bool is_free(std::span<const Literal> literals,
                             const FlatLists<std::uint32_t>& occurs) const {
    return std::none_of(literals.begin(), literals.end(), [&](Literal l) {
      return is_member(l.variable()) || clauses_of(l, occurs).size() > longest_scan;
    });
  }

  // Adds to a short clause each variable that several clauses tie to it, and to nothing else.
  [[nodiscard]] std::vector<Literal> widened(std::span<const Literal> clause,
                                             const FlatLists<std::uint32_t>& occurs) const {
    constexpr std::size_t widest = 6;      // all its assignments are few enough
    constexpr std::ptrdiff_t several = 6;  // meetings, of which a clause has at least two
    std::vector<Literal> members(clause.begin(), clause.end());
    const auto is_outside = [&](Literal l) {
      return std::none_of(members.begin(), members.end(),
                          [&](Literal m) { return m.variable() == l.variable(); });
    };
    std::vector<Literal> met;
    for (std::size_t size = 0; size != members.size() && members.size() < widest; met.clear()) {
      size = members.size();
      for (const Literal member : members) {
        for (const std::uint32_t index : clauses_of(member, occurs)) {
          const std::span<const Literal> other = problem_.clauses[index];
          if (other.size() > 2 && std::count_if(other.begin(), other.end(), is_outside) == 1)
            met.push_back(
                Literal::of(std::find_if(other.begin(), other.end(), is_outside)->variable()));
        }
      }
      const auto next = std::find_if(met.begin(), met.end(), [&](const Literal& l) {
        return std::count(met.begin(), met.end(), l) >= several && is_free({&l, 1}, occurs);
      });
      if (next != met.end())
        members.insert(std::upper_bound(members.begin(), members.end(), *next), *next);
    }
    return members;
  }

  void consider(std::span<const Literal> clause, const FlatLists<std::uint32_t>& occurs,
                const Switches& switches) {
    for (std::size_t i = 0; i < clause.size(); ++i)
      places_[clause[i].variable()] = static_cast<std::uint8_t>(i + 1);
    std::vector<std::uint32_t> inside;
    FlatLists<Forbidden> ending;  // by the place of a clause's last variable
    for (const Literal last : clause) {
      for (const std::uint32_t index : clauses_of(last, occurs)) {
        const std::span<const Literal> other = problem_.clauses[index];
        const auto is_inside = [&](Literal literal) { return places_[literal.variable()] != 0; };
        if (other.back().variable() != last.variable() || switches.is_soft(index) ||
            !std::all_of(other.begin(), other.end(), is_inside))
          continue;
        Forbidden pattern{};
        for (const Literal literal : other) {
          const std::uint64_t bit = std::uint64_t{1} << (places_[literal.variable()] - 1U);
          pattern = {pattern.mask | bit, pattern.bits | (literal.negated() ? bit : 0)};
        }
        ending.push(pattern);
        inside.push_back(index);
      }
      ending.close();
    }
    for (const Literal literal : clause) places_[literal.variable()] = 0;
    if (inside.size() < clause.size()) return;
    const std::vector<std::uint64_t> solutions = solve(ending);
    if (solutions.size() < 2 || !add_flips(clause, solutions)) return;
    for (const std::uint32_t index : inside) is_own_[index] = 1;
    add(clause, solutions);
  }

  // None if there are too many.
  static std::vector<std::uint64_t> solve(const FlatLists<Forbidden>& ending) {
    std::vector<std::uint64_t> partial{0};
    for (std::size_t place = 0; place < ending.size() && partial.size() <= 2 * most; ++place) {
      for (std::size_t i = partial.size(); i-- > 0;)
        partial.push_back(partial[i] | std::uint64_t{1} << place);
      std::erase_if(partial, [&](std::uint64_t bits) {
        return std::any_of(ending[place].begin(), ending[place].end(),
                           [&](Forbidden no) { return (bits & no.mask) == no.bits; });
      });
    }
    return partial.size() <= most ? partial : std::vector<std::uint64_t>{};
  }

  // Joins the solutions that differ least, until all are connected. False if single flips do that.
  bool add_flips(std::span<const Literal> clause, std::span<const std::uint64_t> solutions) {
    // Every pair of a small block; in a large one, the pairs a power of two apart.
    const auto for_pairs = [&](int distance, FunctionRef<void(std::size_t, std::size_t)> visit) {
      for (std::size_t gap = 1; gap < solutions.size();
           gap += solutions.size() <= 16 || distance == 1 ? 1 : gap) {
        for (std::size_t i = 0; i + gap < solutions.size(); ++i) {
          if (std::popcount(solutions[i] ^ solutions[i + gap]) == distance) visit(i, i + gap);
        }
      }
    };
    std::vector<std::size_t> pieces(solutions.size());
    std::iota(pieces.begin(), pieces.end(), 0);
    int needed = 0;
    while (std::count(pieces.begin(), pieces.end(), pieces[0]) != std::ssize(pieces)) {
      for_pairs(++needed, [&](std::size_t a, std::size_t b) {
        std::replace(pieces.begin(), pieces.end(), std::size_t{pieces[a]}, std::size_t{pieces[b]});
      });
    }
    for (int distance = 1; needed > 1 && distance <= needed; ++distance) {
      for_pairs(distance, [&](std::size_t a, std::size_t b) {
        for (std::size_t i = 0; i < clause.size(); ++i) {
          if (((solutions[a] ^ solutions[b]) >> i) % 2 == 1)
            flips_.push(Literal::of(clause[i].variable(), (solutions[a] >> i) % 2 == 0));
        }
        flips_.close();
      });
    }
    return needed > 1;
  }

  void add(std::span<const Literal> clause, std::span<const std::uint64_t> solutions) {
    for (const Literal literal : clause) {
      is_member_[literal.variable()] = 1;
      variables_.push(literal.variable());
    }
    variables_.close();
    WideFloat& total = weights_.emplace_back();
    for (const std::uint64_t bits : solutions) {
      WideFloat weight{1};
      for (std::size_t i = 0; i < clause.size(); ++i)
        weight *= problem_.weight(Literal::of(clause[i].variable(), (bits >> i) % 2 == 0));
      total += weight;
      solutions_.push({bits, total.is_zero() ? 1 : (weight / total).to_double()});
    }
    solutions_.close();
  }

  const Problem& problem_;
  FlatLists<Variable> variables_;  // by block
  FlatLists<Solution> solutions_;
  std::vector<WideFloat> weights_;
  FlatLists<Literal> flips_;
  std::vector<std::uint8_t> is_member_;
  std::vector<std::uint8_t> is_own_;  // by clause
  std::vector<std::uint8_t> places_;  // by variable: in the clause at hand, from 1
};

}  // namespace lllsat::detail
