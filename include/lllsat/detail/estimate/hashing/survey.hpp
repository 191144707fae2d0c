#pragma once

// Finds roughly how much mass a kernel has, and what a cell of it costs. Bisection finds the level
// at which cells turn empty, and a few small cells then sharpen that. Nothing here is proved: the
// answers that follow use it only to choose their sizes.

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <utility>

#include "lllsat/detail/estimate/hashing/cell_search.hpp"
#include "lllsat/detail/estimate/hashing/kernel.hpp"
#include "lllsat/policy/random_bits.hpp"

namespace lllsat::detail {

class Survey {
 public:
  /// The mean mass of the cells that are timed.
  static constexpr double cell_mass = 3;

  /// The answer will list about `later_mass`. `kernel` must outlive this object.
  Survey(const Kernel& kernel, double later_mass, const Watch& watch)
      : kernel_(&kernel),
        enough_mass_(std::min(most_mass, later_mass / 4)),
        search_(std::make_unique<CellSearch>(kernel, watch)),
        empty_(kernel.hashed + 1) {}

  [[nodiscard]] bool is_done() const { return stage_ == Stage::done; }
  [[nodiscard]] bool has_no_point() const { return empty_ == 0; }
  [[nodiscard]] std::uint64_t work_done() const { return search_->work_done(); }
  /// log2 of the total mass. The level found by bisection counts as a cell of mass 1.
  [[nodiscard]] double guess() const {
    return std::min<double>(occupied_ + std::log2((mass_ + 1) / (share_ + 1)), kernel_->hashed);
  }
  [[nodiscard]] double cell_work() const {
    return static_cast<double>(work_done() - work_before_timing_) / std::max(cells_, 1.0);
  }
  [[nodiscard]] std::vector<double> activity() const { return search_->activity(); }
  [[nodiscard]] std::unique_ptr<CellSearch> take_search() { return std::move(search_); }

  /// Goes on until it is done, or `work_done` reads `limit`.
  [[gnu::noinline, gnu::cold]] void run(std::uint64_t limit, RandomBits& random) {
    while (!is_done() && work_done() < limit) {
      if (!std::exchange(is_open_, true))
        search_->open(random_hash(kernel_->hashed, level_, random));
      const std::size_t enough = stage_ == Stage::timing ? most_members : 1;
      const bool complete = search_->list(enough, limit);
      if (!complete && search_->cell().size() < enough) return;
      is_open_ = false;
      stage_ == Stage::timing ? weigh(complete) : bisect();
    }
  }

 private:
  enum class Stage : std::uint8_t { bisecting, timing, done };

  // So much mass gives the total to within about 30%. A rough count is not worth that.
  static constexpr double most_mass = 10;
  // A cell with more shows that the level is far too low.
  static constexpr std::size_t most_members = 64;

  void bisect() {
    (search_->cell().size() > 0 ? occupied_ : empty_) = level_;
    level_ = (occupied_ + empty_) / 2;
    if (has_no_point()) stage_ = Stage::done;
    if (empty_ != occupied_ + 1) return;
    stage_ = Stage::timing;
    work_before_timing_ = work_done();
    aim();
  }

  void weigh(bool complete) {
    if (!complete) {
      occupied_ = level_ + 6;
      mass_ = share_ = 0;
      return aim();
    }
    mass_ += kernel_->mass(search_->cell());
    share_ += std::exp2(static_cast<double>(occupied_) - level_);
    cells_ += 1;
    if (level_ == 0 || mass_ >= enough_mass_) stage_ = Stage::done;
    aim();
  }

  void aim() {
    level_ = static_cast<std::uint32_t>(std::max(0.0, std::round(guess() - std::log2(cell_mass))));
  }

  const Kernel* kernel_;
  double enough_mass_;
  std::unique_ptr<CellSearch> search_;
  Stage stage_ = Stage::bisecting;
  bool is_open_ = false;
  std::uint32_t level_ = 0;
  std::uint32_t occupied_ = 0;  // the highest level at which a cell had a member
  std::uint32_t empty_;         // the lowest at which one had none
  double mass_ = 0;
  double share_ = 0;  // of all points that the timed cells cover, in units of 2^-`occupied_`
  double cells_ = 0;
  std::uint64_t work_before_timing_ = 0;
};

}  // namespace lllsat::detail
