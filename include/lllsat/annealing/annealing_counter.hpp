#pragma once

// The fifth component: counting by annealing, on samples from any oracle (section 7).
//
// The paper's constants take about 3,000 nd ln(nd / epsilon) / epsilon^2 samples, so they run only
// when a proof is required. Otherwise the estimator is the same, with three departures: a pilot
// spaces the schedule by the spread of the violated clauses, its last step goes to infinity, and
// products are drawn until their measured variance gives the interval.

#include <algorithm>
#include <cmath>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <optional>
#include <stdexcept>
#include <string>
#include <type_traits>
#include <utility>
#include <vector>

#include "lllsat/annealing/paper_counter.hpp"
#include "lllsat/chain/marked_sampler.hpp"
#include "lllsat/detail/support/statistics.hpp"

namespace lllsat {

/// The oracle policy, the paper's algorithm A. Called with theta, it gives a fresh sample in which
/// violating a clause weighs e^-theta, or the weighting's own violation weight if that is more. It
/// gives nothing on failure. A sample sets every variable of the hypergraph but the switches.
///
/// It may also have `bool prove(double total_variation)`, which promises that every later sample is
/// that near its law, and `reason()`, which says why it failed.
template <class O>
concept OraclePolicy = std::move_constructible<O> && requires(O& oracle, double theta) {
  { oracle(theta) } -> std::convertible_to<std::optional<Assignment>>;
};

/// What a count by AnnealingCounter is to meet.
struct AnnealingOptions {
  double epsilon = 0.1;  ///< the count is within a factor e^epsilon
  double delta = 0.05;   ///< unless with this probability
  /// `proven` takes the paper's constants, and needs its regime and an oracle that can `prove`.
  Guarantee require = Guarantee::empirical;
};

namespace detail {

/// How many estimates that are each right with chance 3/4 have a median that is wrong with at most
/// `delta`, by Chernoff's bound.
inline std::uint64_t estimates_for_median(double delta) {
  if (delta >= 0.25) return 1;
  return static_cast<std::uint64_t>(std::ceil(2 * std::log(delta) / std::log(0.75))) | 1U;
}

/// All of an AnnealingCounter but its oracle's type.
class AnnealedCount {
 public:
  AnnealedCount(const Hypergraph& hypergraph, GibbsOracle oracle, std::function<bool(double)> prove)
      : hypergraph_(hypergraph), oracle_(std::move(oracle)), prove_(std::move(prove)) {}

  /// If the oracle fails, the result has no reason yet.
  [[nodiscard, gnu::noinline, gnu::cold]] CountResult count(const AnnealingOptions& options) const {
    if (!(options.epsilon > 0) || !(options.delta > 0) || options.delta >= 1) {
      fail<std::invalid_argument>({"epsilon must be above 0 and delta between 0 and 1, not ",
                                   options.epsilon, " and ", options.delta});
    }
    CountResult result;
    result.statistics.methods = {"annealing"};
    const double epsilon = std::min(options.epsilon, 1.0);
    const bool is_proved = options.require > Guarantee::empirical;
    const std::optional<WideFloat> value = is_proved ? by_theorem(epsilon, options, result)
                                                     : by_variance(epsilon, options.delta, result);
    if (!value) return result;
    result.status = Status::answered;
    result.guarantee = is_proved ? Guarantee::proven : Guarantee::empirical;
    result.value = *value * hypergraph_.multiplier();
    const double outwards = result.value.is_negative() ? -epsilon : epsilon;
    result.lower = result.value * std::exp(-outwards);
    result.upper = result.value * std::exp(outwards);
    result.confidence = result.upper_confidence = 1 - options.delta;
    return result;
  }

 private:
  // A step of the pilot changes ln of a product by this standard deviation, as so many samples
  // show.
  static constexpr double step_spread = 0.5;
  static constexpr int pilot_samples = 32;
  // With so few clauses violated on average, most samples are solutions, and one step ends it.
  static constexpr double few_violated = 0.25;
  static constexpr double max_theta = 700;  // as for Gibbs
  // The schedule aims at a relative variance near 2. Far more means that a few products dominate.
  static constexpr double most_variance = 32;
  static constexpr double fewest_products = 200;

