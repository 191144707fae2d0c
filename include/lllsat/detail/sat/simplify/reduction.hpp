#pragma once

// The result of `simplify`: independent parts, free variables, and the way back. Solutions of the
// input, taken on its shown variables, match one to one with the choices of a solution for each
// part and a value for each free variable, and the weights agree up to one constant. So counts
// multiply, and independent samples of the pieces give a sample of the whole.

#include <concepts>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>
#include <utility>
#include <vector>

#include "lllsat/core/watch.hpp"
#include "lllsat/core/wide_float.hpp"
#include "lllsat/detail/problem/numbers.hpp"
#include "lllsat/detail/problem/problem.hpp"
#include "lllsat/detail/problem/sum_encoder.hpp"
#include "lllsat/detail/sat/simplify/history.hpp"
#include "lllsat/detail/support/array.hpp"
#include "lllsat/detail/support/product.hpp"
#include "lllsat/detail/support/word.hpp"
#include "lllsat/policy/random_bits.hpp"

namespace lllsat::detail {

struct Part {
  /// Connected parts up to this size are gathered into one, which is marked `small`.
  static constexpr Variable small_size = 32;

  Problem problem;
  std::vector<Variable> origin;  ///< by variable: its number in the input; increasing
  bool small = false;
  bool has_negative_weights = false;
  /// If it has sums: a copy that keeps them when `problem` gets clauses in their place.
  std::shared_ptr<const Problem> with_sums{};

  [[nodiscard]] const Problem& as_stated() const { return with_sums ? *with_sums : problem; }
};

/// What became of an input literal of a shown variable.
struct Image {
  enum class Kind : std::uint8_t { always, never, free, in_part, eliminated };
  Kind kind = Kind::eliminated;
  std::uint32_t part = 0;
  Literal literal;  ///< `in_part`: in the part's numbering. `free`: an input literal equal to it
};

/// The input's weights, carried to where their variables went. Simplification itself only asks
/// which variables are biased, so this can be done in whatever number type a count needs.
template <class Weight>
struct Weighing {
  std::vector<Weight> constants;           ///< their product weighs on every solution
  std::vector<Weight> free;                ///< two for each free variable; empty if all are 1
  std::vector<std::vector<Weight>> parts;  ///< by part and literal code; empty if all are 1
};

class Reduction {
 public:
  /// Whether the count is known to be 0. If so, there are no parts and every image is `never`.
  [[nodiscard]] bool unsatisfiable() const { return unsatisfiable_; }
  [[nodiscard]] const std::vector<Part>& parts() const { return parts_; }

  /// Replaces a part's sums by clauses. Their helpers count as variables of the input, numbered
  /// from `variables`, which grows.
  [[gnu::cold]] void encode(std::size_t index, Variable& variables, const Watch& watch) {
    Part& part = parts_[index];
    Problem encoded = part.problem;  // which stays whole if the call is stopped
    encode_sums(encoded, watch);
    part.problem = std::move(encoded);
    while (part.origin.size() < part.problem.variables) {
      if (!part.problem.hidden.empty()) part.problem.hidden[part.origin.size()] = 0;
      part.origin.push_back(variables++);
    }
  }

  [[nodiscard]] Image image(Literal literal) const {
    if (unsatisfiable_) return {Image::Kind::never, 0, {}};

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
    if (weighing_.free.empty()) return WideFloat{1};
    return weighing_.free[place_of(representative).literal.code];
  }

  /// `weights` are by literal code of the input, or empty for all 1. They are those that were
  /// simplified, to a precision of their own.
  template <class Weight>
  [[nodiscard]] Weighing<Weight> weigh(std::span<const Weight> weights) const {
    Weighing<Weight> result{{}, {}, std::vector<std::vector<Weight>>(parts_.size())};
    for (std::uint32_t code = 0; code < weights.size() && !unsatisfiable_; code += 2) {
      const Place place = place_of({code});
      const bool is_free = place.home == free;
      if (!is_free && (place.home >= parts_.size() || biased_[place.home] == 0)) {
        const bool is_false = place.home == fixed && place.literal.negated();
        result.constants.push_back(weights[is_false ? code + 1 : code]);
        continue;
      }
      std::vector<Weight>& table = is_free ? result.free : result.parts[place.home];
      if (table.empty()) {
        table = std::vector<Weight>(2 * (is_free ? free_.size() : parts_[place.home].origin.size()),
                                    Weight(1));
      }
      for (const std::uint32_t side : {0U, 1U}) {
        Weight& weight = table[place.literal.code ^ side];
        weight = weight * weights[code + side];
      }
    }
    return result;
  }

