#pragma once

// The library's own list of routes. A new route is one header and one entry here.

#include "lllsat/detail/support/entry_point.hpp"
#include "lllsat/route/list.hpp"

#if defined(LLLSAT_HAS_BODIES)
#include "lllsat/route/annealing_bound.hpp"
#include "lllsat/route/bounding_chain.hpp"
#include "lllsat/route/bracketing.hpp"
#include "lllsat/route/choices.hpp"
#include "lllsat/route/dives.hpp"
#include "lllsat/route/exact_annealing.hpp"
#include "lllsat/route/exact_search.hpp"
#include "lllsat/route/frontier_sweep.hpp"
#include "lllsat/route/glauber_chains.hpp"
#include "lllsat/route/hashing.hpp"
#include "lllsat/route/line_filling.hpp"
#include "lllsat/route/local_lemma.hpp"
#include "lllsat/route/marked_chains.hpp"
#include "lllsat/route/marked_hubs.hpp"
#include "lllsat/route/paper_constants.hpp"
#include "lllsat/route/projection.hpp"
#include "lllsat/route/rejection.hpp"
#include "lllsat/route/relaxation.hpp"
#include "lllsat/route/reveal_and_heal.hpp"
#include "lllsat/route/sample_by_search.hpp"
#include "lllsat/route/simplification.hpp"
#include "lllsat/route/slow_rejection.hpp"
#include "lllsat/route/tempering.hpp"
#include "lllsat/route/tilting.hpp"
#include "lllsat/route/variable_elimination.hpp"

namespace lllsat::detail {

/// For what is left of a formula once its long sums are dropped: the routes that answer soon or not
/// at all. The sweep takes the short sums that stay, such as an integer's range.
using RoutesWithoutSums =
    routes::List<routes::Simplification, routes::FrontierSweep, routes::Rejection,
                 routes::ExactSearch, routes::BoundingChain, routes::ExactAnnealing,
                 routes::GlauberChains>;

/// The routes for sums come first, since the others need those as clauses. Then come the stronger
/// guarantees, and among equals the cheaper test.
// clang-format off
using OwnRoutes = routes::List<
    routes::Simplification,
    routes::VariableElimination,
    routes::FrontierSweep,
    routes::Tilting<RoutesWithoutSums>,
    routes::LineFilling,
    routes::Rejection,
    routes::Projection,
    routes::ExactSearch,
    routes::Bracketing,
    routes::BoundingChain,
    routes::SlowRejection,
    routes::LocalLemma,
    routes::RevealAndHeal,
    routes::ExactAnnealing,
    routes::Hashing<>,
    routes::GlauberChains,
    routes::OnRequest<routes::MarkedChains<routes::FittedMarker, routes::SampleBySearch>>,
    routes::Choices,
    routes::MarkedHubs,
    routes::Tempering,
    routes::OnRequest<routes::PaperConstants>,
    routes::Relaxation,
    routes::Dives,
    routes::AnnealingBound>;
// clang-format on

}  // namespace lllsat::detail
#endif

namespace lllsat {
namespace detail {

LLLSAT_ENTRY void add_own_samplers(RouteTable& table)
    LLLSAT_BODY({ OwnRoutes::add_to<routes::Goal::samples>(table); });

LLLSAT_ENTRY void add_own_counters(RouteTable& table)
    LLLSAT_BODY({ OwnRoutes::add_to<routes::Goal::count>(table); });

}  // namespace detail

/// Every route of the library.
struct routes::All {
  /// For the library, which reads a list through this.
  template <Goal Wanted>
  static void add_to(detail::RouteTable& table) {
    if constexpr (Wanted == Goal::samples) {
      add_own_samplers(table);
    } else {
      add_own_counters(table);
    }
  }
};

}  // namespace lllsat
