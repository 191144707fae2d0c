#pragma once

// The check that earns `empirical` for a MarkedSampler. It needs no solver, so unlike
// convergence.hpp it does not look for solutions that the chains never came near. In return it is
// stricter: every marked variable must change in every chain.

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <string>
#include <utility>
#include <vector>

#include "lllsat/formula/hypergraph.hpp"
#include "lllsat/marking/marking.hpp"

namespace lllsat::detail {

/// What chains from separate starts did over one window of sweeps each.
class MarkedMixing {
 public:
  static constexpr std::size_t chains = 32;

  MarkedMixing(const Problem& problem, const Marking& marking, std::size_t sweeps)
      : problem_(problem),
        marking_(marking),
        sweeps_(static_cast<double>(sweeps)),
        trues_(marking.size()),
        sums_(marking.size()),
        squares_(marking.size()) {}

  /// After each sweep.
  void add(const Assignment& state) {
    for (std::size_t i = 0; i < marking_.size(); ++i) trues_[i] += state.value(marking_[i]) ? 1 : 0;
  }

  void end_chain() {
    for (std::size_t i = 0; i < marking_.size(); ++i) {
      const double mean = std::exchange(trues_[i], 0) / sweeps_;
      sums_[i] += mean;
      squares_[i] += mean * mean;
      if (mean > 0 && mean < 1) continue;
      // However rare its own weight makes a value, the clauses may give it most of the count.
      const Literal unseen = Literal::from_dimacs(mean == 0 ? marking_[i] : -marking_[i]);
      if (!problem_.weight(unseen).is_zero()) stuck_ = marking_[i];
    }
  }

  /// Empty if they pass. Gives the largest R-hat too.
  [[gnu::cold]] std::string failure(double& r_hat) const {
    // Then a window holds about ten independent values of each variable.
    constexpr double most_r_hat = 1.05;
    constexpr auto count = static_cast<double>(chains);
    if (stuck_ != 0) return text({"the marked variable ", stuck_, " never changes in some chain"});
    r_hat = 1;
    for (std::size_t i = 0; i < marking_.size(); ++i) {
      const double mean = sums_[i] / count;
      if (mean == 0 || mean == 1) continue;
      const double within = mean - squares_[i] / count;
      r_hat = std::max(r_hat, std::sqrt(mean * (1 - mean) / std::max(within, 0.0)));
      if (r_hat > most_r_hat) return text({"the chains disagree on variable ", marking_[i]});
    }
    return {};
  }

 private:
  const Problem& problem_;
  const Marking& marking_;
  int stuck_ = 0;
  double sweeps_;
  std::vector<double> trues_;    // of the present chain
  std::vector<double> sums_;     // of the chains' means
  std::vector<double> squares_;  // of those too
};

}  // namespace lllsat::detail
