#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>
#include <utility>
#include <vector>

#include "lllsat/detail/driver/answers/counting.hpp"
#include "lllsat/detail/driver/answers/tilted_draws.hpp"
#include "lllsat/detail/driver/routing/budgets.hpp"
#include "lllsat/route/list.hpp"

namespace lllsat::routes {

/// For sums over a formula that is otherwise easy: docs/linear-constraints.md. The list
/// `Inner` answers that formula, under weights that make its draws meet the sums often. It leads
/// where a sum needs adders, and otherwise waits for search, whose count would be exact.
template <class Inner>
class Tilting {
 public:
  ///@{
  /// As the concept Route describes.
  static constexpr Info info{
      .name = "tilting",
      .guarantee = Guarantee::exact,
      .why = "the formula is easy without its sums, and tilted draws often meet them",
      .method = Method::importance};
  static constexpr bool takes_sums = true;

  explicit Tilting(const Task& task) : task_(task), tilt_(task.as_stated(), task.context().watch) {
    const std::vector<detail::Sum>& sums = task.as_stated().sums;
    if (sums.empty()) throw GaveUp{};
    is_leading_ = std::any_of(sums.begin(), sums.end(), [&](const detail::Sum& sum) {
      return !detail::SumEncoder::is_small(sum, sums.size());
    });
    if (!is_leading_ && task.terms().job.options.method == Method::automatic)
      spent_ = delay_ =
          tilt_.is_flat() ? detail::budgets::cheap_proof : detail::budgets::hopeful_wait;
  }

  [[nodiscard]] Budget budget() const {
    namespace budgets = detail::budgets;
    const double head_start = tilt_.is_flat() ? budgets::hopeful_wait : budgets::usual_limit;
    return {is_leading_ ? head_start : 0, budgets::usual_limit, delay_};
  }

  Standing advance(double work) {
    const detail::Context& context = task_.context();
    detail::Buffer<detail::Word> values;
    for (granted_ += work; spent_ < granted_; ++batches_) {
      context.watch.report("tilting", batches_);
      if (!draws_) draws_ = draws_under(tilt_);
      const double kept =
          draws_->propose(values, context.streams[1][batches_], context.watch).count();
      spent_ += draws_->batch_cost();
      if (tried_ == 0 && kept < enough_kept && batches_ < most_steps && improve(values.span()))
        continue;
      // The guess may be far too low, since sums that share variables tend to be met together.
      if (tried_ + kept == 0 && tilt_.likely_share(values.span()) < least_share * least_share)
        throw GaveUp{"too few draws meet the sums"};
      tried_ += detail::lane_count;
      kept_ += kept;
      if (kept_ >= enough_kept)
        return {.state = Standing::State::ready,
                .guarantee = draws_->guarantee(),
                .remaining = work_to_keep(usual_kept)};
      if (tried_ * least_share > enough_kept * task_.effort())
        throw detail::out_of_effort("too few tilted draws meet the sums");
    }
    if (batches_ > 0) granted_ = spent_;
    return {.spent = granted_, .remaining = work_to_keep(enough_kept - kept_)};
  }

  std::unique_ptr<detail::Source> sampler(const Task& /*task*/) {
    draws_->set_share(kept_ / tried_);
    return std::move(draws_);
  }

  [[nodiscard]] Estimate count(const Task& task) const {
    // The tilted count and the share that is kept are independent. Measured errors add in squares,
    // and proven ones as they are.
    const detail::Accuracy all{std::min(task.epsilon(), 1.0), task.delta()};
    const bool is_measured = draws_->guarantee() == Guarantee::empirical;
    const detail::Accuracy half{all.epsilon / std::sqrt(is_measured ? 2 : 4),
                                all.delta / (is_measured ? 1 : 2)};
    const detail::Job job =
        detail::inner_job(tilt_.relaxed(), task, half, task.context().streams[0]);
    std::shared_ptr<detail::Plan> plan;
    make_plan(job, detail::table_of<Goal::count, Inner>(), {Goal::count}, task.context().watch,
              plan);
    if (plan->failure) throw GaveUp{"the formula is hard to count even without its sums"};
    const Estimate rest = plan->estimate.value_or(Estimate{});
    const double log_count =
        compiled_product(job, *plan, plan->weighing, {}, task.context().watch).value().log() +
        rest.log_count;
    const double error = rest.error + plan->log_rounding;
    const double share = share_kept(
        is_measured
            ? std::pow(detail::two_sided_quantile(all.delta) / detail::empirical_margin, 2) /
                  (all.epsilon * all.epsilon - error * error)
            : by_chernoff({all.epsilon - error, all.delta - rest.risk}),
        task.context());
    return {log_count + std::log(share) - tilt_.log_factor(), all.epsilon, all.delta,
            std::min({plan->guarantee(), draws_->guarantee(), Guarantee::proven})};
  }
  ///@}

