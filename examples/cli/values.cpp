#include "values.hpp"

#include <algorithm>
#include <cctype>
#include <cmath>
#include <cstdlib>
#include <stdexcept>
#include <string_view>

namespace cli {

void reject(const std::string& expected, const std::string& text) {
  throw std::invalid_argument("expected " + expected + ", not '" + text + "'");
}

std::uint64_t parse_whole(const std::string& text, std::uint64_t most) {
  const std::string_view view = text;
  const std::size_t mark = view.find('e');
  std::uint64_t value = 0;
  std::uint8_t power = 0;
  bool valid = read_integer(view.substr(0, mark), value) && value <= most &&
               (mark == std::string_view::npos || read_integer(view.substr(mark + 1), power));
  for (; valid && power != 0; --power, value *= 10) valid = value <= most / 10;
  if (!valid) reject("a whole number from 0 to " + std::to_string(most), text);
  return value;
}

double parse_real(const std::string& text) {
  char* end = nullptr;
  const double value = std::strtod(text.c_str(), &end);
  if (text.empty() || *end != '\0' || std::isnan(value)) reject("a number", text);
  return value;
}

std::uint64_t parse_bytes(const std::string& text) {
  const std::size_t digits = std::min(text.find_first_not_of("0123456789."), text.size());
  std::string unit = text.substr(digits);
  for (char& c : unit) c = static_cast<char>(std::toupper(static_cast<unsigned char>(c)));
  double scale = 1;
  for (const std::string prefix : {"", "K", "M", "G", "T"}) {
    if (digits != 0 && (unit == prefix || unit == prefix + "B" || unit == prefix + "IB")) {
      const double bytes = parse_real(text.substr(0, digits)) * scale;
      if (bytes < 0x1p63) return static_cast<std::uint64_t>(bytes);
    }
    scale *= 1024;
  }
  reject("a size such as 65536, 500M or 1.5G", text);
}

}  // namespace cli
