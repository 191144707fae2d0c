#pragma once

// Splits a problem into a rest that is easy to draw from, and checks that a draw must then pass.
// Outputs are worked out from the draw, since each guess would fail half of the time. In the rest
// they are fixed at their heavier values. A solution thus comes from just one draw, which passes
// with the share of its weight that the outputs' true values leave.
//
// At first the rest has only the clauses without outputs. Checks that fail move into it, with all
// that they depend on. Those of the fewest inputs go first, such as an integer's range.

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>
#include <utility>
#include <vector>

#include "lllsat/detail/estimate/tilting/outputs.hpp"
#include "lllsat/detail/sat/simplify/partition.hpp"
#include "lllsat/policy/random_bits.hpp"

namespace lllsat::detail {

class LateChecks {
 public:
  /// `problem` has no hidden variable, empty constraint or negative weight, and must outlive this.
  [[gnu::noinline, gnu::cold]] LateChecks(const Problem& problem, const Watch& watch)
      : problem_(&problem),
        outputs_(std::make_shared<const Outputs>(problem, watch)),
        has_moved_(problem.variables) {
    share_out(watch);
  }

  [[nodiscard]] const Problem& rest() const { return rest_; }

  /// Whether most terms of the sums are outputs, as those of a product are.
  [[nodiscard]] bool sums_up_outputs() const {
    std::ptrdiff_t lead = 0;
    for (const Sum& sum : problem_->sums) {
      for (const Term& term : sum.terms) lead += outputs_->has(term.literal.variable()) ? 1 : -1;
    }
    return lead > 0;
  }

  /// The work of `pass`.
  [[nodiscard]] double cost() const {
    auto work = static_cast<double>(problem_->clauses.items().size());
    for (const Sum* sum : sums_) work += work_per_term * static_cast<double>(sum->terms.size());
    return work;
  }

  /// Sets the outputs in a batch of draws from `rest`, and returns the lanes to keep.
  [[gnu::noinline]] Word pass(std::span<Word> values, RandomBits& bits, const Watch& watch) const {
    for (Variable variable = 0; variable < problem_->variables; ++variable) {
      watch.poll_at(variable);
      if (is_late(variable)) outputs_->set(variable, values);
    }
    Word kept = Word::filled(true);
    for (const std::uint32_t index : clauses_) kept &= any_true(problem_->clauses[index], values);
    for (std::size_t i = 0; i < sums_.size() && kept.any(); ++i) {
      watch.poll_at(i);
      kept &= meeting(*sums_[i], values);
    }
    for (const Literal light : lighter_) {
      const double chance = (problem_->weight(light) / problem_->weight(~light)).to_double();
      const Word tossed = kept & truth(values, light);
      for (std::size_t lane = 0; lane < lane_count; ++lane) {
        if (tossed.get(lane)) kept.set(lane, bits.coin(chance));
      }
    }
    return kept;
  }

  /// The share of draws that would meet the sums if those were independent, from a batch that
  /// `pass` has completed.
  [[nodiscard, gnu::cold]] double share_if_independent(std::span<const Word> values) const {
    double share = 1;
    for (const Sum* sum : sums_) share *= (meeting(*sum, values).count() + 1.0) / (lane_count + 1);
    return share;
  }

  /// Moves checks that fail in a batch which `pass` has completed. False if none can be moved.
  [[gnu::noinline, gnu::cold]] bool improve(std::span<const Word> values, const Watch& watch) {
    std::vector<Array<Variable>> cones = failing_cones(values, watch);
    Array<std::uint32_t> inputs(problem_->variables);  // by the root of a part
    for (Variable variable = 0; variable < problem_->variables; ++variable)
      inputs[root_of(variable)] += outputs_->has(variable) ? 0U : 1U;
    std::vector<std::pair<std::size_t, std::size_t>> by_size;
    for (std::size_t i = 0; i < cones.size(); ++i) {
      const auto is_input = [&](Variable variable) { return !outputs_->has(variable); };
      by_size.emplace_back(std::ranges::count_if(cones[i], is_input), i);
    }
    std::sort(by_size.begin(), by_size.end());
    std::size_t most = most_inputs;
    bool has_moved = false;
    for (const auto& [size, index] : by_size) {
      if (size > most || !move(cones[index], with_room(size), inputs)) continue;
      most = std::min(most, with_room(size));
      has_moved = true;
    }
    if (has_moved) share_out(watch);
    return has_moved;
  }

 private:
  static constexpr double work_per_term = 8;
  // A part of the rest is at most about two integers of 64 bits, and a few times as many helpers.
  static constexpr std::size_t most_inputs = 144;
  static constexpr std::size_t most_in_cone = 512;

  // A check on one integer may also take in a choice beside it, but no further integer.
  static std::size_t with_room(std::size_t inputs) { return inputs + inputs / 4 + 4; }

