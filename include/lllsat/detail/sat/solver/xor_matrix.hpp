#pragma once

// Gauss-Jordan elimination that keeps step with a search. Each row gives one variable, its basic
// one, as the xor of some column variables. When a basic variable is set, it changes places with a
// column of its row that is still unset. A row with no unset column then forces its variable or
// contradicts it, and those rows are all that the xors imply together.
//
// Exchanges keep the solutions, so backtracking undoes none. They leave alone a row with no unset
// column, so the reason for a forced literal can be read off when it is asked for.

#include <bit>
#include <cstddef>
#include <cstdint>
#include <span>
#include <utility>

#include "lllsat/detail/problem/problem.hpp"
#include "lllsat/detail/support/array.hpp"
#include "lllsat/detail/support/meter.hpp"

namespace lllsat::detail {

/// Equations over GF(2), stored by column: `words()` for each variable, then the right-hand sides.
struct Equations {
  Array<Variable> variables;
  std::uint32_t rows = 0;
  Array<std::uint64_t> bits;  ///< zero beyond `rows`

  [[nodiscard]] std::size_t words() const { return (std::size_t{rows} + 63) / 64; }
  [[nodiscard]] bool has(std::size_t row, std::size_t column) const {
    return ((bits[column * words() + row / 64] >> (row % 64)) & 1U) != 0;
  }
  void flip(std::size_t row, std::size_t column) {
    bits[column * words() + row / 64] ^= std::uint64_t{1} << (row % 64);
  }
};

class XorMatrix {
 public:
  XorMatrix() = default;
  /// No equations yet, over variables below `variables`.
  explicit XorMatrix(Variable variables) : places_(variables, absent) {}

  /// Becomes `base` with more equations. False if they have no solution.
  [[gnu::noinline]] bool assign(const XorMatrix& base, const Equations& more, Meter& meter) {
    places_.assign(base.places_);
    columns_.assign(base.columns_);
    basics_.assign(base.basics_);
    live_.assign(base.live_);
    for (const Variable variable : more.variables) {
      if (places_[variable] != absent) continue;
      places_[variable] = static_cast<std::uint32_t>(columns_.size());
      columns_.push_back(variable);
    }
    words_ = base.words_ + more.words();
    basics_.resize(64 * words_);
    live_.resize(words_);
    due_.resize(words_);
    checked_.assign(words_, 0);
    bits_.clear();
    bits_.resize(columns_.size() * words_);
    for (std::size_t at = 0; at < base.columns_.size() && base.words_ > 0; ++at)
      add(column(at), &base.bits_[at * base.words_], base.words_);
    for (std::size_t index = 0; index <= more.variables.size() && more.rows > 0; ++index)
      substitute(more, index, base, meter);
    meter.charge(places_.size() + bits_.size());
    for (std::size_t row = 64 * base.words_; row < 64 * base.words_ + more.rows; ++row) {
      if (!find_basic(row, meter)) return false;
    }
    return true;
  }

  /// `fresh` are the literals set since the last call, and `is_true` is by literal code. Appends
  /// the literals that the xors now force. False if they force one that is false: it comes last.
  [[gnu::noinline]] bool propagate(std::span<const Literal> fresh,
                                   std::span<const std::uint8_t> is_true, bool always,
                                   Array<Literal>& forced, Meter& meter) {
    for (std::size_t i = 0; i < fresh.size() && !always; ++i)
      always = places_[fresh[i].variable()] != absent;
    if (!always) return true;
    unset_.resize(columns_.size() + 1);
    std::size_t count = 0;
    for (std::uint32_t at = 1; at < columns_.size(); ++at) {
      unset_[count] = at;
      count += 1U ^ is_true[2 * std::size_t{columns_[at]}] ^ is_true[2 * columns_[at] + 1];
    }
    unset_.truncate(count);
    meter.charge(20 + columns_.size() + fresh.size());
    for (const Literal literal : fresh) {
      const std::uint32_t place = places_[literal.variable()];
      if (place != absent && place >= is_row) make_column(place - is_row, meter);
    }
    return !find_due_rows(meter) || read_due_rows(is_true, forced, meter);
  }

  /// Must follow each backtrack.
  void reopen() {
    for (std::uint64_t& word : checked_) word = 0;
  }

  /// Appends the false literals that forced `variable`.
  [[gnu::noinline]] void explain(Variable variable, std::span<const std::uint8_t> is_true,
                                 Array<Literal>& clause) const {
    const std::size_t row = places_[variable] - is_row;
    std::size_t size = clause.size();
    clause.resize(size + columns_.size());
    for (std::size_t at = 1; at < columns_.size(); ++at) {
      clause[size] = {2 * columns_[at] + is_true[2 * std::size_t{columns_[at]}]};
      size += bit(row, at);
    }
    clause.truncate(size);
  }

 private:
  static constexpr std::uint32_t absent = ~std::uint32_t{0};
  static constexpr std::uint32_t is_row = 1U << 31U;

