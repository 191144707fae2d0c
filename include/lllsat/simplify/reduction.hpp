#pragma once

// The result of `simplify`: independent parts, free variables, and the way back. Solutions of the
// input, taken on its shown variables, match one to one with the choices of a solution for each
// part and a value for each free variable, and the weights agree up to one constant. So counts
// multiply, and independent samples of the pieces give a sample of the whole.

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "lllsat/core/array.hpp"
#include "lllsat/core/product.hpp"
#include "lllsat/core/watch.hpp"
#include "lllsat/core/wide_float.hpp"
#include "lllsat/core/word.hpp"
#include "lllsat/formula/problem.hpp"
#include "lllsat/policy/random_bits.hpp"
#include "lllsat/simplify/history.hpp"

namespace lllsat::detail {

struct Part {
  /// Connected parts up to this size are gathered into one, which is marked `small`.
  static constexpr Variable small_size = 32;

  Problem problem;
  std::vector<Variable> origin;  ///< by variable: its number in the input; increasing
  bool small = false;
};

/// What became of an input literal of a shown variable.
struct Image {
  enum class Kind : std::uint8_t { always, never, free, in_part, eliminated };
  Kind kind = Kind::eliminated;
  std::uint32_t part = 0;
  Literal literal;  ///< `in_part`: in the part's numbering. `free`: an input literal equal to it
};

class Reduction {
 public:
  /// Whether the count is known to be 0. If so, there are no parts and every image is `never`.
  [[nodiscard]] bool unsatisfiable() const { return unsatisfiable_; }
  [[nodiscard]] const std::vector<Part>& parts() const { return parts_; }

  [[nodiscard]] Image image(Literal literal) const {
    if (unsatisfiable_) return {Image::Kind::never, 0, {}};
    if (places_.empty()) return {Image::Kind::in_part, 0, literal};
    const Place place = place_of(literal);
    if (place.home == eliminated) return {};
    if (place.home == fixed) {
      return {place.literal.negated() ? Image::Kind::never : Image::Kind::always, 0, {}};
    }
    if (place.home != free) return {Image::Kind::in_part, place.home, place.literal};
    return {Image::Kind::free, 0,
            Literal::of(free_[place.literal.variable()], place.literal.negated())};
  }

  /// The weight of a literal that is `free`, with those of the literals equal to it.
  [[nodiscard]] WideFloat free_weight(Literal representative) const {
    if (free_weights_.empty()) return WideFloat{1};
    return free_weights_[place_of(representative).literal.code];
  }

  /// The count is this times the counts of the parts. `assumed_free` are free representatives of
  /// distinct variables, which are held true.
  template <class Number>
  [[nodiscard]] Number factor(std::span<const Literal> assumed_free = {}) const {
    if (unsatisfiable_) return Number(0);
    if constexpr (HoldsWeights<Number>) {
      if (!free_weights_.empty()) return weighted_factor<Number>(assumed_free);
      return Number(history_.scale) * power_of_two<Number>(free_.size() - assumed_free.size());
    } else {
      return power_of_two<Number>(free_.size() - assumed_free.size());
    }
  }

  /// `values` has a Word per input variable, and those of the parts are filled in. Draws the free
  /// variables by weight and sets all the others, so that each lane is a solution of the input.
  [[gnu::noinline]] void extend(std::span<Word> values, RandomBits& random,
                                std::span<const Literal> assumed_free, const Watch& watch) const {
    for (std::size_t index = 0; index < free_.size(); ++index) {
      watch.poll_at(index);
      if (free_weights_.empty()) {
        values[free_[index]] = random.word();
        continue;
      }
      // The less likely value is the one whose chance a double holds precisely.
      const WideFloat positive = free_weights_[2 * index];
      const WideFloat negative = free_weights_[2 * index + 1];
      const bool mostly_true = negative < positive;
      const double chance =
          ((mostly_true ? negative : positive) / (positive + negative)).to_double();
      values[free_[index]] = random.coins(chance, Word::filled(true)) ^ Word::filled(mostly_true);
    }
    for (const Literal held : assumed_free) values[held.variable()] = Word::filled(!held.negated());
    history_.replay(values, watch);
  }

 private:
  friend class Partition;

  // Homes other than the number of a part.
  static constexpr std::uint32_t free = ~0U, fixed = ~1U, eliminated = ~2U;

  // Where a variable's positive literal went: to a literal of a part, to one over the list of free
  // variables, or, if it is fixed, to a literal that is negated for false.
  struct Place {
    std::uint32_t home = eliminated;
    Literal literal;
  };

  [[nodiscard]] Place place_of(Literal literal) const {
    const Place place = places_[literal.variable()];
    return {place.home, literal.negated() ? ~place.literal : place.literal};
  }

  template <class Number>
  [[nodiscard]] Number weighted_factor(std::span<const Literal> assumed_free) const {
    std::vector<Number> factors;
    for (std::size_t code = 0; code < free_weights_.size(); code += 2) {
      factors.emplace_back(Number(free_weights_[code]) + Number(free_weights_[code + 1]));
    }
    for (const Literal held : assumed_free) {
      factors[place_of(held).literal.variable()] = Number(free_weight(held));
    }
    factors.emplace_back(history_.scale);
    return balanced_product(factors);
  }

  bool unsatisfiable_ = false;
  std::vector<Part> parts_;
  Array<Place> places_;  // by input variable; empty if the one part is the input
  Array<Variable> free_;
  std::vector<WideFloat> free_weights_;  // two for each free variable; empty if all are 1
  History history_;
};

}  // namespace lllsat::detail
