#pragma once

// Fits a marking and a mixture, and earns `empirical` for their draws:
//
// 1. Chains from scattered starts cool to the regions where the weight lies.
// 2. Each region that may matter, and that the mixture would draw too seldom, becomes a mode.
// 3. Draws refine the mixture until their weights are even.
// 4. A chain is held behind each door of those draws, and its region is judged as in 2.
//
// It ends when a pool of draws passes, and no region that was ever found has to become a mode.

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <memory>
#include <optional>
#include <vector>

#include "lllsat/hubs/hub_chain.hpp"
#include "lllsat/hubs/hub_doors.hpp"
#include "lllsat/hubs/hub_draws.hpp"

namespace lllsat::detail {

class HubPilot {
 public:
  /// All arguments must outlive this. It gives up once it has spent `budget`.
  [[gnu::noinline, gnu::cold]] HubPilot(const Problem& problem, double budget, Bounds& bounds,
                                        const Context& context)
      : problem_(problem),
        budget_(budget),
        bounds_(bounds),
        context_(within_memory(context, solver_bytes(problem))),
        values_(problem.variables),
        batch_{values_, context.streams.open(), context.watch},
        descent_(problem, context.watch),
        marking_(problem, context),
        chain_(problem, marking_, descent_) {}

  [[nodiscard]] double spent() {
    return mixing_ +
           static_cast<double>(descent_.meter().work() + marking_.remainder().work_done());
  }

  /// One sweep, or some draws. Throws GaveUp if they cannot be trusted.
  [[gnu::noinline]] std::optional<Proposal> step() {
    if (spent() > budget_) throw out_of_effort(failure_);
    if (is_climbing_) {
      climb();
    } else if (scouts_ < scouts) {
      send_scout();
    } else if (next_door_ < doors_.size()) {
      enter_door();
    } else {
      return draw();
    }
    return {};
  }

 private:
  // Starts that are chosen blindly.
  static constexpr std::size_t scouts = 6;
  // A scout starts where a factor of e^64 counts as one of e, and cools by this factor a sweep.
  static constexpr double first_beta = 1.0 / 64;
  static constexpr double cooling = 2;
  // A sweep that gains more than this, in ln of the weight, has not come to rest.
  static constexpr double restless = 4;
  static constexpr std::size_t most_modes = 24;
  // The draws of one round of refinement.
  static constexpr std::size_t round_size = 256;
  // Refinement that ever succeeds has got this far by then.
  static constexpr std::size_t patient_rounds = 8;
  static constexpr double hopeless_size = 16;
  // A region matters unless it has under e^-9 of the count, even with twice the entropy measured.
  static constexpr double log_negligible = -9;
  // While the pool is still small, a region this far above its mean needs a mode.
  static constexpr double log_rough_ceiling = 4;

  [[nodiscard]] std::uint64_t solver_work() const { return as_work(budget_ / 8); }

  void send_scout() {
    context_.watch.report("marking the hubs", scouts_, scouts);
    std::vector<Literal> wanted;
    for (const Variable mark : marking_.marks())
      wanted.push_back(Literal::of(mark, batch_.bits.coin(0.5)));
    if (!chain_.start({}, wanted, solver_work())) throw GaveUp{};
    beta_ = scouts_++ == 0 ? 1 : first_beta;
    is_climbing_ = true;
  }

  void enter_door() {
    context_.watch.report("looking behind doors", next_door_, doors_.size());
    failure_ = "too many values or patterns never occur in its draws";
    is_climbing_ = chain_.start(doors_[next_door_++], best_state_, solver_work());
  }

  void climb() {
    const double rise = chain_.sweep(beta_, batch_.bits);
    is_climbing_ = beta_ < 1 || rise > restless;
    beta_ = std::min(1.0, beta_ * cooling);
    if (is_climbing_) return;
    const Region& region = regions_.emplace_back(chain_.region(batch_.bits));
    bounds_.offer_lower(region.log_weight);
    if (region.log_weight + region.entropy <= best_mass_) return;
    best_mass_ = region.log_weight + region.entropy;
    best_ = regions_.size() - 1;
    best_state_.assign(chain_.state().begin(), chain_.state().end());
  }

  // Every pool is offered as a bound, since choosing among them would spend risk unseen.
  void start_pool() {
    if (pool_.weights().runs() > 0) bounds_.offer_unbiased(pool_.weights().log_mean());
    mixture_.extend(marking_.marks());
    pool_ = {};
    tosses_.clear();
    log_weights_.clear();
    kept_ = 0;
    pool_start_ = spent();
  }

