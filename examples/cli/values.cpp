#include "values.hpp"

#include <algorithm>
#include <cctype>
#include <charconv>
#include <cmath>
#include <cstdlib>
#include <memory>
#include <stdexcept>
#include <string_view>

#include "lllsat/formula/cnf.hpp"

namespace cli {
namespace {

[[noreturn]] void reject(const std::string& expected, const std::string& text) {
  throw std::invalid_argument("expected " + expected + ", not '" + text + "'");
}

template <class Integer>
bool read_integer(std::string_view text, Integer& value) {
  const char* const end = text.data() + text.size();
  const auto [stop, error] = std::from_chars(std::to_address(text.begin()), end, value);
  return error == std::errc{} && stop == end;
}

std::vector<std::string> list_items(const std::string& text) {
  std::vector<std::string> items;
  for (std::size_t at = 0; at < text.size();) {
    const std::size_t end = std::min(text.find_first_of(", \t\n", at), text.size());
    if (end != at) items.push_back(text.substr(at, end - at));
    at = end + 1;
  }
  if (!items.empty() && items.back() == "0") items.pop_back();
  return items;
}

}  // namespace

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

std::vector<int> parse_literals(const std::string& text) {
  std::vector<int> literals;
  for (const std::string& item : list_items(text)) {
    int literal = 0;
    if (!read_integer(item, literal) || literal == 0) reject("a literal such as 3 or -3", item);
    literals.push_back(literal);
  }
  return literals;
}

std::vector<int> parse_variables(const std::string& text, std::uint64_t most) {
  most = std::min<std::uint64_t>(most, lllsat::Cnf::max_variables);
  std::vector<int> variables;
  for (const std::string& item : list_items(text)) {
    const std::size_t dash = item.find('-');
    std::uint64_t first = 0;
    std::uint64_t last = 0;
    if (!read_integer(item.substr(0, dash), first) ||
        !read_integer(dash == std::string::npos ? item : item.substr(dash + 1), last) ||
        first == 0 || first > last || last > most || variables.size() > most) {
      reject("a variable up to " + std::to_string(most) + " or a range such as 5-9", item);
    }
    for (; first <= last; ++first) variables.push_back(static_cast<int>(first));
  }
  return variables;
}

}  // namespace cli
