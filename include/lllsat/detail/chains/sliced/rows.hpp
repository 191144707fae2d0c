#pragma once

// The formula laid out for single-variable updates. Each occurrence of a variable is a row that
// holds the other literals of its clause, and rows follow the order of a sweep, so that a sweep
// reads them straight through. A wide clause would take quadratic room, so its rows hold nothing
// and it is read in place.
//
// A sweep is bound by its instruction count, so a literal is stored as the offset of its variable's
// Word, with no sign. A row lists its positive literals first, and then their sign masks are
// consecutive entries of one table.

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <mutex>
#include <span>
#include <utility>

#include "lllsat/core/simd.hpp"
#include "lllsat/detail/problem/context.hpp"
#include "lllsat/detail/problem/problem.hpp"
#include "lllsat/detail/problem/truth.hpp"
#include "lllsat/detail/support/buffer.hpp"
#include "lllsat/detail/support/dialect.hpp"

namespace lllsat::detail {

struct Rows {
  static constexpr std::size_t max_width = 16;
  /// How far prefetching reads ahead; the arrays that it reads are padded for it.
  static constexpr int lookahead = 96;

#pragma pack(push, 4)
  /// Read its members in place: a copy of the whole goes through the stack, and stalls.
  struct Start {
    std::uint32_t row;
    std::size_t other;
  };
#pragma pack(pop)

  /// Offsets count 64-bit limbs, which an address can scale for free.
  struct Row {
    static constexpr std::size_t wide = 127;
    std::uint8_t shape;  ///< twice `others()`, plus one if the variable's own literal is negated
    std::uint8_t signs;  ///< offset in `sign_table` of the first other literal's mask

    /// How many, or `wide`.
    [[nodiscard]] LLLSAT_INLINE std::size_t others() const { return shape / 2U; }
    [[nodiscard]] LLLSAT_INLINE const Word& own_sign() const { return uniform_words[shape % 2U]; }
  };

  /// An entry of `others` in three bytes.
  struct Packed {
    /// With fewer, the stretch that a reader unpacks would take what packing saves.
    static constexpr Variable least_variables = 1U << 16U;
    static constexpr Variable most_variables = 1U << 24U;
    std::array<std::uint8_t, 3> bytes;

    static Packed of(Variable variable) {
      return {{static_cast<std::uint8_t>(variable), static_cast<std::uint8_t>(variable >> 8U),
               static_cast<std::uint8_t>(variable >> 16U)}};
    }
    [[nodiscard]] std::uint32_t offset() const {
      return (bytes[0] + 0x100U * bytes[1] + 0x10000U * bytes[2]) * std::uint32_t{Word::limb_count};
    }
  };

  /// Masks that leave a value as it is, then as many that negate it.
  alignas(64) static constexpr std::array<Word, 2 * max_width> sign_table = [] {
    std::array<Word, 2 * max_width> table{};
    for (std::size_t i = max_width; i < table.size(); ++i) table[i] = Word::filled(true);
    return table;
  }();

  const Problem& problem;
  Buffer<Start> starts;  ///< by variable, and one past the last
  Buffer<Row> rows{};
  Buffer<std::uint32_t> others{};  ///< offsets among the values; read them through a RowReader
  Buffer<Packed> packed{};         ///< in place of `others`, where memory is short
  /// By row. Hard sweeps need them only for wide rows; all else calls `number_clauses` first.
  mutable Buffer<std::uint32_t> clauses{};
  std::unique_ptr<std::mutex> numbering = std::make_unique<std::mutex>();
  std::size_t width = 0;  ///< of every clause, or 0 if they differ
  bool has_wide = false;
  std::size_t wide_loads = 0;  ///< of a sweep, where it reads wide clauses to their ends

  /// Whether the values outgrow the cache that is close enough to do without prefetching.
  [[nodiscard]] bool needs_prefetch() const { return problem.variables > 30000; }

  /// The work of one sweep.
  [[nodiscard]] double cost() const {
    const std::size_t loads =
        end().other + lookahead + (has_wide ? 8 : 2) * rows.size() + wide_loads;
    const double per_variable = problem.weights.empty() ? 8 : 40;
    return (static_cast<double>(loads) + per_variable * problem.variables) / loads_per_work;
  }
  /// The most that the rows before `last` can take.
  static double bytes_before(const Start& last) {
    return 4.0 * static_cast<double>(last.other) + 6.0 * last.row;
  }
  [[nodiscard]] double bytes() const {
    return bytes_before(end()) + static_cast<double>(sizeof(Start) * starts.size());
  }
  [[nodiscard]] Start end() const { return starts[problem.variables]; }
  [[nodiscard]] std::span<const Literal> clause(std::size_t row) const {
    return problem.clauses[clauses[row]];
  }

  /// Fills `clauses`, the first time. Safe from many threads.
  [[gnu::noinline]] void number_clauses(const Watch& watch) const {
    const std::lock_guard lock{*numbering};
    if (clauses.size() != 0) return;
    Buffer<std::uint32_t> numbers{rows.size() + lookahead};
    std::fill_n(&numbers[rows.size()], lookahead, 0);
    Buffer<std::uint32_t> next{problem.variables};
    for (Variable v = 0; v < problem.variables; ++v) next[v] = starts[v].row;
    for (std::uint32_t index = 0; index < problem.clauses.size(); ++index) {
      watch.poll_at(index);
      for (const Literal literal : problem.clauses[index])
        numbers[next[literal.variable()]++] = index;
    }
    clauses = std::move(numbers);
  }
};

/// The Word that starts `offset` limbs into an array of them.
LLLSAT_INLINE const Word* word_at(const Word* words, std::size_t offset) {
  // NOLINTNEXTLINE(*-reinterpret-cast): a division here would cost an instruction for each literal
  return reinterpret_cast<const Word*>(reinterpret_cast<const char*>(words) + 8 * offset);
}

}  // namespace lllsat::detail
