#pragma once

// A proposal while it is being fitted. The loop of detail/estimate/importance/draws_pilot.hpp
// drives it.

#include <cstddef>
#include <optional>
#include <span>
#include <string>
#include <utility>

#include "lllsat/detail/chains/checks/scout.hpp"
#include "lllsat/detail/chains/sliced/dynamics.hpp"
#include "lllsat/detail/estimate/importance/pool.hpp"
#include "lllsat/detail/estimate/importance/proposal.hpp"

namespace lllsat::detail {

/// What some solutions say of a proposal that was not fitted to them.
struct Findings {
  double heaviest = -infinity;  ///< ln of the most that one of them would weigh as a draw
  std::size_t blind = 0;        ///< how many of them lay behind no door, and lie where weight does
  bool has_changed = false;     ///< the proposal had to change, to weigh them
};

/// Any member may throw GaveUp.
class Proposer {
 public:
  Proposer() = default;
  Proposer(const Proposer&) = delete;
  Proposer& operator=(const Proposer&) = delete;
  Proposer(Proposer&&) = delete;
  Proposer& operator=(Proposer&&) = delete;
  virtual ~Proposer() = default;

  [[nodiscard]] virtual double spent() = 0;
  /// The work that it will need at least, if it can tell.
  [[nodiscard]] virtual double foreseen() const { return 0; }
  /// So many draws are made between two looks at the pool.
  [[nodiscard]] virtual std::size_t round_size() const = 0;

  /// ln of the next draw's weight. Nothing if the proposal changed instead.
  virtual std::optional<double> draw(Scout& scout) = 0;
  /// Writes that draw, of a weight above 0, into a lane.
  virtual void write(std::span<Word> values, std::size_t lane) = 0;
  /// For a pool that cannot be trusted. True if the proposal changed; false for more draws.
  virtual bool improve(const Pool& pool, const std::string& failure) = 0;

  /// Those of the doors of `draws` that the scout is to enter.
  virtual Doors choose(FlatLists<Literal> doors, const Batch& /*draws*/) {
    return {std::move(doors)};
  }
  /// Weighs some of the scout's solutions as draws: those behind its doors first, then blind ones.
  /// `draws` are some of the pool's.
  virtual Findings test(Scout& scout, const Pool& pool, std::span<const Word> draws) = 0;
  /// Changes so as to draw often what the last test found to weigh more than `ceiling`, if it can.
  virtual bool fit(const Pool& /*pool*/, double /*ceiling*/) { return false; }

  /// The proposal as it is now, but for its profile and its cost.
  virtual Proposal freeze() = 0;
};

}  // namespace lllsat::detail