  std::optional<Proposal> draw() {
    context_.watch.report("fitting the marks' chances", rounds_);
    if (mixture_.marks().size() < marking_.marks().size()) start_pool();
    if (mixture_.modes() == 0) add_mode(regions_[best_]);
    for (std::size_t done = 0; done < round_size; ++done) {
      const std::optional<double> log_weight = mixture_.descend(descent_, batch_.bits)
                                                   ? marking_.weigh(descent_.decisions())
                                                   : -infinity;
      if (!log_weight) {
        start_pool();
        return {};
      }
      add_draw(*log_weight - mixture_.log_chance(descent_.tosses()));
    }
    const Weights& weights = pool_.weights();
    failure_ = pool_.failure();
    if (failure_.empty()) return conclude();
    if (weights.effective_size() >= Pool::enough && weights.runs() < pool_.draws_wanted())
      return {};
    // Each round has more draws than the last, so that the one that passes is a fair share of all.
    if (weights.runs() < round_size * std::pow(1.3, rounds_)) return {};
    if (++rounds_ > patient_rounds && weights.effective_size() < hopeless_size)
      throw GaveUp{failure_};
    if (weights.survivors() == 0) return {};
    mixture_.refine(tosses_, log_weights_);
    cover_regions(weights.log_mean() + log_rough_ceiling);
    start_pool();
    return {};
  }

  void add_draw(double log_weight) {
    pool_.add(log_weight);
    if (log_weight == -infinity) return;
    tosses_.add(descent_.tosses());
    mixing_ += static_cast<double>(descent_.tosses().size() * mixture_.modes());
    log_weights_.push_back(log_weight);
    // Light draws show what is rare, and so would hide doors.
    if (kept_ == lane_count || log_weight < pool_.weights().log_mean() - 3) return;
    std::vector<std::uint8_t> solution(problem_.variables);
    marking_.remainder().draw(solution, batch_.bits);
    for (Variable v = 0; v < problem_.variables; ++v) values_[v].set(kept_, solution[v] != 0);
    ++kept_;
  }

  void add_mode(const Region& region) {
    if (mixture_.modes() == most_modes) throw GaveUp{"its weight lies in too many regions"};
    // Marks that are newer than the region lean to its solution.
    std::vector<double> chances = region.chances;
    for (const Variable mark : mixture_.marks().subspan(chances.size()))
      chances.push_back(region.solution[mark] != 0 ? 0.75 : 0.25);
    mixture_.add(std::move(chances));
  }

  // Makes modes of the regions that weigh more than `ceiling` as a draw. Returns the heaviest of
  // the others, or nothing if a mode or a mark was added.
  std::optional<double> cover_regions(double ceiling) {
    const std::size_t modes = mixture_.modes();
    double heaviest = -infinity;
    for (const Region& region : regions_) {
      if (region.log_weight + 2 * region.entropy < pool_.weights().log_mean() + log_negligible)
        continue;
      const auto marks = mixture_.marks();
      descent_.toss_all(marks, [&](std::size_t i) { return region.solution[marks[i]] != 0; });
      const std::optional<double> log_weight = marking_.weigh(descent_.decisions());
      if (!log_weight) return {};
      const double as_draw = *log_weight - mixture_.log_chance(descent_.tosses());
      if (as_draw > ceiling) add_mode(region);
      heaviest = std::max(heaviest, as_draw);
    }
    return mixture_.modes() == modes ? std::optional{heaviest} : std::nullopt;
  }

  std::optional<Proposal> conclude() {
    const Weights& weights = pool_.weights();
    bounds_.offer_unbiased(weights.log_mean());
    if (!std::exchange(has_doors_, true)) {
      cost_ = (spent() - pool_start_) / weights.runs();
      doors_ = hub_doors(problem_, marking_, descent_, batch_, solver_work(), context_);
      if (!doors_.empty()) return {};
    }
    // Up to four times the draws cost less than a mode, after which the pool starts again.
    const std::optional<double> heaviest = cover_regions(pool_.ceiling() + std::log(4));
    if (!heaviest) {
      start_pool();
      return {};
    }
    pool_.add_outpost(*heaviest);
    if (!pool_.failure().empty()) return {};
    context_.statistics.marked = mixture_.marks().size();
    const std::uint64_t memory = cache_bytes(context_);
    const auto open = [&problem = problem_, mixture = std::make_shared<const Mixture>(mixture_),
                       work = as_work(budget_),
                       memory](const Streams& /*streams*/, const Watch& watch) {
      return std::make_unique<HubDraws>(problem, mixture, work, memory, watch);
    };
    return Proposal{open, pool_.profile(), cost_, static_cast<double>(memory), 2 * lane_count};
  }

  const Problem& problem_;
  double budget_;
  Bounds& bounds_;
  Context context_;
  std::vector<Word> values_;  // the pool's first draws
  Batch batch_;
  Descent descent_;
  HubMarking marking_;
  HubChain chain_;
  std::string failure_ = "its chains did not come to rest";

  std::size_t scouts_ = 0;
  bool is_climbing_ = false;
  double beta_ = 1;
  std::vector<Region> regions_;
  std::size_t best_ = 0;
  double best_mass_ = -infinity;
  std::vector<Literal> best_state_;

  Mixture mixture_;
  std::size_t rounds_ = 0;
  Pool pool_;
  FlatLists<Literal> tosses_;  // of the pool's draws of a weight above 0
  std::vector<double> log_weights_;
  std::size_t kept_ = 0;
  double pool_start_ = 0;
  double cost_ = 0;
  double mixing_ = 0;  // the work of the mixture

  bool has_doors_ = false;
  FlatLists<Literal> doors_;
  std::size_t next_door_ = 0;
};

}  // namespace lllsat::detail
