#!/usr/bin/env bash
# Usage: misuse.sh COMPILER [CASES]. A wrong policy type or a misused expression must fail with one
# error, which starts "lllsat:". With CASES, only so many are tried.
set -euo pipefail
compiler=$1
left=${2:-100}
include=$(dirname "$0")/../../include

# Usage: refused HEADER STATEMENTS
refused() {
  ((left-- > 0)) || return 0
  local program="#include <lllsat/$1>
int main() { $2 }"
  if output=$(LC_ALL=C "$compiler" -std=c++20 -fsyntax-only -DLLLSAT_SEPARATE -I"$include" -x c++ - <<<"$program" 2>&1); then
    echo "$2 compiled" >&2
    exit 1
  fi
  errors=$(grep 'error: ' <<<"$output")
  if [[ $(wc -l <<<"$errors") != 1 || $errors != *'static assertion failed'*': lllsat: '* ]]; then
    printf '%s did not fail with one plain message:\n%s\n' "$2" "$output" >&2
    exit 1
  fi
}

for type in 'lllsat::Sampler<int>' 'lllsat::Counter<lllsat::DefaultRng, int>' \
  'lllsat::Counter<lllsat::DefaultRng, lllsat::Uniform, lllsat::routes::List<int>>' \
  'lllsat::MarkedSampler<int>' 'lllsat::MarkedSampler<lllsat::DefaultRng, int>' \
  'lllsat::MarkedSampler<lllsat::DefaultRng, lllsat::Uniform, int>' \
  'lllsat::MarkedSampler<lllsat::DefaultRng, lllsat::Uniform, lllsat::MoserTardosMarker, int>' \
  'lllsat::AnnealingCounter<int>'; do
  header=lllsat.hpp
  [[ $type == lllsat::[SC]* ]] || header=annealing/annealing_counter.hpp
  refused "$header" "const lllsat::Cnf formula; $type wrong{formula};"
done

refused annealing/annealing_counter.hpp 'lllsat::AnnealingCounter<> wrong{lllsat::Cnf{}, lllsat::Gibbs{2}};'
refused route/marked_chains.hpp \
  'return sizeof(lllsat::routes::MarkedChains<lllsat::MoserTardosMarker, lllsat::RejectionSample>);'

for use in 'model.require(a < b < 5);' 'model.require(a == b == 5);' 'if (a < b) return 1;' \
  'model.require(a + b);' 'model.require(a && b > 1);' 'model.require(a * 0.5 < b);' \
  'model.require(a / b == 1);' 'model.integer("c", 0, 1e6);'; do
  refused model/model.hpp \
    "lllsat::Model model; auto a = model.integer(\"a\", 0, 9), b = model.integer(\"b\", 0, 9); $use"
done
