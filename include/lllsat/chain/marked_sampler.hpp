#pragma once

// The paper's sampler, composed of its components: a marker, the chain on the marked variables, and
// Sample for the rest.
//
// Inside the paper's regime it runs as Algorithm 2 says. Outside, random values of the marked
// variables may not extend to a solution, and no length is proved. So it departs from the paper: a
// chain starts from a Moser-Tardos solution, scans systematically, and runs for as many sweeps as
// pilot chains needed to agree.

#include <algorithm>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <limits>
#include <memory>
#include <numeric>
#include <optional>
#include <set>
#include <stdexcept>
#include <string>
#include <utility>
#include <vector>

#include "lllsat/chain/marked_glauber.hpp"
#include "lllsat/chain/paper_sampler.hpp"
#include "lllsat/detail/chains/checks/marked_mixing.hpp"
#include "lllsat/detail/problem/seeding.hpp"
#include "lllsat/marking/marker.hpp"
#include "lllsat/result/results.hpp"

namespace lllsat {

/// The settings of a MarkedSampler.
struct MarkedSamplerOptions {
  std::uint64_t seed = 1;         ///< unused if a generator is lent
  double epsilon = 0.1;           ///< the total variation of a `proven` sample, below 1
  std::size_t max_sweeps = 1024;  ///< the answer is unknown if the pilot chains need more
};

/// All of a MarkedSampler that follows its marking, so that it is compiled once for each Sample.
template <class Sample>
class MarkedSamplerBase {
 public:
  /// The formula as the components see it.
  [[nodiscard]] const Hypergraph& hypergraph() const { return hypergraph_; }
  /// The marked variables, unless the marker found none.
  [[nodiscard]] const std::optional<Marking>& marking() const { return marking_; }
  /// Why the last sample failed.
  [[nodiscard]] const std::string& reason() const { return reason_; }

  /// The next `count` samples, over the formula's own variables.
  [[gnu::noinline, gnu::cold]] SampleResult draw(std::uint64_t count) {
    std::vector<int> variables(hypergraph_.internals().own);
    std::iota(variables.begin(), variables.end(), 1);
    SampleResult result;
    result.samples = SampleSet{variables};
    constexpr double hard = std::numeric_limits<double>::infinity();
    // A guarantee is earned by drawing, so a call for no sample draws one and drops it.
    const bool has_failed = count == 0 && !(*this)(hard);
    std::vector<std::uint64_t> words;
    for (; result.drawn < count; ++result.drawn) {
      const std::optional<Assignment> sample = (*this)(hard);
      if (!sample) break;
      words.assign(result.samples.words_per_sample(), 0);
      for (std::size_t i = 0; i < variables.size(); ++i)
        words[i / 64] |= std::uint64_t{sample->value(variables[i])} << (i % 64);
      result.samples.push_back({variables, words});
    }
    const std::size_t marked = marking_ ? marking_->size() : 0;
    result.statistics = {.methods = {"marked chain"},
                         .sweeps = steps_ ? *steps_ / std::max<std::size_t>(marked, 1) : sweeps_,
                         .marked = marked,
                         .give_ups = chain_.give_ups(),
                         .r_hat = r_hat_};
    if (has_failed || result.drawn < count) {
      result.reason = reason_;
      return result;
    }
    result.status = Status::answered;
    result.guarantee = marked == 0 ? Guarantee::exact
                       : steps_    ? Guarantee::proven
                                   : Guarantee::empirical;
    if (result.guarantee == Guarantee::proven) result.total_variation = total_variation_;
    return result;
  }

  /// As an oracle: a sample at `theta`, as ComponentFinder::set_theta describes it, over all the
  /// hypergraph's variables. Nothing on failure.
  [[gnu::noinline]] std::optional<Assignment> operator()(double theta) {
    if (!marking_) return fail("the marker found no marking");
    chain_.set_theta(theta);
    const std::uint64_t give_ups = chain_.give_ups();
    std::optional<Assignment> sample;
    if (steps_ || marking_->empty()) {
      sample = chain_.sample(steps_.value_or(0), bits_);
    } else if ((checked_.contains(theta) || has_mixed(theta)) && start({})) {
      for (std::size_t sweep = 0; sweep < sweeps_; ++sweep) chain_.sweep(bits_);
      sample = chain_.complete(bits_);
    }
    if (chain_.give_ups() > give_ups) return fail("Sample gave up on a component; mark more");
    return sample;
  }

