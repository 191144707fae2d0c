#pragma once

// Reveals most of a true sample without knowing its law mu, by local uniformity.
//
// Lemma. Let a free draw make literal l true with chance p(l).
// Take numbers q(l) <= 1, put x(c) = the product of q(not l) over the literals l of clause c, and
// G(l) = the product of 1 - x(c) over the clauses that hold l. Suppose that each literal has
//   q(l) = 1  or  q(l) G(l) >= p(l).                                                          (*)
// Then, under any subset S of the clauses that has a solution, the literals of a set A are all true
// with chance at most the product of their q, and l alone with chance at most p(l) / G(l).
//
// Proof, by induction on S. Drop from A the literals with q = 1. Split S into S1, the clauses that
// hold a literal of A, and S0. Making A true can only hurt S0, so A has chance at most prod p(l)
// under S0. Adding S1 divides that by no less than P(S1 | S0). By induction each clause c of S1,
// added in turn, fails with chance at most x(c), so P(S1 | S0) >= prod G(l). Now use (*). The bound
// for l alone is the same step with A = {l}.
//
// A run defines X one variable v at a time: X(v) is true if a uniform U falls below the chance of
// that under mu, given the earlier values of X. So X has law mu. The lemma bounds that chance on
// both sides, and U shows X(v) unless it falls between the bounds. Then v is spoiled: it has a
// value, which the run never learns. The run keeps each clause that no shown value satisfies, cut
// down to its later variables. Whatever the spoiled values are, the formula that is truly left has
// a solution and is a subset of those clauses, so the lemma covers it while (*) holds for them.
//
// Cutting a clause raises its x. Where that breaks (*), q is raised, which raises other x in turn,
// until (*) holds again. As q = 1 is always allowed, a dense spot costs spoiled variables and never
// soundness. All of this is kept in whole numbers, as negated base-2 logarithms, so nothing drifts,
// and each table is rounded towards the weaker bound.

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <numbers>
#include <span>

#include "lllsat/detail/chains/reveal/crowding.hpp"
#include "lllsat/detail/chains/sliced/coins.hpp"
#include "lllsat/detail/problem/problem.hpp"
#include "lllsat/detail/support/array.hpp"
#include "lllsat/detail/support/dialect.hpp"
#include "lllsat/detail/support/meter.hpp"
#include "lllsat/policy/random_bits.hpp"

namespace lllsat::detail {

enum class Shown : std::uint8_t { nothing, is_false, is_true };

class Revealer {
 public:
  /// One run's state. Its arrays can serve run after run.
  struct Run {
    Array<Shown> shown;           ///< by variable
    Array<std::uint32_t> levels;  ///< by literal: -log q
    Array<std::uint32_t> depths;  ///< by clause: -log x, with `satisfied` set once it is
    Array<std::int64_t> rooms;    ///< by literal: at most log (q G / p), which (*) wants >= 0
    Array<std::uint32_t> broken;  ///< the literals whose room has fallen below 0

    struct Change {
      std::uint32_t clause;
      std::int32_t load;
    };
    Array<Change> changes;  ///< loads that the clause's literals have not been charged yet
    std::uint64_t charged = 0;
  };

  /// Whether the lemma and the whole numbers below can describe `problem`.
  [[gnu::cold]] static bool applies_to(const Problem& problem) {
    for (const std::uint8_t hidden : problem.hidden) {
      if (hidden != 0) return false;
    }
    for (const WideFloat& weight : problem.weights) {
      if (weight.is_negative() || weight == WideFloat{0}) return false;
    }
    for (std::uint32_t code = 0; code < problem.weights.size(); ++code) {
      if (problem.probability({code}) < min_chance) return false;
    }
    for (std::size_t c = 0; c < problem.clauses.size(); ++c) {
      if (problem.clauses[c].empty() || problem.clauses[c].size() >= satisfied / max_level)
        return false;
    }
    return true;
  }