 private:
  // Newton's method takes about four steps from a tilt of 0.
  static constexpr std::uint64_t most_steps = 24;
  // A plan, with its convergence pilot, costs about so many batches.
  static constexpr double plan_in_batches = 8;
  // So many kept draws show the share to a quarter. Below the next share, a count would take hours.
  static constexpr double enough_kept = 16;
  static constexpr double least_share = 1e-4;
  // About what a count at the default accuracy keeps.
  static constexpr double usual_kept = 1000;

  std::unique_ptr<detail::TiltedDraws> draws_under(const detail::SumTilt& tilt) {
    auto draws =
        std::make_unique<detail::TiltedDraws>(tilt, detail::table_of<Goal::samples, Inner>(), task_,
                                              task_.context().streams[0][plans_++]);
    spent_ += plan_in_batches * draws->batch_cost();
    return draws;
  }

  // False if the tilt stays as it is. A flat one also does where its next rest is too hard.
  bool improve(std::span<const detail::Word> values) {
    detail::SumTilt next = tilt_;
    if (!next.improve(values, task_.context().watch)) return false;
    if (!tilt_.is_flat()) draws_.reset();
    try {
      draws_ = draws_under(next);
    } catch (const GaveUp&) {
      if (!draws_) throw;
      return false;
    }
    tilt_ = std::move(next);
    return true;
  }

  // A forecast, for a flat tilt that has settled. A true one nearly always ends, and makes none.
  [[nodiscard]] double work_to_keep(double draws) const {
    if (!tilt_.is_flat() || tried_ == 0) return 0;
    return draws / (kept_ + 1) * tried_ / detail::lane_count * draws_->batch_cost();
  }

  // The kept draws that hold their share to `accuracy`, whatever it is.
  static double by_chernoff(detail::Accuracy accuracy) {
    return accuracy.log_odds() / (accuracy.epsilon + std::expm1(-accuracy.epsilon));
  }

  // Draws until `needed` are kept.
  [[nodiscard]] double share_kept(double needed, const detail::Context& all) const {
    const detail::Context context = within_memory(all, draws_->bytes());
    needed = std::max(needed, enough_kept);
    const double work = needed * tried_ / kept_ / detail::lane_count * draws_->batch_cost();
    if (!(work <= detail::budgets::slow_count * context.effort))
      throw GaveUp{.reason = "too few tilted draws meet the sums",
                   .more_effort = work / detail::budgets::slow_count / context.effort};
    double kept = 0;
    for (double tried = 0;;) {
      // A round is a little short, so that the last does not go far past the end.
      const double batches = std::min(
          std::ceil(0.7 * (needed - kept) * (tried + tried_) / (kept + kept_) / detail::lane_count),
          detail::max_round);
      const auto run = [&](std::uint64_t number, std::span<double> out) {
        detail::Buffer<detail::Word> values;
        const detail::Word lanes =
            draws_->propose(values, context.streams[1][number], context.watch);
        for (std::size_t lane = 0; lane < out.size(); ++lane) out[lane] = lanes.get(lane) ? 1 : 0;
      };
      for (const double is_kept :
           share_runs(detail::as_work(tried) / detail::lane_count, detail::as_work(batches),
                      detail::lane_count, "drawing", context, run)) {
        tried += 1;
        kept += is_kept;
        if (kept < needed) continue;
        context.statistics.runs += detail::as_work(tried);
        return kept / tried;
      }
    }
  }

  Task task_;
  detail::SumTilt tilt_;
  std::unique_ptr<detail::TiltedDraws> draws_;
  bool is_leading_ = false;
  double delay_ = 0;
  double granted_ = 0;
  double spent_ = 0;
  std::uint64_t batches_ = 0;
  std::uint64_t plans_ = 0;
  double tried_ = 0;  // draws under the last tilt
  double kept_ = 0;
};

}  // namespace lllsat::routes