  static Word meeting(const Sum& sum, std::span<const Word> values) {
    return lane_sums(sum.terms, values).within(sum.low, sum.high);
  }

  [[nodiscard]] bool is_late(Variable variable) const {
    return outputs_->has(variable) && has_moved_[variable] == 0;
  }

  Variable root_of(Variable variable) {
    while (roots_[variable] != variable) variable = roots_[variable] = roots_[roots_[variable]];
    return variable;
  }

  // A sum is in the rest if its variables have all moved, and into one part.
  void share_out(const Watch& watch) {
    const Problem& problem = *problem_;
    rest_ = {problem.variables, {}, problem.weights, {}};
    lighter_.clear();
    clauses_.clear();
    sums_.clear();
    for (Variable variable = 0; variable < problem.variables; ++variable) {
      if (!is_late(variable)) continue;
      const Literal plain = Literal::of(variable);
      const Literal heavy = problem.weight(plain) > problem.weight(~plain) ? plain : ~plain;
      rest_.clauses.add(std::span{&heavy, 1});
      if (problem.weight(~heavy) < problem.weight(heavy)) lighter_.push_back(~heavy);
    }
    for (std::uint32_t index = 0; index < problem.clauses.size(); ++index) {
      const std::span<const Literal> clause = problem.clauses[index];
      std::ranges::any_of(clause, [&](Literal each) { return is_late(each.variable()); })
          ? clauses_.push_back(index)
          : rest_.clauses.add(clause);
    }
    for (const Sum& sum : problem.sums) {
      const auto is_inside = [&](const Term& term) {
        const Variable variable = term.literal.variable();
        return has_moved_[variable] != 0 &&
               root_of(variable) == root_of(sum.terms[0].literal.variable());
      };
      std::ranges::all_of(sum.terms, is_inside) ? rest_.sums.push_back(sum) : sums_.push_back(&sum);
    }
    roots_ = connected_roots(rest_, watch);
  }

  // For each check that fails in some lane: its variables, and those that define them.
  [[nodiscard]] std::vector<Array<Variable>> failing_cones(std::span<const Word> values,
                                                           const Watch& watch) const {
    std::vector<Array<Variable>> cones;
    Array<std::size_t> seen_by(problem_->variables);
    Array<Variable> open;
    std::size_t checks = 0;
    const auto close = [&](const Word& failing) {
      watch.poll_at(checks++);
      Array<Variable> cone;
      for (std::size_t i = 0; failing.any() && i < open.size() && cone.size() <= most_in_cone;
           ++i) {
        const Variable variable = open[i];
        if (std::exchange(seen_by[variable], checks) == checks) continue;
        cone.push_back(variable);
        if (outputs_->has(variable)) outputs_->add_definers(variable, open);
      }
      if (!cone.empty() && cone.size() <= most_in_cone) cones.push_back(std::move(cone));
      open.clear();
    };
    for (const std::uint32_t index : clauses_) {
      for (const Literal literal : problem_->clauses[index]) open.push_back(literal.variable());
      close(~any_true(problem_->clauses[index], values));
    }
    for (const Sum* sum : sums_) {
      for (const Term& term : sum->terms) open.push_back(term.literal.variable());
      close(~meeting(*sum, values));
    }
    for (const Literal light : lighter_) {
      open.push_back(light.variable());
      close(truth(values, light));
    }
    return cones;
  }

  // Joins the parts that a cone meets, unless the largest would grow to over `room` inputs.
  bool move(std::span<const Variable> cone, std::size_t room, std::span<std::uint32_t> inputs) {
    Array<Variable> parts;
    for (const Variable variable : cone) parts.push_back(root_of(variable));
    std::sort(parts.begin(), parts.end());
    parts.truncate(
        static_cast<std::size_t>(std::unique(parts.begin(), parts.end()) - parts.begin()));
    std::uint32_t joined = 0;
    for (const Variable part : parts) {
      joined += inputs[part];
      room = std::max<std::size_t>(room, inputs[part]);
    }
    if (joined > std::min(room, most_inputs)) return false;
    for (const Variable part : parts) roots_[part] = parts[0];
    inputs[parts[0]] = joined;
    for (const Variable variable : cone) has_moved_[variable] = 1;
    return true;
  }

  const Problem* problem_;
  std::shared_ptr<const Outputs> outputs_;
  std::vector<std::uint8_t> has_moved_;  // by variable
  Problem rest_;
  std::vector<Variable> roots_;  // a forest over the parts of the rest
  // The checks.
  std::vector<std::uint32_t> clauses_;
  std::vector<const Sum*> sums_;
  std::vector<Literal> lighter_;  // of the outputs whose values weigh differently
};

}  // namespace lllsat::detail
