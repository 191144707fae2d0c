#pragma once

#include <cstddef>
#include <memory>

#include "lllsat/detail/driver/routing/runner.hpp"
#include "lllsat/route/route.hpp"

namespace lllsat {
namespace detail {

/// A list of routes, or another entry that knows how to add itself to a table.
template <class Entry>
concept AddsItself =
    requires(RouteTable& table) { Entry::template add_to<routes::Goal::count>(table); };

template <routes::Goal Goal, class Entry>
void add_entry(RouteTable& table) {
  static_assert(AddsItself<Entry> || routes::Route<Entry>,
                "lllsat: a route needs a static constexpr Info info, a constructor from a Task, "
                "Standing advance(double), and count(Task) or sampler(Task); and routes::All "
                "needs <lllsat/route/all.hpp>");
  if constexpr (AddsItself<Entry>) {
    Entry::template add_to<Goal>(table);
  } else if constexpr (routes::Route<Entry>) {
    constexpr bool counts = routes::Counts<Entry> || Entry::info.guarantee == Guarantee::none;
    if constexpr (routes::Compiles<Entry> ||
                  (Goal == routes::Goal::count ? counts : routes::Samples<Entry>)) {
      table.entries.push_back(
          {Entry::info, &RunnerOf<Entry, Goal>::start, routes::Compiles<Entry>, requires { Entry::takes_sums;
    }
    , false
  });
}
}  // namespace detail
}  // namespace lllsat

/// Made once, and never destroyed, so that plans can point into it at any time.
template <routes::Goal Goal, class Entry>
const RouteTable& table_of() {
  static const RouteTable* const table = [] {
    auto made = std::make_unique<RouteTable>();
    add_entry<Goal, Entry>(*made);
    return made.release();
  }();
  return *table;
}

}  // namespace detail

namespace routes {

/// Routes, or lists of them, in order of preference. Only what a list names is compiled.
template <class... Entries>
struct List {
  /// For the library, which reads a list through this.
  template <Goal Wanted>
  static void add_to([[maybe_unused]] detail::RouteTable& table) {
    (detail::add_entry<Wanted, Entries>(table), ...);
  }
};

/// Routes that run only when `Options::method` names them.
template <class... Entries>
struct OnRequest {
  /// For the library, which reads a list through this.
  template <Goal Wanted>
  static void add_to(detail::RouteTable& table) {
    std::size_t next = table.entries.size();
    List<Entries...>::template add_to<Wanted>(table);
    for (; next < table.entries.size(); ++next) table.entries[next].on_request = true;
  }
};

/// Every route of the library; <lllsat/route/all.hpp> defines it.
struct All;

}  // namespace routes
}  // namespace lllsat