  /// Finds the q that every run starts from. `problem` must pass `applies_to`.
  [[gnu::cold]] Revealer(const Problem& problem, Meter& meter)
      : clauses_(problem.clauses),
        occurs_(occurrences(problem, meter.watch())),
        slack_(slack_for(Crowding{problem, meter.watch()})) {
    fill_tables();
    const Prior prior{problem};
    Array<std::int64_t> costs;  // by literal: -log p
    for (std::uint32_t code = 0; code < occurs_.size(); ++code) {
      const double bits = std::min<double>(-std::log2(prior.chance({code})), max_bits);
      costs.push_back(static_cast<std::int64_t>(bits * room_per_bit) - 1);
      start_.levels.push_back(level_for(costs.back()));
      max_degree_ = std::max(max_degree_, occurs_[code].size());
    }
    // Nearly every literal needs a first correction, which is cheaper made for all at once.
    measure(costs, meter);
    for (std::uint32_t code = 0; code < costs.size(); ++code)
      start_.levels[code] = level_for(cap(start_, code));
    measure(costs, meter);
    double spoiled = 0;
    for (std::uint32_t code = 0; code < costs.size(); ++code) {
      spoiled += static_cast<double>(chance_bound(start_, code)) / certain - 0.5;
      if (start_.rooms[code] < 0) start_.broken.push_back(code);
    }
    start_.changes.resize(2 * max_degree_ + 1);
    ready_ = spoiled <= max_spoiled * problem.variables && mend(start_, meter);
  }

  /// The share of spoiled variables past which healing was not seen to succeed on a large formula.
  static constexpr double max_spoiled = 0.45;

  /// False if the bounds are too weak to be worth a run.
  [[nodiscard]] bool is_ready() const { return ready_; }

  /// Fills `run.shown` with values of one true sample, and returns how many it could not show.
  std::size_t reveal(Run& run, RandomBits& bits, Meter& meter) const {
    const std::size_t variables = occurs_.size() / 2;
    run.shown.assign(variables, Shown::nothing);
    if (!ready_) return variables;
    run.levels.assign(start_.levels);
    run.depths.assign(start_.depths);
    run.rooms.assign(start_.rooms);
    run.changes.resize(start_.changes.size());
    run.broken.clear();
    run.charged = 0;
    std::size_t unknown = variables;
    for (Variable variable = 0; variable < variables; ++variable) {
      const std::uint32_t yes = 2 * variable;
      const std::uint32_t no = yes + 1;
      look_ahead(run, yes);
      // U lies in [u, u + 1) / certain.
      const std::uint64_t u = bits.bits() % certain;
      const bool is_true = u + chance_bound(run, no) < certain;
      const bool is_false = u >= chance_bound(run, yes);
      run.shown[variable] = is_true ? Shown::is_true : is_false ? Shown::is_false : Shown::nothing;
      unknown -= is_true || is_false ? 1 : 0;
      run.rooms[yes] = run.rooms[no] = past;
      const std::size_t first = lower(run, yes, run.levels[no], is_true ? satisfied : 0, 0);
      charge(run, lower(run, no, run.levels[yes], is_false ? satisfied : 0, first), meter);
      meter.charge(ticks_per_variable +
                   ticks_per_visit * (occurs_[yes].size() + occurs_[no].size()));
      if (!run.broken.empty() && !mend(run, meter)) break;
    }
    return unknown;
  }

  /// About how much memory a Run takes.
  [[nodiscard]] double bytes() const {
    return static_cast<double>(16 * occurs_.size() + 4 * clauses_.size());
  }

