#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <utility>

#include "lllsat/detail/chains/checks/strict_solution.hpp"
#include "lllsat/detail/driver/routing/budgets.hpp"
#include "lllsat/detail/estimate/bounds/dive.hpp"
#include "lllsat/detail/exact/search/compiler.hpp"
#include "lllsat/route/route.hpp"

namespace lllsat::routes {

/// A lower bound from random dives. The first goes all the way down. Each later one stops at half
/// the depth of the last, and exact search counts the rest.
class Dives {
 public:
  ///@{
  /// As the concept Route describes.
  static constexpr Info info{
      .name = "dives", .guarantee = Guarantee::none, .takes_projection = true};

  explicit Dives(const Task& task)
      : task_(task), bits_(task.bits()), diver_(task.problem(), task.context().watch) {}

  [[nodiscard]] Budget budget() const {
    const auto literals = static_cast<double>(task_.problem().clauses.items().size());
    return {.limit = detail::budgets::brief_limit,
            .for_size = detail::budgets::bounding_per_literal * literals};
  }

  Standing advance(double work) {
    while (work >= 1) work -= compiler_ ? search(work) : dive(work);
    return {};
  }
  ///@}

 private:
  [[nodiscard]] detail::Bounds& bounds() const { return task_.terms().bounds; }

  // This and `search` return the work that they took.
  double dive(double work) {
    const std::uint64_t before = diver_.work_done();
    const std::uint64_t limit = before + detail::as_work(work);
    if (!started_ && !start(limit)) return work;
    const bool arrived = diver_.descend(depth_, limit, bits_);
    bounds().offer_unbiased(diver_.log_factor() + diver_.log_solution());
    if (!arrived) return work;
    if (diver_.decisions() < depth_) {
      dive_again();
    } else {
      rest_ = diver_.rest();
      compiler_ = std::make_unique<detail::Compiler>(rest_, task_.context().memory_limit,
                                                     task_.context().watch);
    }
    return static_cast<double>(diver_.work_done() - before);
  }

  bool start(std::uint64_t limit) {
    const detail::Verdict verdict = diver_.find_solution(limit);
    if (verdict == detail::Verdict::unsatisfiable) throw GaveUp{};
    if (verdict == detail::Verdict::undecided) return false;
    bounds().offer_lower(diver_.log_solution());
    bounds().offer_lower(detail::log_strict_weight(task_.problem(), task_.context()));
    diver_.surface();
    return started_ = true;
  }

  double search(double work) {
    const std::uint64_t before = compiler_->work_done();
    const detail::Compilation state = compiler_->run(detail::as_work(work));
    if (state == detail::Compilation::out_of_work) return work;
    if (state == detail::Compilation::out_of_memory) throw GaveUp{};
    const double log_rest =
        compiler_->take().count<WideFloat>(task_.problem().weights, task_.context().watch).log();
    bounds().offer_lower(log_rest);
    bounds().offer_unbiased(diver_.log_factor() + log_rest);
    dive_again();
    return static_cast<double>(std::exchange(compiler_, nullptr)->work_done() - before);
  }

  void dive_again() {
    if (diver_.decisions() == 0) throw GaveUp{};
    depth_ = diver_.decisions() / 2;
    diver_.surface();
  }

  Task task_;
  RandomBits bits_;
  detail::Diver diver_;
  bool started_ = false;
  std::size_t depth_ = ~std::size_t{0};
  detail::Problem rest_;
  std::unique_ptr<detail::Compiler> compiler_;
};

}  // namespace lllsat::routes
