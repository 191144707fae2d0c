#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace lllsat {

/// How a call ended.
enum class Status : std::uint8_t {
  answered,
  unsatisfiable,  ///< proved: the count is 0 and there is nothing to sample
  unknown,        ///< no guarantee was earned within the limits; see the reason
  cancelled,      ///< the stop token was triggered
};

/// From weakest to strongest. docs/trust-an-answer.md gives the argument behind each.
enum class Guarantee : std::uint8_t { none, empirical, proven, exact };

/// Its name, as spelt above.
constexpr std::string_view to_string(Status status) {
  switch (status) {
    case Status::answered:
      return "answered";
    case Status::unsatisfiable:
      return "unsatisfiable";
    case Status::cancelled:
      return "cancelled";
    default:
      return "unknown";
  }
}

/// Its name, as spelt above.
constexpr std::string_view to_string(Guarantee guarantee) {
  switch (guarantee) {
    case Guarantee::empirical:
      return "empirical";
    case Guarantee::proven:
      return "proven";
    case Guarantee::exact:
      return "exact";
    default:
      return "none";
  }
}

/// What a call did. A figure that its methods do not produce stays 0.
struct Statistics {
  double seconds = 0;                  ///< of wall-clock time
  std::vector<std::string> methods{};  ///< those that produced the answer
  std::uint64_t parts = 0;             ///< independent parts after simplification
  std::uint64_t circuit_nodes = 0;     ///< of the exactly compiled parts
  std::uint64_t sweeps = 0;            ///< length of one chain run, in passes over the variables
  std::uint64_t runs = 0;              ///< annealing runs or samples behind an estimate
  std::uint64_t marked = 0;            ///< marked variables of the marked chain
  std::uint64_t give_ups = 0;          ///< calls of Sample that hit a cap
  double r_hat = 0;                    ///< largest split R-hat in the convergence checks
  double effective_size = 0;           ///< smallest effective sample size in the checks
};

/// What every result carries.
struct Outcome {
  Status status = Status::unknown;        ///< how the call ended
  Guarantee guarantee = Guarantee::none;  ///< `none` when unknown or cancelled
  std::string reason{};                   ///< when not answered: why, and what to try
  Statistics statistics{};                ///< what it did

  /// Whether the status is `answered`.
  [[nodiscard]] bool answered() const { return status == Status::answered; }
};

}  // namespace lllsat
