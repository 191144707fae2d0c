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

/// The weight of `node` in a Legendre coefficient of the polynomial through all the nodes, by
/// Simpson's rule on its Lagrange basis function. Degree 0 gives the integral.
inline double node_weight(std::size_t node, std::size_t degree) {
  constexpr int intervals = 1024;
  double sum = 0;
  for (int i = 0; i <= intervals; ++i) {
    const double s = static_cast<double>(i) / intervals;
    double value = i % intervals == 0 ? 1 : 2 + 2 * (i % 2);
    for (const double other : unit_nodes) {
      if (other != unit_nodes[node]) value *= (s - other) / (unit_nodes[node] - other);
    }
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
  double weight;               ///< in the integral
  std::array<double, 2> tail;  ///< in its panel's two highest coefficients, times the panel's width
};

/// From 1 down to 0. Each panel but the last covers three quarters of what is left.
inline std::vector<Node> quadrature(std::size_t panels) {
  std::vector<Node> nodes;
  double top = 1;
  for (std::size_t panel = 0; panel < panels; ++panel, top /= 4) {
    const double width = panel + 1 < panels ? 0.75 * top : top;
    for (std::size_t i = unit_nodes.size(); i-- > 0;) {
      nodes.push_back({top - width + width * unit_nodes[i],
                       panel,
                       width * node_weight(i, 0),
                       {width * node_weight(i, 5), width * node_weight(i, 6)}});
    }
  }
  return nodes;
}

}  // namespace lllsat::detail
