#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace cli {

/// A JSON string. Bytes that are not UTF-8 become U+FFFD, and control characters are escaped.
std::string json_string(std::string_view text);
/// `null` unless it is finite.
std::string json_number(double value);
/// An array of values that are JSON already.
std::string json_array(const std::vector<std::string>& values);

/// Builds an object, member by member.
class JsonObject {
 public:
  /// Adds a value that is JSON already.
  JsonObject& raw(std::string_view key, std::string_view json);
  JsonObject& text(std::string_view key, std::string_view value) {
    return raw(key, json_string(value));
  }
  JsonObject& real(std::string_view key, double value) { return raw(key, json_number(value)); }
  template <class Integer>
  JsonObject& whole(std::string_view key, Integer value) {
    return raw(key, std::to_string(value));
  }
  JsonObject& texts(std::string_view key, std::vector<std::string> values);
  JsonObject& append(const JsonObject& other);

  [[nodiscard]] std::string str() const { return '{' + members_ + '}'; }

 private:
  std::string members_;
};

}  // namespace cli