  static void add(std::uint64_t* to, const std::uint64_t* from, std::size_t words) {
    for (std::size_t i = 0; i < words; ++i) to[i] ^= from[i];
  }
  std::uint64_t* column(std::size_t at) { return bits_.data() + at * words_; }
  [[nodiscard]] std::uint64_t bit(std::size_t row, std::size_t at) const {
    return (bits_[at * words_ + row / 64] >> (row % 64)) & 1U;
  }

  // Writes a column of `more` below the rows of `base`, in terms of the column variables.
  void substitute(const Equations& more, std::size_t index, const XorMatrix& base, Meter& meter) {
    const std::uint32_t place = index < more.variables.size() ? places_[more.variables[index]] : 0;
    const std::uint64_t* const from = &more.bits[index * more.words()];
    if (place < is_row) return add(column(place) + base.words_, from, more.words());
    for (std::size_t at = 0; at < base.columns_.size(); ++at) {
      if (bit(place - is_row, at) != 0) add(column(at) + base.words_, from, more.words());
    }
    meter.charge(base.columns_.size() * (2 + more.words()));
  }

  // The row's variable takes the column, and the column's variable takes the row.
  [[gnu::noinline]] void exchange(std::size_t row, std::size_t at, Meter& meter) {
    const std::size_t words = words_;
    const std::uint64_t own = std::uint64_t{1} << (row % 64);
    std::uint64_t* const pivot = column(at);
    pivot[row / 64] ^= own;
    // Listing the columns first spares a branch that nothing could predict.
    holders_.resize(columns_.size() + 1);
    std::size_t count = 0;
    for (std::uint32_t other = 0; other < columns_.size(); ++other) {
      holders_[count] = other;
      count += bit(row, other);
    }
    for (std::size_t i = 0; i < count; ++i) add(column(holders_[i]), pivot, words);
    pivot[row / 64] ^= own;
    meter.charge(10 + columns_.size() + count * (1 + words / 2));
    std::swap(basics_[row], columns_[at]);
    places_[basics_[row]] = is_row + static_cast<std::uint32_t>(row);
  }

  // A new row says that its sum is 0. Solves it for one column, which then goes.
  bool find_basic(std::size_t row, Meter& meter) {
    const std::size_t last = columns_.size() - 1;
    std::size_t at = last;
    while (at > 0 && bit(row, at) == 0) --at;
    if (at == 0) return bit(row, 0) == 0;
    exchange(row, at, meter);
    live_[row / 64] |= std::uint64_t{1} << (row % 64);
    if (at != last) {
      for (std::size_t i = 0; i < words_; ++i) column(at)[i] = column(last)[i];
      columns_[at] = columns_[last];
      places_[columns_[at]] = static_cast<std::uint32_t>(at);
    }
    columns_.pop_back();
    return true;
  }

  void make_column(std::size_t row, Meter& meter) {
    for (std::uint32_t& at : unset_) {
      if (bit(row, at) == 0) continue;
      exchange(row, at, meter);
      places_[columns_[at]] = at;
      at = unset_.back();
      return unset_.pop_back();
    }
    meter.charge(unset_.size());
  }

  // The rows that have lost their last unset column. A few dense columns rule out all.
  bool find_due_rows(Meter& meter) {
    bool any = false;
    std::uint64_t ticks = 0;
    for (std::size_t i = 0; i < words_; ++i) {
      std::uint64_t due = live_[i] & ~checked_[i];
      for (std::size_t next = 0; next < unset_.size() && due != 0; ++next, ++ticks)
        due &= ~column(unset_[next])[i];
      due_[i] = due;
      any = any || due != 0;
    }
    meter.charge(ticks + 4 * words_);
    return any;
  }

  bool read_due_rows(std::span<const std::uint8_t> is_true, Array<Literal>& forced, Meter& meter) {
    for (std::size_t i = 0; i < words_; ++i) {
      if (due_[i] == 0) continue;
      std::uint64_t sum = column(0)[i];
      for (std::size_t at = 1; at < columns_.size(); ++at)
        sum ^= column(at)[i] & (std::uint64_t{0} - is_true[2 * std::size_t{columns_[at]}]);
      meter.charge(columns_.size());
      checked_[i] |= due_[i];
      for (std::uint64_t due = due_[i]; due != 0; due &= due - 1) {
        const auto low = static_cast<unsigned>(std::countr_zero(due));
        const Literal literal = Literal::of(basics_[64 * i + low], ((sum >> low) & 1U) == 0);
        if (is_true[literal.code] != 0) continue;
        forced.push_back(literal);
        if (is_true[(~literal).code] != 0) return false;
      }
    }
    return true;
  }

  Array<std::uint32_t> places_;                   // by variable: a column, or a row after `is_row`
  Array<Variable> columns_ = Array<Variable>(1);  // column 0 holds the constants
  Array<Variable> basics_;                        // by row
  std::size_t words_ = 0;                         // in a column
  Array<std::uint64_t> bits_;

  // Sets of rows: those that have a variable, are known to hold, and are to be read.
  Array<std::uint64_t> live_;
  Array<std::uint64_t> checked_;
  Array<std::uint64_t> due_;
  Array<std::uint32_t> unset_;  // columns
  Array<std::uint32_t> holders_;
};

}  // namespace lllsat::detail
