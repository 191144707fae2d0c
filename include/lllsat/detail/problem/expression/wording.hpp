#pragma once

// An expression's node with its text, by which a conflict or an error can name it.

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "lllsat/detail/problem/expression/node.hpp"

namespace lllsat::detail {

/// How tightly an operator binds, as in C++. The bit operators always get brackets.
enum class Binding : std::uint8_t { bits, either, both, comparison, sum, product, atom };

struct Worded {
  NodeRef node;
  std::string text;
  Binding binding = Binding::atom;

  [[nodiscard]] std::string within(Binding outer) const {
    return binding < outer ? detail::text({"(", text, ")"}) : text;
  }
};

[[gnu::noinline]] inline Worded worded(NodeRef node, std::string words,
                                       Binding binding = Binding::atom) {
  constexpr std::size_t longest = 120;  // it is copied with every operation
  if (words.size() > longest) {
    const auto boundary = [&](std::size_t at) {
      while (at > 0 && (static_cast<unsigned char>(words[at]) & 0xC0U) == 0x80U) --at;  // of UTF-8
      return at;
    };
    words = text({words.substr(0, boundary(longest / 2)), " ... ",
                  words.substr(boundary(words.size() - longest / 3))});
  }
  return {std::move(node), std::move(words), binding};
}

[[gnu::noinline]] inline Worded number(const BigInt& value) {
  return worded(constant_node(value), value.to_string());
}

[[gnu::noinline]] inline Worded infix(NodeRef node, const Worded& x, std::string_view symbol,
                                      const Worded& y, Binding binding) {
  const Binding inner = binding == Binding::bits ? Binding::atom : binding;
  const bool chains = binding != Binding::comparison;
  const auto tighter =
      inner == Binding::atom ? inner : static_cast<Binding>(static_cast<int>(inner) + 1);
  return worded(std::move(node),
                text({x.within(chains ? inner : tighter), " ", symbol, " ", y.within(tighter)}),
                binding);
}

[[gnu::noinline]] inline Worded prefix(NodeRef node, std::string_view symbol, const Worded& x) {
  return worded(std::move(node), text({symbol, x.within(Binding::atom)}));
}

[[gnu::noinline]] inline Worded called(NodeRef node, std::string_view name,
                                       const std::vector<Worded>& arguments) {
  std::string words{name};
  words += '(';
  for (const Worded& each : arguments)
    (words += &each == arguments.data() ? "" : ", ") += each.text;
  return worded(std::move(node), words + ')');
}

}  // namespace lllsat::detail
