#include "input.hpp"

#include <bzlib.h>
#include <fcntl.h>
#include <lzma.h>
#include <unistd.h>
#include <zlib.h>

#include <array>
#include <cstdint>
#include <new>
#include <span>
#include <stdexcept>
#include <string_view>
#include <utility>
#include <vector>

#include "descriptor.hpp"
#include "lllsat/io/dimacs.hpp"
#include "lllsat/io/text_lines.hpp"

namespace cli {
namespace {

/// The bytes of a file as they are stored, with a look at the first few.
class StoredBytes {
 public:
  StoredBytes(const std::string& path, const lllsat::ReadOptions& options)
      : options_(options),
        descriptor_(path == "-" ? dup(STDIN_FILENO) : open(path.c_str(), O_RDONLY)) {
    if (descriptor_ < 0) fail_with_errno(options.name + ": cannot open");
  }
  StoredBytes(const StoredBytes&) = delete;
  StoredBytes& operator=(const StoredBytes&) = delete;
  ~StoredBytes() { close(descriptor_); }

  bool starts_with(std::string_view mark) {
    for (char byte = 0; start_.size() < mark.size() && fetch({&byte, 1}) == 1;) start_ += byte;
    return start_.starts_with(mark);
  }

  std::size_t read(std::span<char> into) {
    if (start_.empty()) return fetch(into);
    const std::size_t got = start_.copy(into.data(), into.size());
    start_.erase(0, got);
    return got;
  }

  /// Gives a zlib, liblzma or libbz2 stream more input once it has none. False at the end.
  template <class Stream>
  bool feed(Stream& stream) {
    if (stream.avail_in != 0) return true;
    block_.resize(65536);
    stream.next_in = reinterpret_cast<decltype(stream.next_in)>(block_.data());
    stream.avail_in = static_cast<unsigned>(read(block_));
    // Empty members and padding unpack to nothing, so the reader's own limit would not end them.
    fed_ += stream.avail_in;
    if (fed_ > options_.max_bytes) fail("the archive is over the limit of --max-bytes");
    return stream.avail_in != 0;
  }

  /// Between the members of an archive: skips the zeros that tapes and block devices pad with.
  /// False at the end.
  template <class Stream>
  bool skip_padding(Stream& stream) {
    for (; feed(stream); ++stream.next_in, --stream.avail_in) {
      if (*stream.next_in != 0) return true;
    }
    return false;
  }

  [[noreturn]] void fail(std::string_view cause) const {
    throw lllsat::ReadError(options_.name, 0, cause);
  }

 private:
  std::size_t fetch(std::span<char> into) {
    while (!ended_) {
      if (options_.stop.stop_requested()) throw lllsat::ReadCancelled{};
      const ssize_t got = ::read(descriptor_, into.data(), into.size());
      if (got > 0) return static_cast<std::size_t>(got);
      ended_ = got == 0;
      if (!ended_ && !should_retry(descriptor_, POLLIN)) {
        fail_with_errno(options_.name + ": cannot read");
      }
    }
    return 0;
  }

  const lllsat::ReadOptions& options_;
  int descriptor_;
  bool ended_ = false;
  std::string start_;
  std::vector<char> block_;
  std::uint64_t fed_ = 0;
};

class Gunzip {
 public:
  explicit Gunzip(StoredBytes& stored) : stored_(stored) {
    constexpr int gzip_wrapper = 16;
    if (inflateInit2(&stream_, MAX_WBITS + gzip_wrapper) != Z_OK) throw std::bad_alloc{};
  }
  Gunzip(const Gunzip&) = delete;
  Gunzip& operator=(const Gunzip&) = delete;
  ~Gunzip() { inflateEnd(&stream_); }

  std::size_t read(std::span<char> into) {
    stream_.next_out = reinterpret_cast<unsigned char*>(into.data());
    stream_.avail_out = static_cast<unsigned>(into.size());
    while (stream_.avail_out == into.size()) {
      stored_.feed(stream_);
      if (status_ == Z_STREAM_END) {
        if (!stored_.skip_padding(stream_)) break;
        inflateReset(&stream_);  // archives may be joined end to end
      }
      status_ = inflate(&stream_, Z_NO_FLUSH);
      if (status_ == Z_BUF_ERROR) stored_.fail("the gzip data is cut short");
      if (status_ != Z_OK && status_ != Z_STREAM_END) stored_.fail("the gzip data is damaged");
    }
    return into.size() - stream_.avail_out;
  }

 private:
  StoredBytes& stored_;
  z_stream stream_{};
  int status_ = Z_OK;
};

class Unxz {
 public:
  explicit Unxz(StoredBytes& stored) : stored_(stored) {
    constexpr std::uint64_t most_memory = 1U << 29U;  // the strongest preset needs 65 MiB
    if (lzma_stream_decoder(&stream_, most_memory, LZMA_CONCATENATED) != LZMA_OK) {
      throw std::bad_alloc{};
    }
  }
  Unxz(const Unxz&) = delete;
  Unxz& operator=(const Unxz&) = delete;
  ~Unxz() { lzma_end(&stream_); }