  static std::nullopt_t refuse(CountResult& result, std::string reason) {
    result.reason = std::move(reason);
    return std::nullopt;
  }

  // Section 7.1, and the median of such estimates.
  std::optional<WideFloat> by_theorem(double epsilon, const AnnealingOptions& options,
                                      CountResult& result) const {
    const Graph& graph = hypergraph_.internals();
    const Regime regime = regime_of(graph);
    if (options.require == Guarantee::exact) return refuse(result, "annealing is never exact");
    if (!graph.problem.weights.empty())
      return refuse(result, "the paper's counter counts solutions, with no weights");
    if (std::string gap = outside_theorem(graph, regime); !gap.empty())
      return refuse(result, std::move(gap));
    const PaperSchedule schedule = paper_schedule(regime, epsilon);
    if (!prove_(schedule.total_variation))
      return refuse(result, "the oracle cannot prove its samples");
    std::vector<WideFloat> estimates;
    while (estimates.size() < estimates_for_median(options.delta)) {
      const std::optional<WideFloat> estimate = paper_count(hypergraph_, schedule, oracle_);
      if (!estimate) return {};
      estimates.insert(std::lower_bound(estimates.begin(), estimates.end(), *estimate), *estimate);
      result.statistics.runs += schedule.products;
    }
    return estimates[estimates.size() / 2];
  }

  // From 0 to infinity. Nothing on failure.
  std::optional<std::vector<double>> fit_schedule(CountResult& result) const {
    std::vector<double> coarse{0};
    while (true) {
      const double theta = coarse.back();
      Moments violated;
      for (int draw = 0; draw < pilot_samples; ++draw) {
        const std::optional<Assignment> drawn = oracle_(theta);
        if (!drawn) return {};
        double cooling = 0;
        for_violated(hypergraph_.internals(), *drawn,
                     [&](double most) { cooling += most > theta ? 1 : 0; });
        violated.add(cooling);
      }
      if (violated.mean() <= few_violated) break;
      coarse.push_back(theta +
                       step_spread / std::sqrt(std::max(violated.variance(), violated.mean())));
      if (coarse.back() > max_theta) return refuse(result, "no sample is a solution");
    }
    // Cutting each step so finely leaves ln of a product a variance of about 1.
    const auto steps = static_cast<double>(coarse.size() - 1);
    const auto cuts = static_cast<int>(std::ceil(steps * step_spread * step_spread));
    std::vector<double> thetas;
    for (std::size_t i = 0; i + 1 < coarse.size(); ++i) {
      for (int cut = 0; cut < cuts; ++cut)
        thetas.push_back(coarse[i] + (coarse[i + 1] - coarse[i]) * cut / cuts);
    }
    thetas.insert(thetas.end(), {coarse.back(), infinity});
    return thetas;
  }

  std::optional<WideFloat> by_variance(double epsilon, double delta, CountResult& result) const {
    const std::optional<std::vector<double>> thetas = fit_schedule(result);
    if (!thetas) return {};
    const auto theta_at = [&](std::uint64_t step) { return (*thetas)[step]; };
    const double error = empirical_margin * -std::expm1(-epsilon) / two_sided_quantile(delta);
    Moments products;  // in units of the first that is above 0
    std::optional<double> log_unit;
    for (double wanted = fewest_products; products.count() < wanted;) {
      const std::optional<double> log_weight =
          log_product(hypergraph_.internals(), thetas->size() - 1, theta_at, oracle_);
      if (!log_weight) return {};
      if (!log_unit && *log_weight != -infinity) log_unit = log_weight;
      products.add(std::exp(*log_weight - log_unit.value_or(0)));
      if (products.count() < fewest_products) continue;
      const double variance = products.variance() / (products.mean() * products.mean());
      if (!(variance <= most_variance)) return refuse(result, "the products are too uneven");
      // Never below 1, since products that were all alike so far may yet have a rare 0.
      wanted = std::max(variance, 1.0) / (error * error);
    }
    result.statistics.runs = static_cast<std::uint64_t>(products.count());
    return free_weight(hypergraph_.internals().problem) *
           WideFloat::from_log(log_unit.value_or(0)) * products.mean();
  }

