#pragma once

#include <poll.h>
#include <unistd.h>

#include <cerrno>
#include <stdexcept>
#include <string>
#include <string_view>
#include <system_error>

namespace cli {

/// Throws "what: " and the reason in errno.
[[noreturn]] inline void fail_with_errno(const std::string& what) {
  throw std::runtime_error(what + ": " + std::generic_category().message(errno));
}

/// Whether `descriptor` is ready for POLLIN or POLLOUT in time; -1 waits for ever.
inline bool is_ready(int descriptor, short event, int milliseconds) {
  pollfd request{descriptor, event, 0};
  return poll(&request, 1, milliseconds) > 0;
}

/// Whether a call that just failed is worth making again; waits until it is.
inline bool should_retry(int descriptor, short event) {
  if (errno != EAGAIN) return errno == EINTR;
  is_ready(descriptor, event, -1);
  return true;
}

/// False if a write failed, with the reason in errno.
inline bool write_all(int descriptor, std::string_view bytes) {
  while (!bytes.empty()) {
    const ssize_t written = write(descriptor, bytes.data(), bytes.size());
    if (written >= 0) {
      bytes.remove_prefix(static_cast<std::size_t>(written));
    } else if (!should_retry(descriptor, POLLOUT)) {
      return false;
    }
  }
  return true;
}

/// Writes an answer. That nobody is left to read it is no error.
inline void print(int descriptor, std::string_view text) {
  if (write_all(descriptor, text) || errno == EPIPE) return;
  fail_with_errno(descriptor == STDOUT_FILENO ? "cannot write to standard output"
                                              : "cannot write to standard error");
}

}  // namespace cli
