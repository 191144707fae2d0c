// A product configurator: what can be sold, what is likely to be, and why an order is impossible.

#include <iostream>
#include <lllsat/lllsat.hpp>

int main() {
  lllsat::Model model;
  const auto engine = model.choice("engine", {"petrol", "hybrid", "electric"});
  const auto seats = model.choice("seats", {2, 5, 7});
  const auto towbar = model.boolean("towbar");
  const auto sunroof = model.boolean("sunroof");
  const auto price = lllsat::lookup({20'000, 24'000, 31'000}, engine.index()) + 900 * seats +
                     600 * towbar + 1'100 * sunroof;
  model.require(implies(towbar, engine != "electric"), "an electric car cannot tow");
  model.require(implies(seats == 7, engine != "hybrid"), "a hybrid's battery takes the third row");
  model.require(price <= 36'000, "the budget");
  const auto total = lllsat::count(model);
  std::cout << total.value.to_double() << " cars can be built\n";

  model.weigh(seats == 5, 4);
  model.prefer(price <= 28'000, 1.5);
  const auto chances = lllsat::marginals(model);
  if (total.value != 23 || !chances.answered()) return 1;
  std::cout << probability_of(engine == "petrol", chances) << " of orders are for petrol\n";

  const auto order = lllsat::sample(model, {.assumptions = engine == "electric" && seats == 7});
  std::cout << order.reason << '\n';
  return order.reason.ends_with("the budget") ? 0 : 1;
}
