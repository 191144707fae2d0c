#pragma once

// What can still be said when a race ends with open parts: what each route tried, and bounds.

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <span>
#include <string>
#include <string_view>

#include "lllsat/detail/driver/race/plan.hpp"
#include "lllsat/detail/driver/race/race.hpp"
#include "lllsat/detail/support/text.hpp"

namespace lllsat::detail {

inline std::string_view name_for(const routes::Info& route, routes::Goal goal) {
  return goal == routes::Goal::count && !route.counter_name.empty() ? route.counter_name
                                                                    : route.name;
}

/// How far a route came, or why it could not start. Empty if there is nothing to say.
[[gnu::cold]] inline std::string fate_of(const RouteEntry& entry, const Race& race,
                                         const std::vector<Part>& parts) {
  for (const auto& racer : race.racers()) {
    if (&racer->entry != &entry || racer->state == Racer::State::retired) continue;
    if (racer->state == Racer::State::won) return "it passed its pilot, but had no answer yet";
    if (!race.is_on_open_parts(*racer)) continue;
    if (racer->state == Racer::State::failed) return racer->failure.reason;
    const double seconds =
        std::ceil(1000 * std::max(racer->standing.spent, racer->granted) / work_per_second) / 1000;
    return text({"it did not finish in ", seconds, " s of work"});
  }
  for (std::size_t part = 0; part < parts.size(); ++part) {
    if (!race.is_open(part) || takes(entry.info, parts[part])) continue;
    return parts[part].problem.hidden.empty() || entry.info.takes_projection
               ? "it cannot take negative weights"
               : "it cannot take a projection that is not shown to determine the other variables";
  }
  return {};
}

/// Each route's fate, under its name if there are several. Neighbours with one fate share it.
[[gnu::noinline, gnu::cold]] inline std::string what_was_tried(
    std::span<const RouteEntry* const> entries, const Race& race, const std::vector<Part>& parts,
    routes::Goal goal) {
  std::string all;
  std::string last;
  std::size_t told = 0;
  for (const RouteEntry* entry : entries) {
    const std::string fate = fate_of(*entry, race, parts);
    if (fate.empty()) continue;
    if (told++ > 0) all += fate == last ? ", " : text({": ", last, "; "});
    all += name_for(entry->info, goal);
    last = fate;
  }
  return told == 0 || entries.size() == 1 ? last : text({all, ": ", last});
}

/// The least effort at which some route expects to get further, or 0.
[[gnu::cold]] inline double effort_to_ask_for(const Race& race) {
  double least = 0;
  for (const auto& racer : race.racers()) {
    const double wanted = race.effort_wanted(*racer);
    if (wanted > 0 && (least == 0 || wanted < least)) least = wanted;
  }
  return least >= 1 ? std::ceil(least) : least;
}

/// ln of the total size of the weights of all assignments to the shown variables.
[[gnu::noinline, gnu::cold]] inline double log_of_everything(const Problem& problem) {
  const auto size = [&](Literal literal) {
    const WideFloat weight = problem.weight(literal);
    return weight.is_negative() ? -weight : weight;
  };
  WideFloat total{1};
  for (Variable variable = 0; variable < problem.variables; ++variable) {
    if (problem.is_hidden(variable)) continue;
    total *= size(Literal::of(variable)) + size(Literal::of(variable, true));
  }
  return std::max(total.log(), log_of_zero);
}

inline LogInterval interval_of(const Bounds& bounds) {
  return {bounds.lower(), bounds.upper(), bounds.lower_is_certain()};
}

inline void tighten(LogInterval& bounds, const LogInterval& other) {
  if (other.lower > bounds.lower) bounds = {other.lower, bounds.upper, other.lower_is_certain};
  bounds.upper = std::min(bounds.upper, other.upper);
}

inline LogInterval product_of(const LogInterval& a, const LogInterval& b) {
  return {std::max(a.lower + b.lower, log_of_zero), std::min(a.upper + b.upper, -log_of_zero),
          a.lower_is_certain && b.lower_is_certain};
}

/// The best that the routes have offered on just the parts of `bundle`, together or one by one.
[[gnu::cold]] inline LogInterval bounds_on(const Bundle& bundle, const Race& race) {
  const auto offered = [&](std::span<const std::uint32_t> parts) {
    LogInterval best;
    for (const auto& racer : race.racers()) {
      if (racer->bundle->has_parts(parts)) tighten(best, interval_of(racer->bounds));
    }
    return best;
  };
  LogInterval sum{0, 0};
  for (const std::uint32_t& part : bundle.parts) sum = product_of(sum, offered({&part, 1}));
  tighten(sum, offered(bundle.parts));
  return sum;
}

/// `sum` with the bounds of `each` part added, but for those that it holds already, in increasing
/// order. No bounds at all if one of those is solved, which would then count twice.
[[gnu::cold]] inline LogInterval add_other_parts(LogInterval sum,
                                                 std::span<const std::uint32_t> held,
                                                 std::span<const LogInterval> each,
                                                 const Plan& plan) {
  for (std::size_t part = 0; part < each.size(); ++part) {
    if (!held.empty() && held.front() == part) {
      if (plan.solved(part) != nullptr) return {};
      held = held.subspan(1);
      continue;
    }
    sum = product_of(sum, each[part]);
  }
  return sum;
}

/// The best bounds on the parts that are not solved, from what the racers of two races have
/// offered.
[[gnu::noinline, gnu::cold]] inline LogInterval best_bounds(const Plan& plan, const Race& first,
                                                            const Race& second) {
  Array<LogInterval> each(plan.parts().size());
  for (std::size_t part = 0; part < each.size(); ++part) {
    each[part] = plan.solved(part) != nullptr
                     ? LogInterval{0, 0}
                     : LogInterval{.upper = log_of_everything(plan.parts()[part].as_stated())};
  }
  Array<const Racer*> pooled;
  for (const Race* race : {&first, &second}) {
    for (const auto& racer : race->racers()) {
      const std::uint32_t part = racer->bundle->parts[0];
      if (racer->bundle->parts.size() > 1) {
        pooled.push_back(racer.get());
      } else if (plan.solved(part) == nullptr) {
        tighten(each[part], interval_of(racer->bounds));
      }
    }
  }
  LogInterval best = add_other_parts({0, 0}, {}, each, plan);
  for (const Racer* racer : pooled)
    tighten(best, add_other_parts(interval_of(racer->bounds), racer->bundle->parts, each, plan));
  return best;
}

}  // namespace lllsat::detail
