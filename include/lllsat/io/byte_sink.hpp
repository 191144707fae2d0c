#pragma once

#include <functional>
#include <iosfwd>
#include <stdexcept>
#include <string_view>

namespace lllsat {

/// Takes the next bytes of the output, all of them. What it throws reaches the caller.
using ByteSink = std::function<void(std::string_view)>;

/// A sink over a std::ostream, which must outlive it. A failed write throws std::runtime_error.
template <class Traits>
ByteSink stream_sink(std::basic_ostream<char, Traits>& stream) {
  return [&stream](std::string_view bytes) {
    if (!stream.write(bytes.data(), static_cast<std::streamsize>(bytes.size())).flush()) {
      throw std::runtime_error("cannot write to the stream");
    }
  };
}

}  // namespace lllsat
