#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>

#include "lllsat/bounds/dive.hpp"
#include "lllsat/route/budgets.hpp"
#include "lllsat/route/route.hpp"
#include "lllsat/search/compiler.hpp"

namespace lllsat::routes {

/// A lower bound from random dives. The first goes all the way down. Each later one stops at half
/// the depth of the last, and exact search counts the rest.
class Dives {
 public:
  static constexpr Info info{
      .name = "dives", .guarantee = Guarantee::none, .takes_projection = true};

  explicit Dives(const Task& task)
      : task_(task), bits_(task.bits()), diver_(task.problem(), task.context().watch) {}

  [[nodiscard]] Budget budget() const {
    const auto literals = static_cast<double>(task_.problem().clauses.items().size());
    return {.limit = detail::budgets::bounding,
            .for_size = detail::budgets::bounding_per_literal * literals};
  }

  Standing advance(double work) {
    const std::uint64_t limit = diver_.work_done() + detail::as_work(work);
    if (!started_) return start(limit);
    if (compiler_) return search(work);
    const bool arrived = diver_.descend(depth_, limit, bits_);
    bounds().offer_unbiased(diver_.log_factor() + diver_.log_solution());
    if (!arrived) return {};
    if (diver_.decisions() < depth_) return dive_again();
    rest_ = diver_.rest();
    compiler_ = std::make_unique<detail::Compiler>(rest_, task_.context().memory_limit,
                                                   task_.context().watch);
    return {};
  }

 private:
  [[nodiscard]] detail::Bounds& bounds() const { return task_.terms().bounds; }

  Standing start(std::uint64_t limit) {
    const detail::Verdict verdict = diver_.find_solution(limit);
    if (verdict == detail::Verdict::unsatisfiable) throw GaveUp{};
    started_ = verdict == detail::Verdict::satisfiable;
    if (!started_) return {};
    bounds().offer_lower(diver_.log_solution());
    diver_.surface();
    return {};
  }

  Standing search(double work) {
    const detail::Compilation state = compiler_->run(detail::as_work(work));
    if (state == detail::Compilation::out_of_work) return {};
    if (state == detail::Compilation::out_of_memory) throw GaveUp{};
    const double log_rest =
        compiler_->take().count<WideFloat>(task_.problem().weights, task_.context().watch).log();
    compiler_.reset();
    bounds().offer_lower(log_rest);
    bounds().offer_unbiased(diver_.log_factor() + log_rest);
    return dive_again();
  }

  Standing dive_again() {
    if (diver_.decisions() == 0) throw GaveUp{};
    depth_ = diver_.decisions() / 2;
    diver_.surface();
    return {};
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