  /// As an oracle: whether the paper's theorem puts each later sample within `total_variation` of
  /// its law. That needs its regime, a marking that meets its thresholds, and its own Sample.
  [[gnu::noinline, gnu::cold]] bool prove(double total_variation) {
    const detail::Graph& graph = hypergraph_.internals();
    const Regime regime = detail::regime_of(graph);
    const PaperSettings settings = paper_settings(regime, total_variation);
    if (!marking_ || max_trials_ < settings.limits.max_trials ||
        !detail::outside_theorem(graph, regime).empty())
      return false;
    detail::Marks marks{graph};
    for (const int variable : *marking_) marks.flags[static_cast<std::size_t>(variable - 1)] = 1;
    for (std::size_t clause = 0; clause < hypergraph_.clause_count(); ++clause) {
      const std::size_t marked = marks.in(clause);
      if (marked < regime.min_marked || marked + regime.min_unmarked > regime.min_width)
        return false;
    }
    steps_ = settings.steps;
    total_variation_ = total_variation;
    return true;
  }

 protected:
  /// A marker with its type erased.
  using Mark = std::function<std::optional<Marking>(const Hypergraph&, RandomBits&)>;

  /// Marks. The arguments are MarkedSampler's.
  [[gnu::noinline, gnu::cold]] MarkedSamplerBase(Hypergraph hypergraph, RandomBits bits,
                                                 const MarkedSamplerOptions& options,
                                                 const Mark& mark, Sample sample,
                                                 detail::Watch watch)
      : hypergraph_(std::move(hypergraph)),
        bits_(std::move(bits)),
        options_(options),
        marking_(mark(hypergraph_, bits_)),
        max_trials_(trials_of(sample)),
        chain_(hypergraph_, checked_marking(), std::move(sample),
               std::numeric_limits<std::size_t>::max(), std::move(watch)) {
    prove(options.epsilon);
  }

 private:
  // Windows of 16 independent sweeps would often fail the check by chance alone.
  static constexpr std::size_t first_sweeps = 32;
  // Under the local lemma's condition, Moser-Tardos expects under one for each clause.
  static constexpr std::uint64_t resamplings_per_clause = 1000;

  static std::uint64_t trials_of(const Sample& sample) {
    if constexpr (std::same_as<Sample, RejectionSample>) return sample.max_trials();
    return 0;
  }

  [[nodiscard]] Marking checked_marking() const {
    Marking marking = marking_.value_or(Marking{});
    for (const int variable : marking) {
      if (!hypergraph_.is_markable(variable))
        detail::fail<std::invalid_argument>(
            {"variable ", variable, " is a switch or does not exist, so it is not markable"});
    }
    return marking;
  }

  [[gnu::noinline]] std::nullopt_t fail(const char* reason) {
    reason_ = reason;
    return std::nullopt;
  }

  bool start(std::optional<bool> first) {
    const std::optional<Assignment> solution = detail::resampled_solution(
        hypergraph_.internals(), first, resamplings_per_clause * hypergraph_.clause_count(), bits_);
    if (solution) chain_.start_from(*solution);
    if (!solution) fail("Moser-Tardos found no solution to start from");
    return solution.has_value();
  }

  // Doubles the length until pilot chains agree at this very theta, since mixing can change at any.
  // Half of them start near all true or all false, where an ordered phase would lie.
  [[gnu::noinline, gnu::cold]] bool has_mixed(double theta) {
    const std::uint64_t give_ups = chain_.give_ups();
    for (std::size_t sweeps = std::max(sweeps_, first_sweeps); !checked_.contains(theta);
         sweeps *= 2) {
      if (sweeps > options_.max_sweeps) return false;
      detail::MarkedMixing mixing{hypergraph_.internals().problem, *marking_, sweeps};
      for (std::size_t run = 0; run < detail::MarkedMixing::chains; ++run) {
        if (!start(run % 2 == 0 ? std::optional{run % 4 == 0} : std::nullopt)) return false;
        for (std::size_t sweep = 0; sweep < sweeps + sweeps / 2; ++sweep) {
          chain_.sweep(bits_);
          if (chain_.give_ups() > give_ups) return false;
          if (sweep >= sweeps / 2) mixing.add(chain_.state());
        }
        mixing.end_chain();
      }
      reason_ = mixing.failure(r_hat_);
      if (!reason_.empty()) continue;
      checked_.insert(theta);
      sweeps_ = sweeps;
    }
    return true;
  }

