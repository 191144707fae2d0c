#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <span>
#include <stdexcept>
#include <string>
#include <utility>
#include <vector>

#include "lllsat/core/simd.hpp"
#include "lllsat/detail/support/text.hpp"
#include "lllsat/detail/text/literal_line.hpp"
#include "lllsat/formula/cnf.hpp"
#include "lllsat/io/byte_sink.hpp"
#include "lllsat/io/labels.hpp"
#include "lllsat/io/packed.hpp"
#include "lllsat/result/sample_set.hpp"

namespace lllsat {

/// docs/read-and-write-files.md describes each.
enum class SampleFormat : std::uint8_t {
  dimacs,  ///< a line of literals, then 0
  bits,    ///< a line of 0s and 1s
  csv,     ///< a header, then rows of 0s and 1s
  packed,  ///< binary, a bit to a variable; `read_packed` reads it
};

/// The settings of SampleWriter.
struct WriteOptions {
  SampleFormat format = SampleFormat::dimacs;  ///< see SampleFormat
  bool names = false;           ///< show the formula's names in place of numbers; dimacs and csv
  Simd simd = Simd::automatic;  ///< the bytes do not depend on it
  bool extended = false;        ///< the samples hold every variable, as under `Options::extend`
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
    if (format_ == SampleFormat::dimacs) {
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
    used_ = buffer_.size();
  }

  /// The bytes may reach the sink only later.
  void write(SampleView sample) {
    const std::span<const std::uint64_t> words = sample.words();
    if (sample.variables().size() != variables_ || words.size() != (variables_ + 63) / 64) {
      detail::fail<std::invalid_argument>({"a sample of ", sample.variables().size(),
                                           " variables does not fit a writer of ", variables_});
    }
    const std::size_t needed = used_ + longest_ + 2 * detail::LiteralLine::slack;
    if (buffer_.size() < needed) buffer_.resize(needed);
    used_ = static_cast<std::size_t>(format(words, buffer_.data() + used_) - buffer_.data());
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

  char* format(std::span<const std::uint64_t> words, char* out) {
    switch (format_) {
      case SampleFormat::bits:
        return detail::format_bits<1>(words, variables_, out);
      case SampleFormat::csv:
        return detail::format_bits<2>(words, variables_, out);
      case SampleFormat::packed:
        return detail::packed::row(words, out);
      default:
        return line_.format(words, out);
    }
  }

  ByteSink sink_;
  SampleFormat format_;
  detail::LiteralLine line_;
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
