#!/usr/bin/env bash
# Usage: misuse.sh COMPILER [CASES]. A wrong policy type must fail with one error, which starts
# "lllsat:". With CASES, only so many are tried.
set -euo pipefail
compiler=$1
left=${2:-100}
include=$(dirname "$0")/../../include

for type in 'lllsat::Sampler<int>' 'lllsat::Counter<lllsat::DefaultRng, int>' \
  'lllsat::Counter<lllsat::DefaultRng, lllsat::Uniform, lllsat::routes::List<int>>' \
  'lllsat::MarkedSampler<int>' 'lllsat::MarkedSampler<lllsat::DefaultRng, int>' \
  'lllsat::MarkedSampler<lllsat::DefaultRng, lllsat::Uniform, int>' \
  'lllsat::MarkedSampler<lllsat::DefaultRng, lllsat::Uniform, lllsat::MoserTardosMarker, int>' \
  'lllsat::AnnealingCounter<int>'; do
  ((left-- > 0)) || break
  header=lllsat.hpp
  [[ $type == lllsat::[SC]* ]] || header=annealing/annealing_counter.hpp
  program="#include <lllsat/$header>
int main() { const lllsat::Cnf formula; $type wrong{formula}; }"
  if output=$(LC_ALL=C "$compiler" -std=c++20 -fsyntax-only -DLLLSAT_SEPARATE -I"$include" -x c++ - <<<"$program" 2>&1); then
    echo "$type compiled" >&2
    exit 1
  fi
  errors=$(grep 'error: ' <<<"$output")
  if [[ $(wc -l <<<"$errors") != 1 || $errors != *'static assertion failed'*': lllsat: '* ]]; then
    printf '%s did not fail with one plain message:\n%s\n' "$type" "$output" >&2
    exit 1
  fi
done
