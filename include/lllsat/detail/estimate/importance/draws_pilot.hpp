#pragma once

// Earns `empirical` for a proposal. What a proposal was fitted to cannot test it, so:
//
// 1. Draws improve it until a pool of them has even weights. It is then frozen.
// 2. A solver finds fresh solutions, behind each door of those draws and then blindly, and each is
//    weighed as a draw.
// 3. A heavy one makes the pool grow until it would have met many like it. A far heavier one is
//    fitted, and all starts again; if it cannot be, or many were, the proposal is refused.

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <memory>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "lllsat/detail/estimate/importance/outposts.hpp"
#include "lllsat/detail/estimate/importance/proposer.hpp"

namespace lllsat::detail {

class DrawsPilot {
 public:
  /// So many blind solutions pass a proposal. A region that the search for them reaches one time in
  /// twenty then goes unseen with a chance under 0.05.
  static constexpr std::size_t blind_tests = 60;

  /// All references must outlive this. The proposer and the scout may each spend `budget`.
  [[gnu::noinline, gnu::cold]] DrawsPilot(std::unique_ptr<Proposer> proposer,
                                          const Problem& problem, double budget, Bounds& bounds,
                                          const Context& context)
      : proposer_(std::move(proposer)),
        problem_(problem),
        budget_(budget),
        bounds_(bounds),
        context_(context),
        scout_(problem, budget, context.watch),
        values_(problem.variables),
        kept_{values_, context.streams.open(), context.watch} {
    start_pool();
  }

  [[nodiscard]] double spent() {
    return proposer_->spent() + static_cast<double>(scout_.work_done());
  }

  [[nodiscard]] double foreseen() const { return proposer_->foreseen(); }

  /// Some draws, or some tests. Gives the proposal once it has passed, or throws GaveUp.
  [[gnu::noinline]] std::optional<Proposal> step() {
    try {
      if (proposer_->spent() > budget_) throw out_of_effort(failure_);
      is_even_ ? test() : draw();
    } catch (const GaveUp&) {
      offer_bound();
      throw;
    }
    if (!is_even_ || passed_ < blind_tests) return {};
    offer_bound();
    // A refit can lose a region that an earlier proposal had.
    if (pool_.weights().log_mean() + tolerance / std::sqrt(Pool::enough) < least_)
      throw missed_weight();
    Proposal proposal = proposer_->freeze();
    proposal.profile = pool_.profile();
    proposal.cost = drawing_ / pool_.weights().runs();
    return proposal;
  }

 private:
  // Up to this many times the draws cost less than a refit.
  static constexpr double most_growth = 4;
  // Standard errors by which a pool may be off.
  static constexpr double tolerance = 3;
  // Draws this far below the mean, in ln, show what is rare, and so would hide doors.
  static constexpr double light = 3;

  // Every pool is offered as a bound, since choosing among them would spend risk unseen.
  void offer_bound() {
    if (lanes_ > 0) bounds_.offer_unbiased(pool_.weights().log_mean());
  }

  void start_pool() {
    offer_bound();
    if (const double size = pool_.weights().effective_size(); size > 2 * tolerance * tolerance)
      least_ =
          std::max(least_, pool_.weights().log_mean() + std::log1p(-tolerance / std::sqrt(size)));
    pool_ = {};
    lanes_ = passed_ = 0;
    drawing_ = 0;
    due_ = 16;
    is_even_ = has_doors_ = false;
  }

  void draw() {
    const double before = proposer_->spent();
    const bool had_none = lanes_ == 0;
    for (std::size_t done = 0; done < proposer_->round_size(); ++done) {
      const std::optional<double> log_weight = proposer_->draw(scout_);
      if (!log_weight) return start_pool();
      pool_.add(*log_weight);
      if (lanes_ < lane_count && *log_weight > pool_.weights().log_mean() - light) keep();
    }
    drawing_ += proposer_->spent() - before;
    if (had_none) offer_bound();  // in case the call is stopped
    if (pool_.weights().runs() < due_) return;
    due_ = 1.25 * pool_.weights().runs();
    judge();
    if (!is_even_ && proposer_->improve(pool_, failure_)) start_pool();
  }

  void keep() {
    proposer_->write(values_, lanes_);
    if (lanes_++ > 0) return;
    for (Word& value : values_) value = Word::filled(value.get(0));
  }

  void judge() {
    failure_ = pool_.failure();
    is_even_ = failure_.empty();
    if (is_even_) failure_ = "too few of a solver's solutions lead to where its draws lie";
  }

  void test() {
    context_.watch.report("testing weighted draws", passed_, blind_tests);
    if (!std::exchange(has_doors_, true))
      scout_.set_doors(proposer_->choose(doors_of_draws(problem_, kept_, context_), kept_));
    const Findings found = proposer_->test(scout_, pool_, values_);
    if (found.has_changed) return start_pool();
    const double ceiling = pool_.ceiling() + std::log(most_growth);
    if (found.heaviest > ceiling && proposer_->fit(pool_, ceiling)) return start_pool();
    passed_ += found.blind;
    pool_.add_outpost(found.heaviest);
    if (found.heaviest > pool_.ceiling()) judge();
  }

  std::unique_ptr<Proposer> proposer_;
  const Problem& problem_;
  double budget_;
  Bounds& bounds_;
  const Context& context_;
  Scout scout_;
  std::string failure_ = "it found no region to start from";
  double least_ = -infinity;  // what earlier pools have shown ln of the count to be at least

  // The rest is of the proposal as it is now.
  Pool pool_;
  std::vector<Word> values_;  // the pool's first draws
  Batch kept_;
  std::size_t lanes_ = 0;
  double drawing_ = 0;  // the work of the pool
  double due_ = 0;      // the draws at which it is next judged
  bool is_even_ = false;
  bool has_doors_ = false;
  std::size_t passed_ = 0;
};

}  // namespace lllsat::detail
