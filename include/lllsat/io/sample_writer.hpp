#pragma once

#include <algorithm>
#include <array>
#include <charconv>
#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <cstring>
#include <span>
#include <stdexcept>
#include <string>
#include <utility>
#include <vector>

#include "lllsat/core/simd.hpp"
#include "lllsat/detail/problem/shown.hpp"
#include "lllsat/detail/support/text.hpp"
#include "lllsat/detail/text/literal_line.hpp"
#include "lllsat/formula/cnf.hpp"
#include "lllsat/io/byte_sink.hpp"
#include "lllsat/io/labels.hpp"
#include "lllsat/io/packed.hpp"
#include "lllsat/options.hpp"
#include "lllsat/result/categorical.hpp"
#include "lllsat/result/sample_set.hpp"

namespace lllsat {

/// docs/read-and-write-files.md describes each.
enum class SampleFormat : std::uint8_t {
  dimacs,  ///< a line of literals, then 0
  bits,    ///< a line of 0s and 1s
  csv,     ///< a header, then rows of 0s and 1s, or of the categorical variables' values
  packed,  ///< binary, a bit to a variable; `read_packed` reads it
  values,  ///< a line of the categorical variables' values, or of 0s and 1s, between blanks
};

/// The settings of SampleWriter.
struct WriteOptions {
  SampleFormat format = SampleFormat::dimacs;  ///< see SampleFormat
  bool names = false;           ///< show the formula's names in place of numbers; dimacs and csv
  Simd simd = Simd::automatic;  ///< the bytes do not depend on it
  bool extended = false;        ///< the samples hold every variable, as under `Options::extend`
  std::string last_column{};    ///< if not empty, the heading of a text that ends each line
};

namespace detail {

/// Writes `count` bits as characters `Stride` apart, with commas between, and then a line feed. May
/// overwrite 64 * Stride bytes past the end.
template <std::size_t Stride>
char* format_bits(std::span<const std::uint64_t> words, std::size_t count, char* out) {
  static constexpr auto texts = [] {
    std::array<std::array<char, 8 * Stride>, 256> all{};
    for (std::size_t byte = 0; byte < all.size(); ++byte) {
      all[byte].fill(',');
      for (std::size_t i = 0; i < 8; ++i) all[byte][i * Stride] = (byte >> i) % 2 == 1 ? '1' : '0';
    }
    return all;
  }();
  char* to = out;
  for (const std::uint64_t word : words) {
    for (unsigned shift = 0; shift < 64; shift += 8, to += 8 * Stride) {
      std::memcpy(to, texts[(word >> shift) % 256].data(), 8 * Stride);
    }
  }
  out += count == 0 ? 0 : (count - 1) * Stride + 1;
  *out = '\n';
  return out + 1;
}

}  // namespace detail

/// Formats the samples of one formula. Each call of the sink ends at the end of a sample. Call
/// `finish` after the last: the destructor writes nothing, because a write may fail.
class SampleWriter {
 public:
  /// For samples of `formula`.
  SampleWriter(const Cnf& formula, ByteSink sink, const WriteOptions& options = {})
      : sink_(std::move(sink)), format_(options.format), line_(options.simd) {
    if (options.names && format_ != SampleFormat::dimacs && format_ != SampleFormat::csv) {
      throw std::invalid_argument("only the dimacs and csv formats can show names");
    }
    detail::require_supported(options.simd);
    const std::vector<int> variables = detail::shown_variables(formula, options.extended);
    variables_ = variables.size();
    longest_ = 2 * variables_ + 8;
    if (format_ == SampleFormat::values ||
        (format_ == SampleFormat::csv && formula.categorical_count() != 0)) {
      add_columns(formula, variables, options.extended);
    } else if (format_ == SampleFormat::dimacs) {
      for (const int v : variables)
        line_.add(options.names ? label(formula, v) : std::to_string(v));
      longest_ = line_.close();
    } else if (format_ == SampleFormat::csv) {
      for (const int v : variables) {
        if (!buffer_.empty()) buffer_ += ',';
        buffer_ += options.names ? detail::csv_label(formula, v) : std::to_string(v);
      }
      buffer_ += '\n';
    } else if (format_ == SampleFormat::packed) {
      buffer_ = detail::packed::header(variables);
    }
    if (!options.last_column.empty() && format_ == SampleFormat::packed)
      throw std::invalid_argument("packed samples have no room for a " + options.last_column);
    if (!options.last_column.empty() && options.format == SampleFormat::csv)
      buffer_.insert(buffer_.size() - 1, (variables_ == 0 ? "" : ",") + options.last_column);
    separator_ = options.format == SampleFormat::csv ? ',' : ' ';
    used_ = buffer_.size();
  }

