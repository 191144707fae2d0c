#include "json.hpp"

#include <array>
#include <charconv>
#include <cmath>
#include <cstdint>

namespace cli {
namespace {

/// Takes one character off the front of `text`; a malformed one costs a byte and reads U+FFFD.
std::uint32_t take_character(std::string_view& text) {
  constexpr std::uint32_t replacement = 0xFFFD;
  constexpr std::array<std::uint32_t, 4> least{0, 0x80, 0x800, 0x10000};
  const std::uint32_t lead = static_cast<std::uint8_t>(text.front());
  text.remove_prefix(1);
  if (lead < 0x80) return lead;
  const std::size_t more = lead >= 0xF0 ? 3 : (lead >= 0xE0 ? 2 : 1);
  if (lead < 0xC0 || lead > 0xF4 || text.size() < more) return replacement;
  std::uint32_t point = lead & (0x3FU >> more);
  for (const char c : text.substr(0, more)) {
    const std::uint32_t byte = static_cast<std::uint8_t>(c);
    if (byte / 64 != 2) return replacement;
    point = point * 64 + byte % 64;
  }
  if (point < least[more] || point > 0x10FFFF || (point >= 0xD800 && point < 0xE000)) {
    return replacement;
  }
  text.remove_prefix(more);
  return point;
}

void add_escape(std::string& json, std::uint32_t unit) {
  constexpr std::string_view hex = "0123456789abcdef";
  json +=
      {'\\', 'u', hex[unit / 0x1000], hex[unit / 0x100 % 16], hex[unit / 16 % 16], hex[unit % 16]};
}

}  // namespace

std::string json_string(std::string_view text) {
  std::string json{'"'};
  while (!text.empty()) {
    const std::uint32_t point = take_character(text);
    if (point >= 0x10000) {
      add_escape(json, 0xD800 + (point - 0x10000) / 0x400);
      add_escape(json, 0xDC00 + point % 0x400);
    } else if (point < ' ' || point > '~') {
      add_escape(json, point);
    } else {
      if (point == '"' || point == '\\') json += '\\';
      json += static_cast<char>(point);
    }
  }
  return json += '"';
}

std::string json_number(double value) {
  if (!std::isfinite(value)) return "null";
  std::array<char, 32> digits{};
  return {digits.data(), std::to_chars(digits.data(), digits.data() + digits.size(), value).ptr};
}

std::string json_array(const std::vector<std::string>& values) {
  std::string json{'['};
  for (const std::string& value : values) (json += json.size() == 1 ? "" : ",") += value;
  return json += ']';
}

JsonObject& JsonObject::raw(std::string_view key, std::string_view json) {
  if (!members_.empty()) members_ += ',';
  ((members_ += json_string(key)) += ':') += json;
  return *this;
}

JsonObject& JsonObject::texts(std::string_view key, std::vector<std::string> values) {
  for (std::string& value : values) value = json_string(value);
  return raw(key, json_array(values));
}

JsonObject& JsonObject::append(const JsonObject& other) {
  if (!members_.empty() && !other.members_.empty()) members_ += ',';
  members_ += other.members_;
  return *this;
}

}  // namespace cli
