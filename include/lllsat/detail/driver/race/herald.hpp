#pragma once

// Tells the caller's `Options::outlook` where a race stands.

#include <algorithm>
#include <cstddef>

#include "lllsat/detail/driver/race/unanswered.hpp"
#include "lllsat/detail/problem/numbers.hpp"
#include "lllsat/result/outlook.hpp"

namespace lllsat::detail {

class Herald {
 public:
  /// All arguments must outlive this.
  Herald(const Job& job, const PlanOptions& options, const Plan& plan, const Race& race)
      : job_(job), options_(options), plan_(plan), race_(race) {}

  [[gnu::noinline, gnu::cold]] void after_round() {
    if (!job_.options.outlook || race_.clock() < due_) return;
    due_ = race_.clock() + interval;
    const Racer* leader = nullptr;
    double round = 0;
    for (const Racer* racer : race_.running()) {
      round += racer->slice;
      if (leader == nullptr || racer->slice > leader->slice) leader = racer;
    }
    tell(leader, false, leader->standing.remaining * round / std::max(leader->slice, 1.0));
  }

  /// `winner` is null if there is none.
  [[gnu::noinline, gnu::cold]] void at_end(const Racer* winner) const {
    const bool counts = winner != nullptr && options_.goal == routes::Goal::count;
    if (job_.options.outlook && due_ > interval)
      tell(winner, true, counts ? winner->standing.remaining : 0);
  }

 private:
  // The bounds take a pass over the formula, and a quick call needs no outlook.
  static constexpr double interval = 0.1 * work_per_second;

  void tell(const Racer* racer, bool is_chosen, double work) const {
    Outlook outlook{racer != nullptr ? name_for(racer->entry.info, options_.goal) : "", is_chosen,
                    work / work_per_second};
    // Other plans are not of the call's own sum, and other solved parts are slow to weigh.
    if (options_.goal == routes::Goal::count && options_.patient && !options_.exact_only &&
        plan_.has_only_circuits() && !has_negative(plan_.weights) &&
        !job_.formula->factor().is_negative()) {
      const LogInterval open = best_bounds(plan_, race_, race_);
      const Ball rest = weight_of_the_rest();
      outlook.lower = open.lower > log_of_zero ? rest.lower() * WideFloat::from_log(open.lower) : 0;
      outlook.upper = open.upper > log_of_zero ? rest.upper() * WideFloat::from_log(open.upper) : 0;
    }
    job_.options.outlook(outlook);
  }

  [[nodiscard]] Ball weight_of_the_rest() const {
    Ball product = plan_.reduction.factor(plan_.weighing, {}) * multiplier_of<Ball>(*job_.formula);
    for (std::size_t part = 0; part < plan_.parts().size(); ++part) {
      if (plan_.solved(part) != nullptr)
        product *= plan_.solved(part)->weigh(plan_.weighing.parts[part], {});
    }
    return product;
  }

  const Job& job_;
  const PlanOptions& options_;
  const Plan& plan_;
  const Race& race_;
  double due_ = interval;
};

}  // namespace lllsat::detail