  /// The bytes may reach the sink only later.
  void write(SampleView sample) { write_with(sample, {}); }

  /// The same, with the text of `WriteOptions::last_column`.
  void write_with(SampleView sample, std::string_view last) {
    const std::span<const std::uint64_t> words = sample.words();
    if (sample.variables().size() != variables_ || words.size() != (variables_ + 63) / 64) {
      detail::fail<std::invalid_argument>({"a sample of ", sample.variables().size(),
                                           " variables does not fit a writer of ", variables_});
    }
    const std::size_t needed = used_ + longest_ + last.size() + 2 * detail::LiteralLine::slack;
    if (buffer_.size() < needed) buffer_.resize(needed);
    used_ = static_cast<std::size_t>(format(words, buffer_.data() + used_) - buffer_.data());
    if (!last.empty() && format_ != SampleFormat::packed) {
      const bool is_alone = variables_ == 0 && format_ != SampleFormat::dimacs;
      if (is_alone) --used_;
      if (!is_alone) buffer_[used_ - 1] = separator_;
      used_ += last.copy(&buffer_[used_], last.size());
      buffer_[used_++] = '\n';
    }
    ++written_;
    if (used_ >= block) flush();
  }

  /// Hands the sink all that has been written so far.
  void flush() {
    if (used_ != 0) sink_({buffer_.data(), std::exchange(used_, 0)});
  }

  /// Flushes, and ends the output.
  void finish() {
    flush();
    if (format_ == SampleFormat::packed) sink_(detail::packed::trailer(written_));
  }

 private:
  /// Small enough to stay in cache until the sink copies it.
  static constexpr std::size_t block = std::size_t{1} << 16U;

  // A column's value is that of its first true literal. Literals count places in a sample, from 1.
  void add_columns(const Cnf& formula, const std::vector<int>& variables, bool extended) {
    for (const std::size_t index : shown_categoricals(formula, extended)) {
      for (const int literal : formula.categorical(index)) {
        const auto place = static_cast<int>(
            std::lower_bound(variables.begin(), variables.end(), std::abs(literal)) -
            variables.begin());
        columns_.push(literal < 0 ? -place - 1 : place + 1);
      }
      columns_.close();
      if (format_ == SampleFormat::csv)
        (buffer_ += buffer_.empty() ? "" : ",") += std::to_string(index);
    }
    for (int place = 1; formula.categorical_count() == 0 && place <= std::ssize(variables); ++place)
      columns_.add(std::array{-place, place});
    if (format_ == SampleFormat::csv) buffer_ += '\n';
    format_ = SampleFormat::values;
  }

  char* format_values(std::span<const std::uint64_t> words, char* out) const {
    const auto is_true = [&](int literal) {
      const auto place = static_cast<std::size_t>(std::abs(literal) - 1);
      return ((words[place / 64] >> (place % 64)) % 2 == 1) == (literal > 0);
    };
    for (std::size_t column = 0; column < columns_.size(); ++column) {
      const std::span<const int> literals = columns_[column];
      if (column > 0) *out++ = separator_;
      out =
          std::to_chars(out, out + detail::LiteralLine::slack,
                        std::find_if(literals.begin(), literals.end(), is_true) - literals.begin())
              .ptr;
    }
    *out = '\n';
    return out + 1;
  }

  char* format(std::span<const std::uint64_t> words, char* out) {
    switch (format_) {
      case SampleFormat::bits:
        return detail::format_bits<1>(words, variables_, out);
      case SampleFormat::csv:
        return detail::format_bits<2>(words, variables_, out);
      case SampleFormat::packed:
        return detail::packed::row(words, out);
      case SampleFormat::values:
        return format_values(words, out);
      default:
        return line_.format(words, out);
    }
  }

  ByteSink sink_;
  SampleFormat format_;
  detail::LiteralLine line_;
  detail::FlatLists<int> columns_;
  char separator_ = ' ';
  std::size_t variables_ = 0;
  std::size_t longest_ = 0;  // bytes of a sample, at most
  std::string buffer_;
  std::size_t used_ = 0;
  std::uint64_t written_ = 0;
};

/// Writes a whole set of the formula's samples.
inline void write_samples(const Cnf& formula, const SampleSet& samples, ByteSink sink,
                          const WriteOptions& options = {}) {
  SampleWriter writer{formula, std::move(sink), options};
  for (const SampleView sample : samples) writer.write(sample);
  writer.finish();
}

}  // namespace lllsat
