#pragma once

#include <algorithm>
#include <cstddef>
#include <memory>
#include <optional>
#include <span>
#include <string>

#include "lllsat/detail/estimate/importance/proposer.hpp"
#include "lllsat/detail/estimate/lines/line_draws.hpp"

namespace lllsat::detail {

/// The draws of line_draws.hpp. They need no fitting, so they pass as they are or not at all.
class LineProposer final : public Proposer {
 public:
  /// `problem` has its sums. It and `context` must outlive this.
  [[gnu::noinline, gnu::cold]] LineProposer(const Problem& problem, double budget,
                                            const Context& context)
      : problem_(problem),
        budget_(budget),
        set_up_(context.watch),
        plan_(std::make_shared<const LinePlan>(problem, set_up_)),
        draws_(problem, plan_, context.watch),
        bits_(context.streams[Purpose::samples].open()) {}

  double spent() override { return static_cast<double>(set_up_.work() + draws_.work_done()); }
  [[nodiscard]] std::size_t round_size() const override { return 16; }

  std::optional<double> draw(Scout& /*scout*/) override { return draws_.next(bits_); }
  void write(std::span<Word> values, std::size_t lane) override {
    draws_.write(values, lane, bits_);
  }

  bool improve(const Pool& pool, const std::string& failure) override {
    const double foreseen =
        static_cast<double>(draws_.work_done()) / pool.weights().runs() * pool.draws_wanted();
    if (foreseen < 2 * budget_) return false;
    throw GaveUp{.reason = failure, .more_effort = foreseen / budget_};
  }

  /// The solver knows the sums only as clauses, and draws leave the helpers of those unset. So a
  /// door stays only if it has none, or is a whole solution.
  Doors choose(FlatLists<Literal> doors, const Batch& draws) override {
    Doors kept;
    const auto is_own = [&](Literal literal) { return literal.variable() < problem_.variables; };
    for (std::size_t door = 0; door < doors.size(); ++door) {
      if (doors[door].size() == draws.values.size() ||
          std::all_of(doors[door].begin(), doors[door].end(), is_own))
        kept.literals.add(doors[door]);
    }
    return kept;
  }

  Findings test(Scout& scout, const Pool& /*pool*/, std::span<const Word> /*draws*/) override {
    const bool is_blind = !scout.enter(bits_);
    if (is_blind) scout.roam(bits_);
    return {draws_.weigh([&](Variable v) { return scout.value(v); }), is_blind ? 1U : 0U};
  }

  Proposal freeze() override {
    const auto open = [&problem = problem_, plan = plan_](const Streams& /*streams*/,
                                                          const Watch& watch) {
      return std::make_unique<LineDraws>(problem, plan, watch);
    };
    return {.open = open, .bytes = solver_bytes(problem_), .run = lane_count};
  }

 private:
  const Problem& problem_;
  double budget_;
  Meter set_up_;
  std::shared_ptr<const LinePlan> plan_;
  LineDraws draws_;
  RandomBits bits_;
};

}  // namespace lllsat::detail
