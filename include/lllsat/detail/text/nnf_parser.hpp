#pragma once

// Reads a d-DNNF in the format of c2d or of D4. Its comments are read as those of DIMACS, so it may
// have weights, a projection and names.

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <string_view>
#include <unordered_map>
#include <utility>
#include <vector>

#include "lllsat/detail/text/directives.hpp"
#include "lllsat/detail/text/nnf_graph.hpp"

namespace lllsat::detail {

class NnfParser {
 public:
  NnfParser(Scanner& scanner, const ReadOptions& options)
      : scanner_(scanner), options_(options), directives_(scanner, options), graph_(scanner) {}

  LLLSAT_COLD Cnf parse() && {
    seek();
    const bool is_c2d = scanner_.accept("nnf");
    const Input root = is_c2d ? read_c2d() : read_d4();
    StatedCircuit circuit = graph_.circuit(root, is_deterministic_);
    if (!circuit.is_deterministic) {
      scanner_.warn_at(0, {"some disjunction is no decision, so the circuit is solved anew; if it "
                           "is known to be deterministic, add the line 'c deterministic'"});
    }
    const int stated = is_c2d ? largest_ : options_.circuit_variables;
    Cnf formula{std::max(largest_, stated)};
    formula.keep_clauses_hard();
    state_circuit(formula, std::move(circuit));
    directives_.apply(formula);
    if ((is_c2d || stated != 0) && formula.variable_count() > stated) {
      scanner_.warn_at(0, {"the circuit is said to have ", stated, " variables, but variable ",
                           formula.variable_count(), " is used; all up to it count"});
    } else if (!is_c2d && stated == 0 && !formula.projection()) {
      scanner_.warn_at(0, {"D4's format does not say how many variables there are, so they end at ",
                           formula.variable_count(), " (circuit_variables, --circuit-variables)"});
    }
    return formula;
  }

 private:
  using Input = NnfGraph::Input;
  using Gate = NnfGraph::Gate;

  // Moves to the next line that is no comment.
  bool seek() {
    while (scanner_.seek()) {
      if (!scanner_.accept("c")) return true;
      if (scanner_.accept("deterministic")) {
        is_deterministic_ = is_deterministic_ || scanner_.peek().empty();
        scanner_.rest_of_line();
      } else {
        directives_.read_comment();
      }
    }
    return false;
  }

  std::string_view word(const char* expected) {
    const std::string_view text = scanner_.take();
    if (text.empty())
      scanner_.fail({"expected ", expected, ", but the line ends: is the file cut short?"});
    scanner_.charge(1);
    return text;
  }

  std::uint64_t number(const char* expected) {
    const std::string_view text = word(expected);
    if (!all_digits(text)) scanner_.fail({"expected ", expected, ", found ", quote(text)});
    return saturated(text);
  }

  int literal() {
    if (scanner_.peek().empty()) word("a literal");
    scanner_.charge(1);
    return directives_.literal("a literal");
  }

  void end_line() {
    if (!scanner_.peek().empty())
      scanner_.fail({"expected the end of the line, found ", quote(scanner_.peek())});
  }

  Input read_c2d() {
    const std::uint64_t declared = number("the number of nodes");
    number("the number of edges");  // which compilers count in different ways
    largest_ = literal();
    if (largest_ < 0) scanner_.fail({"the number of variables is negative"});
    end_line();
    std::vector<Input> nodes;
    std::vector<std::uint8_t> is_used;
    std::uint64_t last_line = 0;
    while (seek()) {
      last_line = scanner_.line();
      if (nodes.size() == declared)
        scanner_.fail({"the header declares only ", declared, " nodes"});
      nodes.push_back(read_c2d_node(nodes, is_used));
      is_used.push_back(0);
      end_line();
    }
    if (nodes.size() < declared || nodes.empty()) {
      scanner_.fail_at(0, {"the header declares ", declared, " nodes, but ", nodes.size(),
                           " were read: the file is cut short"});
    }
    // A last number that has lost digits leaves the node that it meant unused.
    if (scanner_.line() == last_line && std::count(is_used.begin(), is_used.end(), 0) > 1)
      scanner_.fail({"the line has no end, and some node is unused: is the file cut short?"});
    return nodes.back();
  }

