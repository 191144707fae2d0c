#pragma once

// Seven-point rules on panels of [0, 1], with the means to tell when they are not enough.

#include <array>
#include <cstddef>
#include <utility>
#include <vector>

namespace lllsat::detail {

/// The Gauss-Legendre nodes, rounded so that their coins take few random words.
inline constexpr std::array<double, 7> unit_nodes{3 / 128.0, 1 / 8.0, 19 / 64.0,  1 / 2.0,
                                                  45 / 64.0, 7 / 8.0, 125 / 128.0};

/// The last panel has one more node here, which takes no part in the integral. A pole near 0 hardly
/// bends the polynomial through the others, but leaves it far from the value at this one.
inline constexpr double unit_sentinel = 1 / 256.0;
/// About the most of that distance that the integral can be off by, six times over.
inline constexpr double sentinel_scale = 1.0 / 8;

/// The polynomial that is 1 at `node` and 0 at the others.
inline double lagrange_basis(std::size_t node, double s) {
  double value = 1;
  for (const double other : unit_nodes) {
    if (other != unit_nodes[node]) value *= (s - other) / (unit_nodes[node] - other);
  }
  return value;
}

/// The weight of `node` in a Legendre coefficient of the polynomial through all the nodes, by
/// Simpson's rule on its Lagrange basis function. Degree 0 gives the integral.
inline double node_weight(std::size_t node, std::size_t degree) {
  constexpr int intervals = 1024;
  double sum = 0;
  for (int i = 0; i <= intervals; ++i) {
    const double s = static_cast<double>(i) / intervals;
    const double value = (i % intervals == 0 ? 1 : 2 + 2 * (i % 2)) * lagrange_basis(node, s);
    double legendre = 1;
    double before = 0;
    for (std::size_t order = 0; order < degree; ++order) {
      const auto n = static_cast<double>(order);
      before =
          std::exchange(legendre, ((2 * n + 1) * (2 * s - 1) * legendre - n * before) / (n + 1));
    }
    sum += value * legendre;
  }
  return sum / (3 * intervals) * static_cast<double>(2 * degree + 1);
}

struct Node {
  double position;
  std::size_t panel;
  double weight;  ///< in the integral
  /// In its panel's two highest coefficients and in the sentinel's distance, times the panel's
  /// width.
  std::array<double, 3> tail;
};

/// The nodes of the panels between `edges`, which go from 1 down to 0, in the same order.
inline std::vector<Node> quadrature(const std::vector<double>& edges) {
  std::vector<Node> nodes;
  for (std::size_t panel = 0; panel + 1 < edges.size(); ++panel) {
    const double width = edges[panel] - edges[panel + 1];
    const double scale = panel + 2 == edges.size() ? width * sentinel_scale : 0;
    for (std::size_t i = unit_nodes.size(); i-- > 0;) {
      nodes.push_back({edges[panel + 1] + width * unit_nodes[i],
                       panel,
                       width * node_weight(i, 0),
                       {width * node_weight(i, 5), width * node_weight(i, 6),
                        -scale * lagrange_basis(i, unit_sentinel)}});
    }
    if (scale > 0) nodes.push_back({width * unit_sentinel, panel, 0, {0, 0, scale}});
  }
  return nodes;
}

/// Cuts a panel in two, off centre towards 0, where the integrand bends most.
inline void split_panel(std::vector<double>& edges, std::size_t panel) {
  const double cut = edges[panel + 1] +
                     (edges[panel] - edges[panel + 1]) * (panel + 2 == edges.size() ? 0.25 : 0.375);
  edges.insert(edges.begin() + static_cast<std::ptrdiff_t>(panel) + 1, cut);
}

}  // namespace lllsat::detail
