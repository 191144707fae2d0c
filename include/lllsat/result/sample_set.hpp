#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <span>
#include <stdexcept>
#include <utility>
#include <vector>

#include "lllsat/detail/support/text.hpp"

namespace lllsat {

/// One sample, borrowed from a SampleSet or lent to a callback for the length of the call.
class SampleView {
 public:
  /// Borrows both arrays.
  SampleView(std::span<const int> variables, std::span<const std::uint64_t> words)
      : variables_(variables), words_(words) {}

  /// The variables that it assigns, in increasing order: the projection, or else all.
  [[nodiscard]] std::span<const int> variables() const { return variables_; }
  /// Bit i % 64 of word i / 64 is the value of variables()[i]. Spare bits are 0.
  [[nodiscard]] std::span<const std::uint64_t> words() const { return words_; }

  /// Whether a literal is true. Throws std::out_of_range if the sample does not assign it.
  [[nodiscard]] bool value(int literal) const {
    const std::int64_t variable = literal < 0 ? -std::int64_t{literal} : literal;
    auto index = static_cast<std::size_t>(variable - 1);
    if (index >= variables_.size() || variables_[index] != variable) {
      const auto found = std::lower_bound(variables_.begin(), variables_.end(), variable);
      if (found == variables_.end() || *found != variable) {
        detail::fail<std::out_of_range>({"the sample does not assign variable ", variable});
      }
      index = static_cast<std::size_t>(found - variables_.begin());
    }
    return bit(index) == (literal > 0);
  }

  /// The true literals, as DIMACS numbers.
  [[nodiscard]] std::vector<int> literals() const {
    std::vector<int> result(variables_.begin(), variables_.end());
    for (std::size_t i = 0; i < result.size(); ++i) result[i] = bit(i) ? result[i] : -result[i];
    return result;
  }

 private:
  [[nodiscard]] bool bit(std::size_t index) const {
    return ((words_[index / 64] >> (index % 64)) & 1U) != 0;
  }
  std::span<const int> variables_;
  std::span<const std::uint64_t> words_;
};

/// Samples packed a bit to a variable.
class SampleSet {
 public:
  /// Goes through the samples in order.
  class Iterator {
   public:
    // NOLINTBEGIN(readability-identifier-naming): the standard's names
    ///@{
    /// As a forward iterator requires.
    using value_type = SampleView;
    using difference_type = std::ptrdiff_t;
    // NOLINTEND(readability-identifier-naming)
    Iterator() = default;
    Iterator(const SampleSet* set, std::size_t index) : set_(set), index_(index) {}
    SampleView operator*() const { return (*set_)[index_]; }
    Iterator& operator++() {
      ++index_;
      return *this;
    }
    Iterator operator++(int) { return {set_, index_++}; }
    friend bool operator==(const Iterator&, const Iterator&) = default;
    ///@}

   private:
    const SampleSet* set_ = nullptr;
    std::size_t index_ = 0;
  };

  SampleSet() = default;
  /// An empty set over `variables`, which are in increasing order.
  explicit SampleSet(std::vector<int> variables) : variables_(std::move(variables)) {}

  /// Those that each sample assigns.
  [[nodiscard]] std::span<const int> variables() const { return variables_; }
  [[nodiscard]] std::size_t size() const { return size_; }  ///< the number of samples
  [[nodiscard]] bool empty() const { return size_ == 0; }   ///< whether there is none
  /// See SampleView::words.
  [[nodiscard]] std::size_t words_per_sample() const { return (variables_.size() + 63) / 64; }
  /// The words of every sample, end to end.
  [[nodiscard]] std::span<const std::uint64_t> words() const { return words_; }

  /// Unchecked. The view lasts until the set changes.
  SampleView operator[](std::size_t index) const {
    return {variables_, words().subspan(index * words_per_sample(), words_per_sample())};
  }
  [[nodiscard]] Iterator begin() const { return {this, 0}; }    ///< the first sample
  [[nodiscard]] Iterator end() const { return {this, size_}; }  ///< past the last

  /// Appends a sample over the same variables, from another set or a callback.
  void push_back(SampleView sample) {
    if (sample.variables().size() != variables_.size()) {
      detail::fail<std::invalid_argument>({"a sample of ", sample.variables().size(),
                                           " variables does not fit a set of ", variables_.size()});
    }
    words_.insert(words_.end(), sample.words().begin(), sample.words().end());
    ++size_;
  }

  /// Compares the variables and the samples, in order.
  friend bool operator==(const SampleSet&, const SampleSet&) = default;

 private:
  std::vector<int> variables_;
  std::vector<std::uint64_t> words_;
  std::size_t size_ = 0;
};

}  // namespace lllsat