  Hypergraph hypergraph_;
  RandomBits bits_;
  MarkedSamplerOptions options_;
  std::optional<Marking> marking_;
  std::uint64_t max_trials_;  // 0 unless Sample is the paper's
  BasicMarkedChain<Sample> chain_;
  std::string reason_ = "max_sweeps leaves no room for a pilot";

  std::optional<std::uint64_t> steps_;  // T, if the theorem applies
  double total_variation_ = 0;
  std::set<double> checked_;
  std::size_t sweeps_ = 0;
  double r_hat_ = 0;
};

/// Draws independent samples of a formula under a weighting. They are `exact` if nothing is marked,
/// `proven` where the paper's theorem applies, and `empirical` if pilot chains agree.
///
/// `Rng` meets RandomGenerator, `Weighting` WeightingPolicy, `Marker` MarkerPolicy and `Sample`
/// SamplePolicy. It runs on one thread. It is also an oracle for AnnealingCounter.
template <class Rng = DefaultRng, class Weighting = Uniform, class Marker = MoserTardosMarker,
          class Sample = RejectionSample>
class MarkedSampler : public MarkedSamplerBase<Sample> {
  static_assert(MarkerPolicy<Marker>,
                "lllsat: the marker policy is called with a Hypergraph and RandomBits, and returns "
                "a Marking, as MoserTardosMarker does");
  using Generator = detail::GeneratorOrDefault<Rng>;

 public:
  /// Makes a generator from the seed, and marks. Throws as Hypergraph does, and
  /// std::invalid_argument for a marking that lists a variable twice, or one that is not markable.
  explicit MarkedSampler(const Cnf& formula, const Weighting& weighting = {},
                         const MarkedSamplerOptions& options = {}, Marker marker = {},
                         Sample sample = {})
      : MarkedSampler(Hypergraph{formula, weighting}, seeded(options.seed), options,
                      std::move(marker), std::move(sample)) {}

  /// The same, but draws every bit from `generator`, which must outlive this.
  MarkedSampler(const Cnf& formula, Generator& generator, const Weighting& weighting = {},
                const MarkedSamplerOptions& options = {}, Marker marker = {}, Sample sample = {})
      : MarkedSampler(Hypergraph{formula, weighting}, RandomBits{generator}, options,
                      std::move(marker), std::move(sample)) {}

  /// The same from a hypergraph, which holds the weighting, and bits, which hold the generator.
  MarkedSampler(Hypergraph hypergraph, RandomBits bits, const MarkedSamplerOptions& options = {},
                Marker marker = {}, Sample sample = {}, detail::Watch watch = {})
      : MarkedSamplerBase<Sample>(std::move(hypergraph), std::move(bits), options, erased(marker),
                                  std::move(sample), std::move(watch)) {
    detail::check_generator<Rng>();
  }

 private:
  static RandomBits seeded(std::uint64_t seed) {
    if constexpr (detail::Seedable<Generator>) {
      return RandomBits{detail::make_stream<Generator>(seed, 0)};
    } else {
      return RandomBits{std::make_shared<Generator>()};
    }
  }

  static std::function<std::optional<Marking>(const Hypergraph&, RandomBits&)> erased(
      Marker& marker) {
    if constexpr (MarkerPolicy<Marker>) return std::ref(marker);
    return {};
  }
};

/// Deduces a lent generator's type.
template <RandomGenerator Rng, WeightingPolicy Weighting = Uniform>
MarkedSampler(const Cnf&, Rng&, const Weighting& = {}, const MarkedSamplerOptions& = {})
    -> MarkedSampler<Rng, Weighting>;

}  // namespace lllsat