  /// The count is this times the counts of the parts. `assumed_free` are free representatives of
  /// distinct variables, which are held true.
  template <class Number>
  [[nodiscard]] Number factor(const Weighing<Number>& weighing,
                              std::span<const Literal> assumed_free) const {
    if (unsatisfiable_) return Number(0);
    std::vector<Number> factors;
    for (std::size_t code = 0; code < weighing.free.size(); code += 2)
      factors.push_back(weighing.free[code] + weighing.free[code + 1]);
    if (factors.empty()) {
      factors.push_back(power_of_two<Number>(free_.size() - assumed_free.size()));
    } else {
      for (const Literal held : assumed_free)
        factors[place_of(held).literal.variable()] = weighing.free[place_of(held).literal.code];
    }
    for (const Number& constant : weighing.constants) factors.push_back(constant);
    return balanced_product(factors);
  }

  /// The same under the weights that were simplified. Any Number but WideFloat takes them as all 1.
  template <class Number>
  [[nodiscard]] Number factor(std::span<const Literal> assumed_free = {}) const {
    if constexpr (std::same_as<Number, WideFloat>) {
      return factor(weighing_, assumed_free);
    } else {
      return factor(Weighing<Number>{}, assumed_free);
    }
  }

  /// `values` has a Word per input variable, and those of the parts are filled in. Draws the free
  /// variables by weight and sets all the others, so that each lane is a solution of the input.
  [[gnu::noinline]] void extend(std::span<Word> values, RandomBits& random,
                                std::span<const Literal> assumed_free, const Watch& watch) const {
    for (std::size_t index = 0; index < free_.size(); ++index) {
      watch.poll_at(index);
      if (weighing_.free.empty()) {
        values[free_[index]] = random.word();
        continue;
      }
      // The less likely value is the one whose chance a double holds precisely.
      const WideFloat positive = weighing_.free[2 * index];
      const WideFloat negative = weighing_.free[2 * index + 1];
      const bool mostly_true = negative < positive;
      const double chance =
          ((mostly_true ? negative : positive) / (positive + negative)).to_double();
      values[free_[index]] = random.coins(chance, Word::filled(true)) ^ Word::filled(mostly_true);
    }
    for (const Literal held : assumed_free) values[held.variable()] = Word::filled(!held.negated());
    history_.replay(values, watch);
  }

  /// In increasing order.
  [[nodiscard]] std::span<const Variable> free_variables() const { return free_; }

  /// The last step of `extend`, for values in which the free variables are set too.
  void set_removed(std::span<Word> values, const Watch& watch) const {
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
    if (places_.empty()) return {0, literal};
    const Place place = places_[literal.variable()];
    return {place.home, literal.negated() ? ~place.literal : place.literal};
  }

  // A part with no biased variable keeps no weights: they are a constant.
  [[gnu::noinline, gnu::cold]] void set_weights(std::span<const WideFloat> weights) {
    biased_.resize(parts_.size());
    for (std::uint32_t code = 0; code < weights.size(); code += 2) {
      const std::uint32_t home = place_of({code}).home;
      if (home < parts_.size() && weights[code] != weights[code + 1]) biased_[home] = 1;
    }
    weighing_ = weigh(weights);
    for (std::size_t part = 0; part < parts_.size(); ++part) {
      parts_[part].problem.weights = std::move(weighing_.parts[part]);
      parts_[part].has_negative_weights = has_negative(parts_[part].problem.weights);
      if (!parts_[part].problem.sums.empty())
        parts_[part].with_sums = std::make_shared<const Problem>(parts_[part].problem);
    }
  }

  bool unsatisfiable_ = false;
  std::vector<Part> parts_;
  Array<Place> places_;  // by input variable; empty if the one part is the input
  Array<Variable> free_;
  Array<std::uint8_t> biased_;    // by part
  Weighing<WideFloat> weighing_;  // less the parts' weights, which their problems hold
  History history_;
};

}  // namespace lllsat::detail
