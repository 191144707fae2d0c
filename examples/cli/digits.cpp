#include "digits.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <cstddef>
#include <cstdint>

namespace cli {
namespace {

constexpr int chance_digits = 12;

/// 1 - `rest`, written out: nines, and then the complement of its digits.
std::string nearly_one(const lllsat::WideFloat& rest) {
  constexpr std::int64_t most_nines = 1000;  // keeps a line readable; JSON has the rest itself
  std::string digits = rest.to_string(chance_digits).erase(1, 1);
  const std::int64_t nines = -std::stoll(digits.substr(chance_digits + 1)) - 1;
  if (nines >= most_nines) return "0." + std::string(most_nines, '9');
  digits.resize(chance_digits);
  digits.resize(digits.find_last_not_of('0') + 1);
  for (char& digit : digits) digit = static_cast<char>('9' - digit + '0');
  ++digits.back();
  return "0." + std::string(static_cast<std::size_t>(nines), '9') + digits;
}

}  // namespace

std::string decimal(double value, int digits) {
  std::array<char, 32> text{};
  char* const end = text.data() + text.size();
  return {text.data(),
          std::to_chars(text.data(), end, value, std::chars_format::general, digits).ptr};
}

std::string twelve_digits(const lllsat::WideFloat& number) {
  constexpr std::int64_t most_twos = 996;  // well within a double's range
  if (number.is_zero() || std::abs(number.exponent()) <= most_twos)
    return decimal(number.to_double(), chance_digits);
  return number.to_string(chance_digits);
}

int supported_digits(const lllsat::CountResult& result) {
  if (result.lower == result.upper) return most_digits;
  const double digits = result.value.log10() - (result.upper - result.lower).log10();
  return static_cast<int>(std::clamp<double>(digits, 0, most_digits));
}

std::string logarithm(const lllsat::WideFloat& count, int digits) {
  const double log = count.log10();
  if (count.is_zero() || log == 0) return decimal(log);
  const int places = digits + static_cast<int>(std::floor(std::log10(std::abs(log)))) + 1;
  return places < 1 ? "0" : decimal(log, std::min(places, most_digits));
}

std::string bound(const lllsat::WideFloat& end, int direction) {
  std::string nearest = end.to_string(most_digits);
  const std::string finer = end.to_string(most_digits + 2);
  if (finer.substr(finer.find('e') - 2, 2) == "00") return nearest;
  // Half a unit in the last place, at the most.
  constexpr double nudge = 5e-15;
  return (end * (1 + (end.is_negative() ? -nudge : nudge) * direction)).to_string(most_digits);
}

std::string probability(const lllsat::Chances& chances) {
  const bool is_near_one = !chances.when_false.is_zero() && chances.when_false < 0.1;
  return is_near_one ? nearly_one(chances.when_false) : twelve_digits(chances.when_true);
}

}  // namespace cli
