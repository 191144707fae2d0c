#pragma once

// lllsat: samples and counts the solutions of CNF formulas. This header brings in all of it but the
// optional <lllsat/gmp.hpp> and <lllsat/mpi.hpp>.

// <windows.h> may have made macros of these.
#pragma push_macro("max")
#pragma push_macro("min")
#pragma push_macro("small")
#undef max
#undef min
#undef small

// IWYU pragma: begin_exports
#include "lllsat/annealing/annealing_counter.hpp"
#include "lllsat/annealing/paper_counter.hpp"
#include "lllsat/call/compile.hpp"
#include "lllsat/call/count.hpp"
#include "lllsat/call/count_complex.hpp"
#include "lllsat/call/enumerate.hpp"
#include "lllsat/call/enumerate_best.hpp"
#include "lllsat/call/enumerate_partial.hpp"
#include "lllsat/call/inspect.hpp"
#include "lllsat/call/marginals.hpp"
#include "lllsat/call/on_models.hpp"
#include "lllsat/call/sample.hpp"
#include "lllsat/chain/marked_chain.hpp"
#include "lllsat/chain/paper_sampler.hpp"
#include "lllsat/component/sample.hpp"
#include "lllsat/compose.hpp"
#include "lllsat/formula/cnf.hpp"
#include "lllsat/formula/generate.hpp"
#include "lllsat/formula/regime.hpp"
#include "lllsat/io/dimacs.hpp"
#include "lllsat/io/packed.hpp"
#include "lllsat/io/sample_writer.hpp"
#include "lllsat/io/text_lines.hpp"
#include "lllsat/io/write_dimacs.hpp"
#include "lllsat/io/write_nnf.hpp"
#include "lllsat/io/write_opb.hpp"
#include "lllsat/io/write_uai.hpp"
#include "lllsat/marking/fitted_marking.hpp"
#include "lllsat/marking/marking.hpp"
// IWYU pragma: end_exports

#pragma pop_macro("small")
#pragma pop_macro("min")
#pragma pop_macro("max")