 private:
  // Levels and depths are coarse, as they index tables. Rooms and loads are fine, as a room sums
  // thousands of tiny loads.
  static constexpr std::uint32_t levels_per_bit = 256;
  static constexpr std::int64_t room_per_bit = std::int64_t{1} << 26U;
  static constexpr std::int64_t room_per_level = room_per_bit / levels_per_bit;
  /// Rarer literals are taken to have chance 2^-16. A load of 16 bits thus empties any room, and
  /// can stand for every larger one, that of x = 1 included.
  static constexpr std::uint32_t max_bits = 16;
  static constexpr std::uint32_t max_level = max_bits * levels_per_bit;
  /// Depths share a load in steps of 1/32 bit. Coarser steps cost narrow clauses their reach.
  static constexpr std::uint32_t levels_per_load = 8;
  /// All depths past 26 bits have the least load, one unit of room.
  static constexpr std::uint32_t load_count = 27 * levels_per_bit / levels_per_load;
  /// A variable of more clauses changes enough of them at once for their cache misses to overlap.
  static constexpr std::ptrdiff_t few_clauses = 48;
  /// Runs that went on to heal charged each clause up to about 21 times.
  static constexpr std::uint64_t max_charges = 48;
  /// Below this a double holds a chance to fewer than 53 bits, or not at all.
  static constexpr double min_chance = 1e-300;

  static constexpr std::uint32_t satisfied = 1U << 31U;
  static constexpr std::uint64_t certain = std::uint64_t{1} << 31U;
  /// The room of a literal whose turn is over. No load can use it up.
  static constexpr std::int64_t past = std::int64_t{1} << 62U;

  static constexpr std::uint64_t ticks_per_variable = 50;
  static constexpr std::uint64_t ticks_per_visit = 3;

  // How far past its need a q is raised. More slack raises it less often, which saves a quarter of
  // the time, but ends the reach sooner. So a typical clause's q get one bit between them on a
  // roomy formula, falling to a tenth of that where healing ends.
  [[gnu::cold]] static std::int64_t slack_for(const Crowding& crowding) {
    constexpr double roomy_spread = 0.35;
    constexpr double halvings_per_spread = 6;
    constexpr double least_bits = 0.1;
    constexpr double least_sharers = 8;  // with fewer, the slack itself would spoil too much
    const double bits = std::exp2(halvings_per_spread * (roomy_spread - crowding.spread));
    return static_cast<std::int64_t>(std::clamp(bits, least_bits, 1.0) /
                                     std::max(crowding.width, least_sharers) * room_per_bit);
  }

  [[gnu::cold]] void fill_tables() {
    constexpr double margin = 1 + 1e-9;  // far above the error of the library's functions
    for (std::uint32_t level = 0; level <= max_level; ++level) {
      const double chance = std::exp2(-static_cast<double>(level) / levels_per_bit);
      chances_.push_back(static_cast<std::uint32_t>(chance * margin * certain) + 1);
    }
    loads_[0] = max_bits * room_per_bit;
    for (std::uint32_t step = 1; step < load_count; ++step) {
      const double x = std::exp2(-static_cast<double>(step * levels_per_load) / levels_per_bit);
      const double bits = -std::log1p(-x) / std::numbers::ln2;
      loads_[step] = static_cast<std::int32_t>(bits * margin * room_per_bit) + 1;
    }
  }

  // At least -log (1 - x).
  [[nodiscard]] std::int32_t load(std::uint32_t depth) const {
    return loads_[std::min(depth / levels_per_load, load_count - 1)];
  }
  // At most -log (p / G).
  static std::int64_t cap(const Run& run, std::uint32_t code) {
    return run.rooms[code] + run.levels[code] * room_per_level;
  }
  [[nodiscard]] std::uint32_t level_for(std::int64_t cap) const {
    return static_cast<std::uint32_t>(std::max<std::int64_t>(cap - slack_, 0) / room_per_level);
  }
  // At least min(1, p / G), out of `certain`.
  [[nodiscard]] std::uint64_t chance_bound(const Run& run, std::uint32_t code) const {
    return chances_[static_cast<std::size_t>(std::max<std::int64_t>(cap(run, code), 0) /
                                             room_per_level)];
  }