  std::size_t read(std::span<char> into) {
    stream_.next_out = reinterpret_cast<unsigned char*>(into.data());
    stream_.avail_out = into.size();
    while (stream_.avail_out == into.size() && status_ != LZMA_STREAM_END) {
      status_ = lzma_code(&stream_, stored_.feed(stream_) ? LZMA_RUN : LZMA_FINISH);
      if (status_ == LZMA_BUF_ERROR) stored_.fail("the xz data is cut short");
      if (status_ == LZMA_MEMLIMIT_ERROR) stored_.fail("the xz data needs over 512 MiB to unpack");
      if (status_ != LZMA_OK && status_ != LZMA_STREAM_END) stored_.fail("the xz data is damaged");
    }
    return into.size() - stream_.avail_out;
  }

 private:
  StoredBytes& stored_;
  lzma_stream stream_{};
  lzma_ret status_ = LZMA_OK;
};

class Bunzip {
 public:
  explicit Bunzip(StoredBytes& stored) : stored_(stored) { start(); }
  Bunzip(const Bunzip&) = delete;
  Bunzip& operator=(const Bunzip&) = delete;
  ~Bunzip() { BZ2_bzDecompressEnd(&stream_); }

  std::size_t read(std::span<char> into) {
    stream_.next_out = into.data();
    stream_.avail_out = static_cast<unsigned>(into.size());
    while (stream_.avail_out == into.size()) {
      if (status_ == BZ_STREAM_END) {
        if (!stored_.skip_padding(stream_)) break;
        BZ2_bzDecompressEnd(&stream_);  // archives may be joined end to end
        start();
      }
      const bool more = stored_.feed(stream_);
      status_ = BZ2_bzDecompress(&stream_);
      if (status_ == BZ_MEM_ERROR) throw std::bad_alloc{};
      if (status_ != BZ_OK && status_ != BZ_STREAM_END) stored_.fail("the bzip2 data is damaged");
      if (status_ == BZ_OK && !more && stream_.avail_out == into.size())
        stored_.fail("the bzip2 data is cut short");
    }
    return into.size() - stream_.avail_out;
  }

 private:
  void start() {
    if (BZ2_bzDecompressInit(&stream_, 0, 0) != BZ_OK) throw std::bad_alloc{};
  }

  StoredBytes& stored_;
  bz_stream stream_{};
  int status_ = BZ_OK;
};

/// Gives `read` the unpacked bytes of a file, and the options with the file's name.
void unpack(
    const std::string& path, lllsat::ReadOptions options,
    const std::function<void(const lllsat::ByteSource&, const lllsat::ReadOptions&)>& read) {
  options.name = path == "-" ? "standard input" : path;
  const auto read_from = [&](auto&& source) {
    read([&](std::span<char> into) { return source.read(into); }, options);
  };
  try {
    StoredBytes stored{path, options};
    if (stored.starts_with("\x1F\x8B")) return read_from(Gunzip{stored});
    if (stored.starts_with("\xFD\x37zXZ")) return read_from(Unxz{stored});
    if (stored.starts_with("BZh")) return read_from(Bunzip{stored});
    read_from(stored);
  } catch (const std::bad_alloc&) {
    throw lllsat::ReadError(options.name, 0, "the formula does not fit in memory");
  }
}

/// The file of evidence beside a model, or nothing. Either of the two may be packed.
std::string evidence_beside(const std::string& path) {
  constexpr std::array<std::string_view, 4> endings{"", ".gz", ".xz", ".bz2"};
  for (const std::string_view own : endings) {
    if (path == "-" || !path.ends_with(own)) continue;
    for (const std::string_view other : endings) {
      std::string beside = path.substr(0, path.size() - own.size()).append(".evid").append(other);
      if (access(beside.c_str(), F_OK) == 0) return beside;
    }
  }
  return {};
}

}  // namespace

lllsat::Cnf read_formula(const std::string& path, const std::optional<std::string>& evidence,
                         const lllsat::ReadOptions& options) {
  lllsat::Cnf formula;
  unpack(path, options, [&](const auto& source, const auto& named) {
    formula = lllsat::read_dimacs(source, named);
  });
  const bool is_uai = formula.categorical_count() != 0;
  const std::string observed = evidence.value_or(is_uai ? evidence_beside(path) : "");
  if (observed.empty()) return formula;
  if (!is_uai) throw std::invalid_argument("--evidence is for a UAI model; use --assume");
  unpack(observed, options, [&](const auto& source, const auto& named) {
    lllsat::add_uai_evidence(formula, source, named);
  });
  return formula;
}

void read_lines(const std::string& path, const lllsat::StopToken& stop,
                const std::function<void(const std::string&)>& take) {
  const lllsat::ReadOptions options{.name = path == "-" ? "standard input" : path, .stop = stop};
  StoredBytes stored{path, options};
  lllsat::read_text_lines([&](std::span<char> into) { return stored.read(into); }, options.name,
                          take);
}

}  // namespace cli
