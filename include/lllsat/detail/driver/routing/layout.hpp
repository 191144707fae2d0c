#pragma once

#include <memory>
#include <mutex>

#include "lllsat/detail/chains/sliced/make_rows.hpp"
#include "lllsat/route/task.hpp"

namespace lllsat::detail {

/// The task's part laid out for sweeps. The routes on one part share it.
[[gnu::noinline]] inline std::shared_ptr<const Rows> rows_of(const routes::Task& task) {
  task.context().watch.report("laying out the chains");
  Bundle& bundle = task.terms().bundle;
  const std::lock_guard lock{bundle.mutex};
  if (!bundle.rows) bundle.rows = std::make_shared<Rows>(make_rows(task.problem(), task.context()));
  return bundle.rows;
}

}  // namespace lllsat::detail
