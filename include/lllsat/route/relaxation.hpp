#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <utility>

#include "lllsat/detail/driver/routing/budgets.hpp"
#include "lllsat/detail/estimate/bounds/relax.hpp"
#include "lllsat/detail/exact/search/compiler.hpp"
#include "lllsat/route/route.hpp"

namespace lllsat::routes {

/// An upper bound: the exact count of the part less the clauses that join its blocks. The blocks
/// grow for as long as search keeps up.
class Relaxation {
 public:
  ///@{
  /// As the concept Route describes.
  static constexpr Info info{
      .name = "relaxation", .guarantee = Guarantee::none, .takes_projection = true};

  explicit Relaxation(const Task& task) : task_(task) {}

  [[nodiscard]] Budget budget() const {
    const auto literals = static_cast<double>(task_.problem().clauses.items().size());
    return {.limit = detail::budgets::bounding,
            .for_size = detail::budgets::bounding_per_literal * literals};
  }

  Standing advance(double work) {
    while (work >= 1) work -= step(work);
    return {};
  }
  ///@}

 private:
  // Searches the present relaxation, and returns the work that it took.
  double step(double work) {
    const detail::Context& context = task_.context();
    if (!compiler_) {
      relaxed_ = relax(task_.problem(), block_, context.watch);
      compiler_ = std::make_unique<detail::Compiler>(relaxed_, context.memory_limit, context.watch);
    }
    const std::uint64_t before = compiler_->work_done();
    const detail::Compilation state = compiler_->run(detail::as_work(work));
    if (state == detail::Compilation::out_of_work) return work;
    if (state == detail::Compilation::out_of_memory) throw GaveUp{};
    task_.offer_upper_bound(
        compiler_->take().count<WideFloat>(task_.problem().weights, context.watch).log());
    if (block_ >= task_.problem().variables) throw GaveUp{};
    block_ *= 2;
    return static_cast<double>(std::exchange(compiler_, nullptr)->work_done() - before);
  }

  Task task_;
  std::size_t block_ = 8;  // variables; search on so few costs about what reading them does
  detail::Problem relaxed_;
  std::unique_ptr<detail::Compiler> compiler_;
};

}  // namespace lllsat::routes
