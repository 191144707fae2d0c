// Bridge deals in which North can open one no-trump: 15 to 17 points, and no short or long suit.

#include <array>
#include <cstddef>
#include <iostream>
#include <lllsat/lllsat.hpp>
#include <string>
#include <vector>

int main() {
  const std::string ranks = "AKQJT98765432";
  lllsat::Model model;
  std::vector<lllsat::IntExpr> holder;  // of each card: 0 is North
  std::array<lllsat::IntExpr, 4> hand_size;
  lllsat::IntExpr points;
  for (const char suit : std::string{"SHDC"}) {
    lllsat::IntExpr length;
    for (std::size_t rank = 0; rank < ranks.size(); ++rank) {
      const auto card = holder.emplace_back(model.integer({suit, ranks[rank]}, 0, 3));
      for (std::size_t seat = 0; seat < 4; ++seat) hand_size.at(seat) += card == seat;
      length += card == 0;
      if (rank < 4) points += (4 - rank) * (card == 0);
    }
    model.require(in_range(length, 2, 5));
  }
  for (const auto& size : hand_size) model.require(size == 13);
  model.require(in_range(points, 15, 17));

  const auto drawn = lllsat::sample(model, {.samples = 100});
  if (!drawn.answered()) return 1;
  const auto deal = drawn.samples[0];
  for (const auto& card : holder) {
    if (value_of(card, deal) == 0) std::cout << card.text() << ' ';
  }
  std::cout << "has " << value_of(points, deal) << " points (" << to_string(drawn.guarantee)
            << ")\n";
  return value_of(hand_size[0], deal) == 13 && value_of(points, deal) >= 15 ? 0 : 1;
}
