#pragma once

// The packed sample format, version 1. docs/read-and-write-files.md is its specification.

#include <algorithm>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <initializer_list>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "lllsat/detail/support/text.hpp"
#include "lllsat/formula/cnf.hpp"
#include "lllsat/io/byte_source.hpp"
#include "lllsat/io/read_options.hpp"
#include "lllsat/result/sample_set.hpp"

namespace lllsat {
namespace detail::packed {

inline constexpr std::string_view start_mark = "\x89LLLSAT\n";
inline constexpr std::string_view end_mark = "\x89LLLEND\n";
inline constexpr std::uint32_t version = 1;

inline void put(std::string& bytes, std::uint64_t number, std::size_t width) {
  for (std::size_t i = 0; i < width; ++i) bytes += static_cast<char>(number >> (8 * i));
}

inline std::uint64_t get(std::string_view bytes, std::size_t at, std::size_t width) {
  std::uint64_t number = 0;
  for (std::size_t i = 0; i < width; ++i) {
    number |= std::uint64_t{static_cast<std::uint8_t>(bytes[at + i])} << (8 * i);
  }
  return number;
}

/// Never 0, so that the size of a file bounds its number of samples.
constexpr std::size_t row_bytes(std::size_t variables) {
  return 8 * std::max<std::size_t>(1, (variables + 63) / 64);
}

inline std::string header(std::span<const int> variables) {
  std::string bytes{start_mark};
  put(bytes, version, 4);
  put(bytes, variables.size(), 4);
  for (const int variable : variables) put(bytes, static_cast<std::uint64_t>(variable), 4);
  if (variables.size() % 2 == 1) put(bytes, 0, 4);
  return bytes;
}

inline char* row(std::span<const std::uint64_t> words, char* out) {
  if (words.empty()) return std::fill_n(out, 8, '\0');
  std::memcpy(out, words.data(), words.size_bytes());
  if constexpr (std::endian::native == std::endian::big) {
    for (std::size_t i = 0; i < words.size(); ++i) std::reverse(out + 8 * i, out + 8 * i + 8);
  }
  return out + words.size_bytes();
}

inline std::string trailer(std::uint64_t samples) {
  std::string bytes;
  put(bytes, samples, 8);
  return bytes += end_mark;
}

class Reader {
 public:
  Reader(const ByteSource& source, std::string_view name) : source_(source), name_(name) {}

  SampleSet read() {
    SampleSet samples{read_header()};
    const std::size_t variables = samples.variables().size();
    const std::size_t size = row_bytes(variables);
    std::vector<std::uint64_t> words(size / 8);
    // Only the end of the input tells the trailer from a row.
    while (has(size + 16)) {
      for (std::uint64_t& word : words) word = next(8);
      const bool full = variables != 0 && variables % 64 == 0;
      if (!full && words.back() >> (variables % 64) != 0) damaged();
      samples.push_back({samples.variables(), std::span{words}.first(samples.words_per_sample())});
    }
    if (std::string_view{bytes_}.substr(at_) != trailer(samples.size())) damaged();
    return samples;
  }

 private:
  std::vector<int> read_header() {
    if (!has(8) || !bytes_.starts_with(start_mark)) fail({"this is not a file of packed samples"});
    at_ = start_mark.size();
    if (const std::uint64_t found = next(4); found != version) {
      fail({"the packed samples are of version ", found, "; this lllsat reads version ", version});
    }
    std::vector<int> variables;
    for (std::uint64_t left = next(4), last = 0; left != 0; --left) {
      const std::uint64_t variable = next(4);
      if (variable <= last || variable > Cnf::max_variables) damaged();
      variables.push_back(static_cast<int>(variable));
      last = variable;
    }
    if (variables.size() % 2 == 1 && next(4) != 0) damaged();
    return variables;
  }

  /// Whether `count` more bytes exist.
  bool has(std::size_t count) {
    if (bytes_.size() - at_ < count && !ended_) {
      const std::size_t kept = bytes_.erase(0, at_).size();
      const std::size_t wanted = count + 65536;
      at_ = 0;
      bytes_.resize(kept + wanted);
      const std::size_t got = read_fully(source_, std::span{bytes_}.subspan(kept));
      bytes_.resize(kept + got);
      ended_ = got < wanted;
    }
    return bytes_.size() - at_ >= count;
  }

  std::uint64_t next(std::size_t width) {
    if (!has(width)) damaged();
    at_ += width;
    return get(bytes_, at_ - width, width);
  }

  [[noreturn]] void damaged() const { fail({"the packed samples are cut short or damaged"}); }
  [[noreturn]] void fail(std::initializer_list<Piece> cause) const {
    throw ReadError(name_, 0, text(cause));
  }

  const ByteSource& source_;
  std::string_view name_;
  std::string bytes_;
  std::size_t at_ = 0;
  bool ended_ = false;
};

}  // namespace detail::packed

/// Reads samples written in SampleFormat::packed. Throws ReadError if they are not whole.
inline SampleSet read_packed(const ByteSource& source) {
  return detail::packed::Reader{source, "input"}.read();
}

/// The same, from a file.
inline SampleSet read_packed(const std::string& path) {
  return detail::packed::Reader{detail::file_source(path), path}.read();
}

}  // namespace lllsat
