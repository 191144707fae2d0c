#pragma once

// Decides whether hashing can answer, by counted work alone. Rounds of simplification take turns
// with surveys of what they leave. While an answer would cost far more than the last round did,
// another follows with four times the work, so easy formulas pay little and hard ones get more.

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <memory>
#include <utility>
#include <vector>

#include "lllsat/detail/estimate/hashing/cell_lister.hpp"
#include "lllsat/detail/estimate/hashing/hashed_count.hpp"
#include "lllsat/detail/estimate/hashing/hashed_source.hpp"
#include "lllsat/detail/estimate/hashing/make_kernel.hpp"
#include "lllsat/detail/estimate/hashing/poisson_source.hpp"
#include "lllsat/detail/estimate/hashing/survey.hpp"
#include "lllsat/detail/problem/context.hpp"
#include "lllsat/detail/sat/simplify/deepening.hpp"
#include "lllsat/detail/sat/simplify/screen.hpp"

namespace lllsat::detail {

class HashingPilot {
 public:
  /// `problem` has no negative weight. It and the context's watch must outlive this object.
  HashingPilot(const Problem& problem, bool for_samples, Accuracy accuracy, const Context& context)
      : problem_(&problem),
        for_samples_(for_samples),
        accuracy_(accuracy),
        watch_(&context.watch),
        random_(context.streams.open()),
        memory_limit_(context.memory_limit),
        round_work_(first_round + round_per_literal * literals()),
        is_loose_(is_plain(problem, true, context.watch)) {}

  /// Whether it has no short clause, gate or hidden variable.
  [[nodiscard]] bool is_loose() const { return is_loose_; }
  /// Whether many variables are left to hash, and simplification is unlikely to change that.
  [[nodiscard]] bool is_too_wide() const {
    return shown_ > std::clamp<std::size_t>(problem_->variables / 2, few_shown, many_shown);
  }

  /// Whether it has no weights, and at most a third of its variables are left to hash.
  [[nodiscard]] bool is_mostly_determined() const {
    return deepening_ && problem_->weights.empty() && 3 * shown_ <= problem_->variables;
  }

  [[nodiscard]] bool has_no_solution() const { return has_no_solution_; }
  [[nodiscard]] bool is_done() const { return is_done_ || has_no_solution_; }
  [[nodiscard]] std::uint64_t work_done() const {
    return dropped_ + (deepening_ ? deepening_->formula().meter().work() : 0) +
           (survey_ ? survey_->work_done() : 0);
  }
  /// The work that it should be granted before its first steps, which cannot pause.
  [[nodiscard]] double first_step() const {
    return static_cast<double>((deepening_ ? round_per_literal : gates_per_literal) * literals());
  }

  /// Goes on until it is done, or `work_done` has passed `limit`.
  [[gnu::noinline, gnu::cold]] void run(std::uint64_t limit) {
    while (!is_done() && work_done() < limit) {
      if (!deepening_) return start();
      is_deepening_ ? deepen() : survey(limit - work_done());
    }
  }

  /// Once done: the likely work of a count, or of enough samples to stand for any number.
  [[nodiscard]] double work_to_answer() const {
    return poisson_work_ > 0 ? poisson_work_ : work_by_xors(typical_samples);
  }

  // Once done, and if there is a solution, one of these two may be called once.

  Estimate count(Accuracy accuracy, ListCell other, const Context& context) {
    const double guess = survey_->guess();
    return hashed_count({std::move(kernel_), survey_->take_search(), other, activity_}, guess,
                        accuracy, context);
  }

  std::unique_ptr<Source> sampler(Accuracy accuracy, bool extend, ListCell other,
                                  const Context& context) {
    const double guess = survey_->guess();
    const double cell_work = survey_->cell_work();
    const Problem* const extended = extend && !problem_->hidden.empty() ? problem_ : nullptr;
    auto cells =
        std::make_unique<CellLister>(std::move(kernel_), survey_->take_search(), other, activity_);
    if (cells->is_poisson())
      return std::make_unique<PoissonSource>(std::move(cells), guess, poisson_work_, extended);
    return std::make_unique<HashedSource>(std::move(cells), guess, cell_work, accuracy, extended,
                                          context);
  }

 private:
  // The first round is long enough to finish most small formulas, and to read a large one often.
  static constexpr std::uint64_t first_round = 5'000'000;
  static constexpr std::uint64_t round_per_literal = 200;
  static constexpr std::uint64_t gates_per_literal = 30;
  // The formula, two copies of it in a solver, and what that learns.
  static constexpr std::uint64_t bytes_per_literal = 150;
  // Hashing has been seen to work on a few hundred variables, and Padoa's test on a few thousand.
  static constexpr std::size_t few_shown = 1000;
  static constexpr std::size_t many_shown = 20'000;
  // Rounds that must start again then waste at most a third.
  static constexpr std::uint64_t growth = 4;
  // A cell's work as a power of its mass: 0.4 was measured on the hardest, and 1 on the easiest.
  static constexpr double growth_with_mass = 0.7;
  // The winner of a race must not depend on how many are wanted.
  static constexpr double typical_samples = 100;