  Input read_c2d_node(std::span<const Input> nodes, std::span<std::uint8_t> is_used) {
    const std::string_view kind = word("a node");
    if (kind == "L") {
      const int own = literal();
      if (own == 0 || std::abs(own) > largest_)
        scanner_.fail({"the header has the variables 1 to ", largest_, ", so not ", own});
      return NnfGraph::input_of(own);
    }
    if (kind != "A" && kind != "O") scanner_.fail({"expected L, A or O, found ", quote(kind)});
    const Gate gate = kind == "A" ? Gate::conjunction : Gate::disjunction;
    if (gate == Gate::disjunction) number("the variable of a decision, or 0");
    inputs_.clear();
    for (std::uint64_t left = number("the number of children"); left > 0; --left) {
      const std::uint64_t child = number("a child");
      if (child >= nodes.size()) {
        scanner_.fail({"node ", nodes.size(), " has the child ", child,
                       ", which does not come before it: the circuit is cyclic or out of order"});
      }
      is_used[child] = 1;
      inputs_.push_back(nodes[child]);
    }
    return graph_.add(gate, inputs_, scanner_.line());
  }

  // A node of D4's. Its arcs may come in any order, and each carries literals.
  struct Node {
    char kind;
    std::uint64_t line;
    std::vector<std::uint32_t> arcs{};
    std::size_t next_arc = 0;
    bool is_entered = false;
    Input made = ~0U;
  };
  struct Arc {
    std::uint32_t target;
    std::uint64_t line;
  };

  std::uint32_t declared_node() {
    const std::uint64_t name = number("a node");
    const auto found = places_.find(name);
    if (found == places_.end()) scanner_.fail({"node ", name, " has not been declared"});
    return found->second;
  }

  Input read_d4() {
    for (; seek(); end_line()) {
      scanner_.charge(Scanner::directive_cost / 2);
      if (const std::string_view kind = scanner_.peek(); !is_digit(kind[0])) {
        if (kind.size() != 1 || kind.find_first_of("oatf") != 0)
          scanner_.fail({"expected o, a, t, f or an arc, found ", quote(kind)});
        nodes_.push_back({scanner_.take()[0], scanner_.line()});
        if (!places_.emplace(number("the node's number"), nodes_.size() - 1).second)
          scanner_.fail({"the node is declared twice"});
        if (number("a closing 0") != 0) scanner_.fail({"expected a closing 0"});
        continue;
      }
      Node& source = nodes_[declared_node()];
      if (source.kind == 't' || source.kind == 'f') scanner_.fail({"a constant has no arcs"});
      source.arcs.push_back(static_cast<std::uint32_t>(arcs_.size()));
      arcs_.push_back({declared_node(), scanner_.line()});
      for (int own = literal(); own != 0; own = literal()) {
        largest_ = std::max(largest_, std::abs(own));
        labels_.push(NnfGraph::input_of(own));
      }
      labels_.close();
    }
    const Input root = make_gates(places_.contains(1) ? places_[1] : 0);
    for (const Node& node : nodes_) {
      if ((node.kind == 'o' || node.kind == 'a') && (!node.is_entered || node.arcs.empty())) {
        scanner_.fail_at(node.line,
                         {"this node has no ", node.is_entered ? "arcs" : "path from the root",
                          ": is the file cut short?"});
      }
    }
    return root;
  }

  // Children first, with a stack of its own.
  Input make_gates(std::uint32_t root) {
    for (std::vector<std::uint32_t> path{root}; !path.empty();) {
      Node& node = nodes_[path.back()];
      node.is_entered = true;
      if (node.next_arc < node.arcs.size()) {
        const Arc& arc = arcs_[node.arcs[node.next_arc++]];
        if (nodes_[arc.target].made != ~0U) continue;
        if (nodes_[arc.target].is_entered)
          scanner_.fail_at(arc.line, {"this arc makes the circuit cyclic"});
        path.push_back(arc.target);
        continue;
      }
      for (std::uint32_t& arc : node.arcs) {
        inputs_.assign(labels_[arc].begin(), labels_[arc].end());
        inputs_.push_back(nodes_[arcs_[arc].target].made);
        arc = graph_.add(Gate::conjunction, inputs_, arcs_[arc].line);
      }
      const bool is_conjunction = node.kind == 'a' || node.kind == 't';
      node.made =
          graph_.add(is_conjunction ? Gate::conjunction : Gate::disjunction, node.arcs, node.line);
      path.pop_back();
    }
    return nodes_[root].made;
  }

  Scanner& scanner_;
  const ReadOptions& options_;
  Directives directives_;
  NnfGraph graph_;
  std::vector<Input> inputs_;
  int largest_ = 0;
  bool is_deterministic_ = false;  // whether a comment says so
  std::unordered_map<std::uint64_t, std::uint32_t> places_;
  std::vector<Node> nodes_;
  std::vector<Arc> arcs_;
  FlatLists<Input> labels_;  // by arc
};

}  // namespace lllsat::detail
