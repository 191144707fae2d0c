#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "lllsat/detail/text/line_sink.hpp"
#include "lllsat/formula/dnnf.hpp"
#include "lllsat/io/write_dimacs.hpp"

namespace lllsat {

/// docs/compile-a-circuit.md describes both.
enum class NnfFormat : std::uint8_t {
  c2d,  ///< the header `nnf`, and lines that start with L, A and O
  d4,   ///< nodes o, a, t and f, and arcs that carry literals
};

/// The settings of `write_nnf`.
struct NnfOptions {
  NnfFormat format = NnfFormat::c2d;  ///< see NnfFormat
  bool names = false;                 ///< write the formula's names, in comments
};

namespace detail {

/// A literal of the fork's first branch whose negation is in its second, or 0.
inline int decision_of(std::span<const std::uint32_t> fork) {
  const Branch first{fork.data()};
  const std::span<const std::uint32_t> others = Branch{first.end()}.literals;
  for (const std::uint32_t code : first.literals) {
    if (std::find(others.begin(), others.end(), code ^ 1U) != others.end())
      return Literal{code}.to_dimacs();
  }
  return 0;
}

/// Gives `emit(kind, label, children)` each line of c2d's format, for a circuit with a solution.
template <class Emit>
void emit_c2d_lines(const Dnnf& circuit, Emit emit) {
  constexpr std::uint64_t unmade = ~std::uint64_t{0};
  const auto variables = static_cast<std::size_t>(circuit.formula().variable_count());
  std::vector<std::uint64_t> leaves(3 * variables, unmade);  // literals, then free variables
  std::vector<std::uint64_t> lines;                          // by node
  std::uint64_t made = 0;
  const auto line = [&](char kind, int label, std::span<const std::uint64_t> children) {
    emit(kind, label, children);
    return made++;
  };
  const auto literal = [&](std::uint32_t code) {
    return leaves[code] != unmade ? leaves[code]
                                  : leaves[code] = line('L', Literal{code}.to_dimacs(), {});
  };
  const auto free = [&](Variable variable) {
    std::uint64_t& own = leaves[2 * variables + variable];
    if (own != unmade) return own;
    const std::array both{literal(2 * variable), literal(2 * variable + 1)};
    return own = line('O', Literal::of(variable).to_dimacs(), both);
  };
  std::vector<std::uint64_t> children;
  std::vector<std::uint64_t> sides;
  for (std::size_t node = 0; node < circuit.size(); ++node) {
    sides.clear();
    for_each_branch(circuit.nodes()[node], [&](const Branch& branch) {
      children.clear();
      for (const std::uint32_t code : branch.literals) children.push_back(literal(code));
      for (const Variable variable : branch.free) children.push_back(free(variable));
      for (const std::uint32_t child : branch.children) children.push_back(lines[child]);
      const bool is_alone = children.size() == 1 && node + 1 < circuit.size();
      sides.push_back(is_alone ? children[0] : line('A', 0, children));
    });
    const int decision = sides.size() == 2 ? decision_of(circuit.nodes()[node]) : 0;
    if (decision < 0) std::swap(sides[0], sides[1]);
    lines.push_back(sides.size() == 1 ? sides[0] : line('O', std::abs(decision), sides));
  }
}

inline void write_comments(const Dnnf& circuit, bool names, LineSink& out) {
  const Cnf& formula = circuit.formula();
  write_directives(formula, static_cast<std::size_t>(formula.variable_count()), out);
  if (names) out.names("c ", formula);
  for (std::size_t node = 0; node < circuit.size(); ++node) {
    if (is_fork(circuit.nodes()[node]) && decision_of(circuit.nodes()[node]) == 0)
      return out.line({"c deterministic"});
  }
}

inline void write_c2d(const Dnnf& circuit, bool names, LineSink& out) {
  std::uint64_t lines = circuit.size() == 0 ? 1 : 0;
  std::uint64_t edges = 0;
  emit_c2d_lines(circuit,
                 [&](char /*kind*/, int /*label*/, std::span<const std::uint64_t> children) {
                   ++lines;
                   edges += children.size();
                 });
  out.line({"nnf ", lines, " ", edges, " ", circuit.formula().variable_count()});
  write_comments(circuit, names, out);
  if (circuit.size() == 0) out.line({"O 0 0"});
  emit_c2d_lines(circuit, [&](char kind, int label, std::span<const std::uint64_t> children) {
    out << std::string_view{&kind, 1};
    if (kind != 'A') out.number(label);
    if (kind != 'L') out.number(children.size());
    for (const std::uint64_t child : children) out.number(child);
    out.line({});
  });
}

/// Node 1 is the root and node 2 a constant. The root's one arc comes last, so that a file which is
/// cut short is seen to be.
inline void write_d4(const Dnnf& circuit, bool names, LineSink& out) {
  std::uint64_t made = 0;
  const auto declare = [&](const char* kind) {
    out.line({kind, " ", ++made, " 0"});
    return made;
  };
  const auto arc = [&](std::uint64_t from, std::uint64_t to, std::span<const std::uint32_t> codes) {
    (out << std::to_string(from)).number(to);
    for (const std::uint32_t code : codes) out.number(Literal{code}.to_dimacs());
    out.line({" 0"});
  };
  declare("o");
  write_comments(circuit, names, out);
  const std::uint64_t leaf = declare(circuit.size() == 0 ? "f" : "t");
  std::vector<std::uint64_t> free(static_cast<std::size_t>(circuit.formula().variable_count()));
  std::vector<std::uint64_t> numbers;  // by node
  std::vector<std::uint64_t> targets;
  for (std::size_t node = 0; node < circuit.size(); ++node) {
    numbers.push_back(declare("o"));
    for_each_branch(circuit.nodes()[node], [&](const Branch& branch) {
      targets.clear();
      for (const Variable variable : branch.free) {
        if (free[variable] == 0) {
          free[variable] = declare("o");
          for (const std::uint32_t code : {2 * variable, 2 * variable + 1})
            arc(made, leaf, {&code, 1});
        }
        targets.push_back(free[variable]);
      }
      for (const std::uint32_t child : branch.children) targets.push_back(numbers[child]);
      if (targets.size() > 1) {
        declare("a");
        for (const std::uint64_t target : std::exchange(targets, {made})) arc(made, target, {});
      }
      arc(numbers.back(), targets.empty() ? leaf : targets[0], branch.literals);
    });
  }
  arc(1, numbers.empty() ? leaf : numbers.back(), {});
}

}  // namespace detail

/// Writes a circuit, which `read_dimacs` reads back. A projection, weights and a multiplier go into
/// comments after the first line, as in DIMACS.
inline void write_nnf(const Dnnf& circuit, const ByteSink& sink, const NnfOptions& options = {}) {
  detail::LineSink out{sink};
  (options.format == NnfFormat::c2d ? detail::write_c2d : detail::write_d4)(circuit, options.names,
                                                                            out);
  out.flush();
}

}  // namespace lllsat