  // Computes the starting depths and rooms from the levels.
  [[gnu::cold]] void measure(const Array<std::int64_t>& costs, Meter& meter) {
    start_.depths.clear();
    start_.rooms.assign(costs);
    for (std::size_t code = 0; code < costs.size(); ++code)
      start_.rooms[code] -= start_.levels[code] * room_per_level;
    for (std::size_t c = 0; c < clauses_.size(); ++c) {
      std::uint32_t depth = 0;
      for (const Literal literal : clauses_[c]) depth += start_.levels[(~literal).code];
      for (const Literal literal : clauses_[c]) start_.rooms[literal.code] -= load(depth);
      start_.depths.push_back(depth);
      meter.charge(3 * ticks_per_visit * clauses_[c].size());
    }
  }

  // Asks for what the next variable will read.
  void look_ahead(const Run& run, std::uint32_t yes) const {
    if (yes + 3 >= occurs_.size()) return;
    const std::uint32_t* clause = occurs_[yes + 2].data();
    const std::uint32_t* const end = occurs_[yes + 3].data() + occurs_[yes + 3].size();
    for (const bool few = end - clause <= few_clauses; clause != end; ++clause) {
      prefetch(&run.depths[*clause]);
      if (few) prefetch(clauses_[*clause].data());
    }
  }

  // Takes `drop` off the depth of each clause that holds a literal, and sets `mark` there. Lists
  // the changed loads after the first `listed`, and returns the new length of the list.
  std::size_t lower(Run& run, std::uint32_t code, std::uint32_t drop, std::uint32_t mark,
                    std::size_t listed) const {
    std::uint32_t* const depths = run.depths.data();
    Run::Change* const changes = run.changes.data();
    for (const std::uint32_t clause : occurs_[code]) {
      const std::uint32_t before = depths[clause];
      const std::uint32_t after = (before - drop) | mark;
      depths[clause] = after;
      const std::int32_t change = load(after) - load(before);
      changes[listed] = {clause, change};
      listed += change != 0 ? 1 : 0;
    }
    return listed;
  }

  void charge(Run& run, std::size_t listed, Meter& meter) const {
    const std::span<const Run::Change> changes{run.changes.data(), listed};
    std::int64_t* const rooms = run.rooms.data();
    std::size_t visits = 0;
    for (const Run::Change change : changes) {
      const std::span<const Literal> clause = clauses_[change.clause];
      prefetch(&clause.front());
      prefetch(&clause.back());
      visits += clause.size();
    }
    for (const Run::Change change : changes) {
      for (const Literal literal : clauses_[change.clause]) {
        const std::int64_t before = rooms[literal.code];
        const std::int64_t after = before - change.load;
        rooms[literal.code] = after;
        if (after < 0 && before >= 0) [[unlikely]]
          run.broken.push_back(literal.code);
      }
    }
    run.charged += listed;
    meter.charge(ticks_per_visit * visits);
  }

  // Raises q until (*) holds. False if that takes too long, and then no bound may be used.
  bool mend(Run& run, Meter& meter) const {
    for (std::size_t next = 0; next < run.broken.size(); ++next) {
      const std::uint32_t code = run.broken[next];
      if (run.rooms[code] >= 0 || run.levels[code] == 0) continue;
      if (run.charged > max_charges * clauses_.size()) return false;
      const std::uint32_t drop = run.levels[code] - level_for(cap(run, code));
      run.levels[code] -= drop;
      run.rooms[code] += drop * room_per_level;
      charge(run, lower(run, code ^ 1U, drop, 0, 0), meter);
      meter.charge(ticks_per_variable + ticks_per_visit * occurs_[code ^ 1U].size());
    }
    run.broken.clear();
    return true;
  }

  const Clauses& clauses_;
  FlatLists<std::uint32_t> occurs_;
  std::int64_t slack_;
  Array<std::uint32_t> chances_;  // by level: at least 2^-level, out of `certain`
  std::array<std::int32_t, load_count> loads_{};
  Run start_;
  std::size_t max_degree_ = 0;
  bool ready_ = false;
};

}  // namespace lllsat::detail
