#pragma once

#include <span>
#include <string>
#include <string_view>

#include "support/random_model.hpp"

namespace circuits {

/// A seeded small formula with weights, xors, a projection and assumptions. Every other has sums.
inline RandomCase random_case(unsigned seed) {
  if (seed % 2 == 0) return RandomCase{seed};
  return static_cast<const RandomCase&>(RandomModel{seed, RandomModel::Kind::sums});
}

/// Whatever their weights.
inline reference::Law solutions(lllsat::Cnf formula, std::span<const int> assumptions) {
  formula.clear_weights();
  return reference::enumerate(formula, lllsat::Uniform{}, assumptions);
}

inline std::string text_of(const lllsat::Dnnf& circuit, lllsat::NnfFormat format) {
  std::string text;
  lllsat::write_nnf(circuit, [&](std::string_view bytes) { text += bytes; }, {format});
  return text;
}

}  // namespace circuits