  const Hypergraph& hypergraph_;
  GibbsOracle oracle_;
  std::function<bool(double)> prove_;
};

}  // namespace detail

/// Estimates the total weight of a formula's solutions from samples. `Oracle` meets OraclePolicy.
template <class Oracle = MarkedSampler<>>
class AnnealingCounter {
  static_assert(OraclePolicy<Oracle>,
                "lllsat: the oracle policy is called with theta, and returns an Assignment or "
                "nothing, as MarkedSampler does");
  // A wrong type is replaced, so that no other error follows.
  using Checked = std::conditional_t<OraclePolicy<Oracle>, Oracle, MarkedSampler<>>;

 public:
  /// For an oracle that samples `hypergraph`.
  AnnealingCounter(Hypergraph hypergraph, Checked oracle)
      : hypergraph_(std::move(hypergraph)), oracle_(std::move(oracle)) {}

  /// For an oracle that knows its `hypergraph()`, as MarkedSampler does.
  explicit AnnealingCounter(Checked oracle)
      : hypergraph_(oracle.hypergraph()), oracle_(std::move(oracle)) {}

  /// Makes such an oracle from a formula and whatever else its constructor takes.
  template <class... More>
  explicit AnnealingCounter(const Cnf& formula, More&&... more)
      : AnnealingCounter(oracle_of(formula, std::forward<More>(more)...)) {}

  /// The same, for a sampler's options in braces.
  template <WeightingPolicy Weighting = Uniform, class... More>
  AnnealingCounter(const Cnf& formula, const Weighting& weighting,
                   const MarkedSamplerOptions& options, More&&... more)
      : AnnealingCounter(oracle_of(formula, weighting, options, std::forward<More>(more)...)) {}

  /// The count. It is unknown if the oracle fails.
  CountResult count(const AnnealingOptions& options = {}) {
    const auto prove = [&]([[maybe_unused]] double total_variation) -> bool {
      if constexpr (requires { oracle_.prove(0.5); }) return oracle_.prove(total_variation);
      return false;
    };
    CountResult result =
        detail::AnnealedCount{hypergraph_, std::ref(oracle_), prove}.count(options);
    if (!result.answered() && result.reason.empty()) {
      result.reason = "the oracle gave no sample";
      if constexpr (requires { std::string{oracle_.reason()}; }) result.reason = oracle_.reason();
    }
    return result;
  }

 private:
  template <class... More>
  static Checked oracle_of(const Cnf& formula, More&&... more) {
    constexpr bool fits = requires { Checked{formula, std::forward<More>(more)...}; };
    static_assert(fits,
                  "lllsat: these are not the arguments of the oracle; for another weighting, name "
                  "it in AnnealingCounter<MarkedSampler<Rng, Weighting>>");
    if constexpr (fits) return Checked{formula, std::forward<More>(more)...};
    throw std::logic_error{"unreachable"};
  }

  Hypergraph hypergraph_;
  Checked oracle_;
};

/// Deduces the oracle.
template <OraclePolicy Oracle>
AnnealingCounter(Hypergraph, Oracle) -> AnnealingCounter<Oracle>;
/// The same for one that knows its hypergraph.
template <OraclePolicy Oracle>
AnnealingCounter(Oracle) -> AnnealingCounter<Oracle>;
/// With a formula alone, the oracle is the default MarkedSampler.
AnnealingCounter(Cnf) -> AnnealingCounter<>;

}  // namespace lllsat