  // Poisson cells are not tried where xors need less than this.
  static constexpr double little_work = 0.02 * work_per_second;
  // Their trial lists this much mass, and may take as long as the survey's cells did, about.
  static constexpr double trial_mass = 12;
  static constexpr double trial_in_cells = 8;

  [[nodiscard, gnu::noinline]] double work_by_xors(double samples) const {
    const double guess = survey_->guess();
    const auto work_of_cell = [&](double mass) {
      return survey_->cell_work() * std::pow(mass / Survey::cell_mass, growth_with_mass);
    };
    if (lists_whole()) return work_of_cell(std::exp2(guess));
    const CellPlan plan{for_samples_ ? HashedSource::calibration(accuracy_) : accuracy_};
    const double counting = plan.mass / plan.cell_mass * work_of_cell(plan.cell_mass);
    if (!for_samples_) return counting;
    const double cells = Pick::within(accuracy_.epsilon, guess).cells(guess);
    return counting + samples * cells * work_of_cell(1);
  }

  // For a count, or a batch of samples.
  [[nodiscard]] double mass_to_list() const {
    return for_samples_ ? lane_count : CellPlan{accuracy_}.mass;
  }

  [[nodiscard]] bool lists_whole() const {
    return for_samples_ ? HashedSource::lists_whole(survey_->guess())
                        : CellPlan{accuracy_}.lists_whole(survey_->guess());
  }

  // They take the place of xors if they would list that mass sooner.
  void try_poisson_cells() {
    const double mass = mass_to_list();
    if (lists_whole() || mass < 4 * trial_mass || work_by_xors(typical_samples) < little_work)
      return;
    const double run = std::min(mass, CellPlan::largest_run);
    const double trials = mass / run * std::pow(run / trial_mass, growth_with_mass);
    const double limit = std::min(work_by_xors(lane_count) / trials,
                                  little_work + trial_in_cells * survey_->cell_work());
    std::vector<double> activity = survey_->activity();
    PoissonSearch search{*kernel_, activity, random_, *watch_};
    const double level = std::floor(std::max(survey_->guess(), 0.0));
    const bool is_quick = search.list(trial_mass * std::exp2(level - survey_->guess()),
                                      static_cast<std::uint32_t>(level), as_work(limit));
    dropped_ += search.work_done();
    if (!is_quick) return;
    poisson_work_ = trials * static_cast<double>(search.work_done());
    activity_ = std::move(activity);
  }

  [[nodiscard]] std::uint64_t literals() const { return problem_->clauses.items().size(); }

  void start() {
    if (bytes_per_literal * literals() > memory_limit_)
      throw GaveUp{"it needs more memory than the memory limit allows; raise it"};
    deepening_ = std::make_unique<Deepening>(*problem_, round_work_, *watch_);
    shown_ = deepening_->shown();
  }

  void deepen() {
    if (!deepening_->step(round_work_)) return;
    round_work_ *= growth;
    shown_ = deepening_->shown();
    has_no_solution_ = deepening_->formula().refuted();
    if (has_no_solution_) return;
    if (!deepening_->was_fruitless()) {
      if (survey_) dropped_ += survey_->work_done();
      survey_.reset();
      activity_.clear();
      poisson_work_ = 0;
      kernel_ = KernelMaker::make(*problem_, deepening_->formula());
      if (kernel_) survey_ = std::make_unique<Survey>(*kernel_, mass_to_list(), *watch_);
    }
    is_deepening_ = !kernel_;
    if (!kernel_ && deepening_->is_exhausted())
      throw GaveUp{"too many variables, xors or bits for weights would have to be hashed"};
  }

  void survey(std::uint64_t work) {
    const bool may_deepen = !deepening_->is_exhausted();
    const std::uint64_t patience = may_deepen ? round_work_ / growth : unlimited_work;
    const bool was_done = survey_->is_done();
    survey_->run(std::min(patience, survey_->work_done() + work), random_);
    has_no_solution_ = survey_->has_no_point();
    if (has_no_solution_ || (!survey_->is_done() && survey_->work_done() < patience)) return;
    if (survey_->is_done() && !was_done) try_poisson_cells();
    is_done_ = survey_->is_done() &&
               (!may_deepen || work_to_answer() < static_cast<double>(growth * round_work_));
    is_deepening_ = !is_done_;
  }

  const Problem* problem_;
  bool for_samples_;
  Accuracy accuracy_;
  const Watch* watch_;
  RandomBits random_;
  std::uint64_t memory_limit_;
  std::uint64_t round_work_;  // of the next round
  bool is_loose_;
  std::size_t shown_ = 0;
  std::unique_ptr<Deepening> deepening_;
  std::unique_ptr<Kernel> kernel_;
  std::unique_ptr<Survey> survey_;
  std::vector<double> activity_;  // if Poisson cells have won their trial
  double poisson_work_ = 0;       // then: of an answer
  std::uint64_t dropped_ = 0;     // the work of earlier surveys, and of trials
  bool is_deepening_ = true;
  bool is_done_ = false;
  bool has_no_solution_ = false;
};

}  // namespace lllsat::detail
