#pragma once

#include <concepts>
#include <type_traits>

namespace lllsat {

/// The number policy, for exact counts. One that holds fractions gets the weights as they were
/// written. Else one that can be built from a WideFloat gets them as floats. Any other is taken to
/// hold whole numbers.
template <class Number>
concept CountNumber = std::copyable<Number> && std::constructible_from<Number, int> &&
                      std::is_class_v<Number> && requires(const Number& a) {
                        { a + a } -> std::convertible_to<Number>;
                        { a* a } -> std::convertible_to<Number>;
                      };

}  // namespace lllsat
