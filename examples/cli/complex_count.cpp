#include "complex_count.hpp"

#include <algorithm>
#include <string>
#include <utility>

#include "digits.hpp"
#include "lllsat/gmp.hpp"

namespace cli {
namespace {

/// A part of the count, as if it were a count of its own.
lllsat::CountResult part_of(const lllsat::WideFloat& value, const lllsat::WideFloat& error) {
  return {{}, value, value - error, value + error};
}

std::string joined(const std::string& real, const std::string& imaginary) {
  return real + (imaginary.starts_with('-') ? "" : "+") + imaginary + 'i';
}

}  // namespace

Answer count_complex(Run& run, const lllsat::Cnf& formula, const std::vector<int>& assumptions) {
  const auto options = [&] {
    lllsat::Options all = run.options();
    all.assumptions.insert(all.assumptions.end(), assumptions.begin(), assumptions.end());
    return all;
  };
  constexpr int enough_digits = 12;
  lllsat::ComplexCountResultAs<mpq_class> result;
  int digits = 0;
  if (!run.settings().fraction) {
    result = {lllsat::count_complex(formula, options())};
    digits = std::min(supported_digits(part_of(result.real, result.error)),
                      supported_digits(part_of(result.imaginary, result.error)));
  }
  if (digits < enough_digits || result.guarantee == lllsat::Guarantee::proven) {
    result = lllsat::count_complex_as<mpq_class>(formula, options());
    digits = most_digits;
  }
  if (result.guarantee != lllsat::Guarantee::exact)
    return {count_report({{{result}}}, "amc-complex"), "? unknown\n"};

  Report report{result, result.answered() ? "s SATISFIABLE\n" : "s UNSATISFIABLE\n"};
  report.lines += "c s type amc-complex\n";
  for (const auto& [name, part] : {std::pair{"real ", result.real}, {"imag ", result.imaginary}}) {
    report.lines += part.is_negative() ? "c s neglog10-estimate-" : "c s log10-estimate-";
    report.lines += name + logarithm(part, digits) + '\n';
  }
  const std::string real = result.real.to_string(digits);
  const std::string imaginary = result.imaginary.to_string(digits);
  std::string value = joined(real, imaginary);
  report.lines += "c s exact double prec-sci " + value + '\n';
  report.members.text("type", "amc-complex").text("count", value);
  report.members.text("real", real).text("imaginary", imaginary);
  if (run.settings().fraction && result.exact) {
    value = joined(result.exact->first.get_str(), result.exact->second.get_str());
    report.lines += "c s exact arb frac " + value + '\n';
    report.members.text("fraction", value);
  }
  return {std::move(report), value + " exact\n"};
}

}  // namespace cli
