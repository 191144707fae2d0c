#pragma once

// Lists whole cells, for any number of threads, with the built-in solver or the caller's.

#include <cstddef>
#include <cstdint>
#include <memory>
#include <mutex>
#include <span>
#include <utility>
#include <vector>

#include "lllsat/core/watch.hpp"
#include "lllsat/detail/estimate/hashing/cell.hpp"
#include "lllsat/detail/estimate/hashing/cell_search.hpp"
#include "lllsat/detail/estimate/hashing/kernel.hpp"
#include "lllsat/detail/estimate/hashing/poisson_search.hpp"
#include "lllsat/detail/support/meter.hpp"

namespace lllsat::detail {

/// Lists the cell of a hash with a solver of the caller's.
using ListCell = Cell (*)(const Kernel&, const Equations& hash, const Watch&);

class CellLister {
 public:
  /// `warm` has worked on `kernel` already. Without `other`, the built-in solver serves. With
  /// an `activity`, as PoissonSearch takes it, cells are Poisson and not of xors.
  CellLister(std::unique_ptr<Kernel> kernel, std::unique_ptr<CellSearch> warm, ListCell other,
             std::vector<double> activity)
      : kernel_(std::move(kernel)), other_(other), activity_(std::move(activity)) {
    idle_.push_back(std::move(warm));
  }

  [[nodiscard]] const Kernel& kernel() const { return *kernel_; }
  /// About the memory that each thread takes.
  [[nodiscard]] double bytes() const {
    return 1e6 + 100.0 * static_cast<double>(kernel_->problem.clauses.items().size());
  }

  [[nodiscard]] bool is_poisson() const { return !activity_.empty(); }

  /// The union of so many independent Poisson cells.
  [[nodiscard]] Cell list_poisson(double cells, std::uint32_t level, RandomBits& random,
                                  const Watch& watch) const {
    PoissonSearch search{*kernel_, activity_, random, watch};
    search.list(cells, level, unlimited_work);
    return std::move(search.cell());
  }

  /// The masses of independent cells, which start at 0. Poisson cells are listed as one, whose
  /// members are then dealt out at random.
  [[gnu::noinline]] void weigh(std::uint32_t level, std::span<double> masses, RandomBits& random,
                               const Watch& watch) const {
    if (!is_poisson()) {
      for (double& mass : masses) mass = kernel_->mass(list(level, random, watch));
      return;
    }
    const Cell all = list_poisson(static_cast<double>(masses.size()), level, random, watch);
    for (std::size_t member = 0; member < all.size(); ++member)
      masses[random.below(masses.size())] += kernel_->mass(all, member);
  }

  /// A random cell of xors, sorted. It depends on `random` alone.
  [[gnu::noinline]] Cell list(std::uint32_t level, RandomBits& random, const Watch& watch) const {
    watch.poll();
    const Equations hash = random_hash(kernel_->hashed, level, random);
    Cell cell = other_ != nullptr ? other_(*kernel_, hash, watch) : search(hash, watch);
    cell.sort();
    return cell;
  }

 private:
  // A search that is interrupted is not put back.
  [[nodiscard]] Cell search(const Equations& hash, const Watch& watch) const {
    std::unique_ptr<CellSearch> search;
    if (const std::lock_guard lock{mutex_}; !idle_.empty()) {
      search = std::move(idle_.back());
      idle_.pop_back();
    }
    if (!search) search = std::make_unique<CellSearch>(*kernel_, watch);
    search->set_watch(watch);
    search->open(hash);
    search->list(~std::size_t{0}, unlimited_work);
    Cell cell = std::move(search->cell());
    const std::lock_guard lock{mutex_};
    idle_.push_back(std::move(search));
    return cell;
  }

  std::unique_ptr<Kernel> kernel_;
  ListCell other_;
  std::vector<double> activity_;
  mutable std::mutex mutex_;
  mutable std::vector<std::unique_ptr<CellSearch>> idle_;
};

}  // namespace lllsat::detail
