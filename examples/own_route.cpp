// A route of one's own, ahead of the library's. It knows one kind of part, a single clause, and
// leaves every other to the rest of the list.

#include <cmath>
#include <iostream>
#include <lllsat/lllsat.hpp>
#include <numbers>

namespace {

namespace routes = lllsat::routes;

class LoneClause {
 public:
  static constexpr routes::Info info{.name = "lone clause", .guarantee = lllsat::Guarantee::exact};

  explicit LoneClause(const routes::Task& task) : part_(task.formula()) {
    if (part_.clause_count() != 1 || !part_.weights().empty())
      throw routes::GaveUp{"the part is not one unweighted clause"};
  }

  /// The later routes wait for this one's first step.
  static routes::Budget budget() { return {.head_start = 1000}; }

  static routes::Standing advance(double /*work*/) { return {routes::Standing::State::ready}; }

  [[nodiscard]] routes::Estimate count(const routes::Task& /*task*/) const {
    const int width = part_.variable_count();
    return {.log_count = width * std::numbers::ln2 + std::log1p(-std::exp2(-width))};
  }

  [[nodiscard]] auto sampler(const routes::Task& /*task*/) const {
    return [this](lllsat::RandomBits& bits) {
      lllsat::Assignment drawn{static_cast<std::size_t>(part_.variable_count())};
      for (bool satisfied = false; !satisfied;) {
        for (const int literal : part_.clause(0)) {
          drawn.set(bits.coin(0.5) ? literal : -literal);
          satisfied = satisfied || drawn.value(literal);
        }
      }
      return drawn;
    };
  }

 private:
  lllsat::Cnf part_;
};

}  // namespace

int main() {
  using Routes = routes::List<LoneClause, routes::All>;
  const lllsat::Cnf formula{4, {{1, -2, 3}}};
  const auto total = lllsat::Counter<lllsat::DefaultRng, lllsat::Uniform, Routes>{formula}.count();
  const auto drawn = lllsat::Sampler<lllsat::DefaultRng, lllsat::Uniform, Routes>{formula}.draw(10);
  if (!total.answered() || !drawn.answered()) return 1;
  std::cout << total.value.to_double() << " solutions, by " << total.statistics.methods[0] << '\n';
  return drawn.statistics.methods == total.statistics.methods &&
                 total.statistics.methods[0] == LoneClause::info.name
             ? 0
             : 1;
}
