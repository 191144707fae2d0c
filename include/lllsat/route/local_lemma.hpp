#pragma once

#include <optional>

#include "lllsat/detail/estimate/bounds/local_lemma.hpp"
#include "lllsat/route/route.hpp"

namespace lllsat::routes {

/// A count with no randomness, where the local lemma's two bounds are close.
class LocalLemma {
 public:
  ///@{
  /// As the concept Route describes.
  static constexpr Info info{.name = "local lemma",
                             .guarantee = Guarantee::proven,
                             .why = "the local lemma's two bounds are within epsilon",
                             .method = Method::perfect,
                             .pools_parts = true};

  explicit LocalLemma(const Task& task)
      : estimate_(count_by_local_lemma(task.problem(), task.epsilon(), task.context())) {
    if (!estimate_) throw GaveUp{"its bounds do not hold, or are too far apart"};
  }

  static Budget budget() { return {Budget::unlimited, Budget::unlimited}; }
  static Standing advance(double /*work*/) { return {Standing::State::ready}; }
  [[nodiscard]] Estimate count(const Task& /*task*/) const { return *estimate_; }
  ///@}

 private:
  std::optional<Estimate> estimate_;
};

}  // namespace lllsat::routes
