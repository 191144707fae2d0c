// lllsat._core, the private half of the Python module. The other half checks the arguments.

#include "calls.hpp"
#include "formula.hpp"
#include "model.hpp"

// NOLINTNEXTLINE(*-identifier-naming, *-use-internal-linkage): Python's names
PYBIND11_MODULE(_core, module) {
  binding::add_formula(module);
  binding::add_model(module);
  binding::add_calls(module);
}
