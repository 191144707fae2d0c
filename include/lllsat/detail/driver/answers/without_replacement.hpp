#pragma once

// Draws from a plan of circuits without replacement, one solution at a time.

#include <cstddef>
#include <cstdint>
#include <span>
#include <utility>
#include <vector>

#include "lllsat/detail/driver/answers/lane_writer.hpp"
#include "lllsat/detail/driver/answers/restriction.hpp"
#include "lllsat/detail/exact/listing/urn.hpp"

namespace lllsat::detail {

class WithoutReplacement {
 public:
  /// All arguments must outlive this. Some solution weighs above 0 under the restriction.
  WithoutReplacement(const Plan& plan, const Restriction& restriction, RandomBits bits,
                     const Watch& watch)
      : plan_(plan), held_(restriction.free), watch_(watch), urn_(std::move(bits)) {
    std::vector<WideFloat> room;
    for (std::size_t part = 0; part < plan.parts().size(); ++part) {
      const auto weights = restriction.apply(plan, part, plan.parts()[part].problem.weights, room);
      weighed_.push_back(
          {{weights.begin(), weights.end()}, plan.circuit(part)->values(weights, watch)});
    }
  }

  [[nodiscard]] bool empty() const { return urn_.empty(); }
  [[nodiscard]] double bytes() const { return urn_.bytes(); }

  /// Sets a solution that has not been drawn before.
  void draw(LaneWriter& writer) {
    watch_.poll();
    std::size_t next_held = 0;  // both lists are in increasing order
    for (const Variable variable : plan_.reduction.free_variables()) {
      const Literal literal = Literal::of(variable);
      const bool is_held = next_held < held_.size() && held_[next_held].variable() == variable;
      writer.set(is_held
                     ? held_[next_held++]
                     : Literal::of(variable, urn_.choose(plan_.reduction.free_weight(literal),
                                                         plan_.reduction.free_weight(~literal))));
    }
    for (std::size_t part = 0; part < weighed_.size(); ++part) draw_part(part, writer);
    urn_.remove_drawn();
  }

 private:
  struct Weighed {
    std::vector<WideFloat> weights;  // by literal code; empty if all are 1
    Array<WideFloat> values;         // by node
  };

  void draw_part(std::size_t index, LaneWriter& writer) {
    const Circuit& circuit = *plan_.circuit(index);
    const Part& part = plan_.parts()[index];
    const std::span<const WideFloat> weights = weighed_[index].weights;
    const auto weigh = [&](const Branch& branch) {
      return Circuit::weigh<WideFloat>(branch, weights, weighed_[index].values);
    };
    const auto weight = [&](Literal literal) {
      return weights.empty() ? WideFloat{1} : weights[literal.code];
    };
    pending_.assign(1, circuit.size() - 1);
    while (!pending_.empty()) {
      const std::span<const std::uint32_t> words = circuit.node(pending_.back());
      pending_.pop_back();
      const Branch first{words.data()};
      const bool is_second =
          is_fork(words) && urn_.choose(weigh(first), weigh(Branch{first.end()}));
      const Branch branch = is_second ? Branch{first.end()} : first;
      for (const std::uint32_t code : branch.literals) writer.set(part, {code});
      for (const Variable free : branch.free) {
        const Literal literal = Literal::of(free);
        writer.set(part, urn_.choose(weight(literal), weight(~literal)) ? ~literal : literal);
      }
      for (const std::uint32_t child : branch.children) pending_.push_back(child);
    }
  }

  const Plan& plan_;
  std::span<const Literal> held_;
  const Watch& watch_;
  Urn urn_;
  std::vector<Weighed> weighed_;  // by part
  Array<std::size_t> pending_;
};

}  // namespace lllsat::detail
