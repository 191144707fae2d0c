#pragma once

// The check for frozen variables: every chain must leave every variable's rarer value.

#include <algorithm>
#include <cstddef>
#include <string>

#include "lllsat/detail/chains/sliced/dynamics.hpp"
#include "lllsat/detail/support/buffer.hpp"
#include "lllsat/detail/support/text.hpp"

namespace lllsat::detail {

/// The first lanes may be given special starts, so they have no vote on a variable's usual value.
inline constexpr std::size_t probe_lanes = 128;

/// Watches for chains that have held a variable's minority value ever since tracking began. One
/// such chain is evidence: it may be the only one in the cluster that holds most solutions.
class Stragglers {
 public:
  /// `allowed` is how many chains may be left for each variable.
  explicit Stragglers(unsigned allowed) : allowed_(allowed) {}

  /// Whether every variable has been seen with few enough. Linear over all calls together.
  bool cleared(const Batch& batch) {
    for (; next_ < batch.values.size(); ++next_) {
      const Word& value = batch.values[next_];
      const Word still = ~batch.moved[next_];
      if (!still.any()) continue;
      Word voters = value;
      std::fill_n(voters.limbs.begin(), probe_lanes / 64, 0);
      left_ =
          (still & (value ^ Word::filled(voters.count() > (lane_count - probe_lanes) / 2))).count();
      if (left_ > allowed_) return false;
    }
    return true;
  }

  /// After `cleared` returned false: how many chains are stuck on the variable that stopped it.
  [[nodiscard]] unsigned left() const { return left_; }

 private:
  unsigned allowed_;
  unsigned left_ = 0;
  std::size_t next_ = 0;
};

/// While this lives, a batch records which of its chains have moved each variable.
class MoveRecord {
 public:
  explicit MoveRecord(Batch& batch) : batch_(batch), moved_(batch.values.size()) {
    batch_.moved = moved_.data();
    forget();
  }
  MoveRecord(const MoveRecord&) = delete;
  MoveRecord& operator=(const MoveRecord&) = delete;
  MoveRecord(MoveRecord&&) = delete;
  MoveRecord& operator=(MoveRecord&&) = delete;
  ~MoveRecord() { batch_.moved = nullptr; }

  void forget() {
    std::fill_n(moved_.data(), moved_.size(), Word{});
    few_ = Stragglers{2};
    none_ = Stragglers{0};
  }

  bool nearly_all_cleared() { return few_.cleared(batch_); }
  bool all_cleared() { return none_.cleared(batch_); }
  /// After `all_cleared` returned false.
  [[nodiscard]] unsigned stuck() const { return none_.left(); }

 private:
  Batch& batch_;
  Buffer<Word> moved_;
  Stragglers few_{2};
  Stragglers none_{0};
};

/// Stragglers must clear twice. The second time catches chains that fell into a trap during the
/// first.
class FrozenCheck {
 public:
  /// `missed` is how many sweeps the chains have had. Nothing is known of their moves in those, so
  /// a run must last as long and then clear.
  FrozenCheck(Batch& batch, std::size_t missed)
      : record_(batch), missed_(missed), run_length_(missed + 1) {}

  void after_sweep() {
    ++this_round_;
    if (!record_.nearly_all_cleared())
      run_length_ = std::max(run_length_, (rounds_ == 0 ? missed_ : 0) + this_round_ + 1);
    if (passed() || this_round_ < shortest_round || !record_.all_cleared()) return;
    ++rounds_;
    if (passed()) return;  // the search for doors reads the last round's moves
    record_.forget();
    this_round_ = 0;
  }

  [[nodiscard]] bool passed() const { return rounds_ == 2; }
  [[nodiscard]] std::string failure() const {
    if (record_.stuck() == 0) return "it is too early to say that no variable is frozen";
    return text({"a variable is frozen at different values in different chains (", record_.stuck(),
                 " of 512 did not leave the rarer one)"});
  }
  /// The sweeps after which nearly all chains had cleared.
  [[nodiscard]] std::size_t run_length() const { return run_length_; }
  [[nodiscard]] std::size_t missed() const { return missed_; }
  [[nodiscard]] MoveRecord& record() { return record_; }

 private:
  // A round that clears at once would give the chains no time to fall into a trap.
  static constexpr std::size_t shortest_round = 8;

  MoveRecord record_;
  std::size_t missed_;
  std::size_t run_length_;
  std::size_t this_round_ = 0;  // its sweeps
  int rounds_ = 0;              // that have cleared
};

}  // namespace lllsat::detail
