#pragma once

// Shares exact search among the parts that are still open. A search that runs out of work is kept,
// so a later round goes on from where it stopped.

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <utility>
#include <vector>

#include "lllsat/plan/shape.hpp"
#include "lllsat/search/compiler.hpp"
#include "lllsat/simplify/reduction.hpp"
#include "lllsat/solver/solver.hpp"
#include "lllsat/work/context.hpp"

namespace lllsat::detail {

class PartSearch {
 public:
  /// Finished parts are stored in `circuits`, by their number.
  PartSearch(const std::vector<Part>& parts, std::vector<std::unique_ptr<Circuit>>& circuits,
             const Context& context)
      : parts_(parts), circuits_(circuits), context_(context) {}

  void add(std::size_t part, const Shape& shape) {
    open_.push_back({part, shape, nullptr});
    literals_ += shape.literals;
  }

  [[nodiscard]] std::vector<const Part*> open() const {
    std::vector<const Part*> list;
    list.reserve(open_.size());
    for (const Open& entry : open_) list.push_back(&parts_[entry.part]);
    return list;
  }
  [[nodiscard]] bool unsatisfiable() const { return unsatisfiable_; }
  [[nodiscard]] bool ran_out_of_memory() const { return ran_out_of_memory_; }

  /// Gives each open part its share of so many `seconds`, and closes those that finish.
  void run(double (Shape::*seconds)() const) {
    for (Open& entry : open_) {
      if (entry.out_of_memory || unsatisfiable_) continue;
      const Part& part = parts_[entry.part];
      if (!entry.compiler) {
        const double memory = static_cast<double>(context_.memory_limit) * share(entry);
        entry.compiler = std::make_unique<Compiler>(part.problem, as_work(memory), context_.watch);
      }
      compile(entry, as_work(part.small ? context_.budget(40) + 1e4 * part.problem.variables
                                        : context_.budget((entry.shape.*seconds)()) * share(entry) +
                                              entry.shape.linear_work()));
    }
    std::erase_if(open_, [&](const Open& entry) { return circuits_[entry.part] != nullptr; });
    literals_ = 0;
    for (const Open& entry : open_) literals_ += entry.shape.literals;
  }

  /// A solver may prove a part unsatisfiable. If it cannot even find a solution, search is
  /// hopeless.
  bool may_have_solutions() {
    if (64 * literals_ > static_cast<double>(context_.memory_limit)) return false;
    bool all = true;
    for (const Open& entry : open_) {
      context_.watch.report("solving");
      Solver solver{parts_[entry.part].problem, context_.watch};
      const Verdict verdict = solver.solve({}, as_work(context_.budget(8) * share(entry)));
      unsatisfiable_ = verdict == Verdict::unsatisfiable;
      if (unsatisfiable_) return false;
      all = all && verdict == Verdict::satisfiable;
    }
    return all;
  }

 private:
  struct Open {
    std::size_t part;
    Shape shape;
    std::unique_ptr<Compiler> compiler;
    bool out_of_memory = false;
  };

  // By size, but never less than an equal share.
  [[nodiscard]] double share(const Open& entry) const {
    return std::max(entry.shape.literals / std::max(literals_, 1.0),
                    1 / static_cast<double>(open_.size()));
  }

  void compile(Open& entry, std::uint64_t work) {
    constexpr std::uint64_t slice = 10'000'000;
    Compilation state = Compilation::out_of_work;
    for (std::uint64_t done = 0; done < work && state == Compilation::out_of_work; done += slice) {
      context_.watch.report("exact search", done / slice, work / slice + 1);
      state = entry.compiler->run(std::min(slice, work - done));
    }
    entry.out_of_memory = state == Compilation::out_of_memory;
    ran_out_of_memory_ = ran_out_of_memory_ || entry.out_of_memory;
    if (state != Compilation::finished) return;
    const auto& circuit = circuits_[entry.part] = std::make_unique<Circuit>(entry.compiler->take());
    entry.compiler.reset();
    unsatisfiable_ = circuit->unsatisfiable();
    context_.statistics.circuit_nodes += circuit->size();
    context_.note_method("circuit");
  }

  const std::vector<Part>& parts_;
  std::vector<std::unique_ptr<Circuit>>& circuits_;
  const Context& context_;
  std::vector<Open> open_;
  double literals_ = 0;  // in the open parts
  bool unsatisfiable_ = false;
  bool ran_out_of_memory_ = false;
};

}  // namespace lllsat::detail
