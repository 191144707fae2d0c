#pragma once

// Two ways to give a finished temporary file its place. Each returns false if it fails, with the
// reason in errno.

#include <string>

namespace cli {

bool sync_and_close(int descriptor);

/// Whether a file has an access list or other attributes, which a new one would not inherit.
bool has_attributes(int descriptor);

/// In one step, after which the name survives a crash.
bool rename_durably(const std::string& from, const std::string& to);

/// Overwrites the open file `to`, and closes it. It keeps its owner, links and attributes.
bool copy_into(const std::string& from, int to);

}  // namespace cli
