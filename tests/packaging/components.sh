#!/usr/bin/env bash
# Usage: components.sh COMPILER. The components can be used by their own headers, and bring in no
# solver, search or race.
set -euo pipefail
cd "$(dirname "$0")/../.."
compile=("$1" -std=c++20 -Iinclude)

# Usage: ours FILE. Prints the library's headers that it reads.
ours() { "${compile[@]}" -x c++ -MM "$1" | tr ' ' '\n' | grep '^include/lllsat/' | sort -u; }

for header in formula/hypergraph marking/{moser_tardos,marking,fitted_marking,marker} \
  component/{component_finder,rejection_sample,component_sampler} \
  chain/{marked_glauber,paper_sampler,marked_sampler} annealing/{paper_counter,annealing_counter}; do
  if ours "include/lllsat/$header.hpp" | grep -E '/detail/(sat|exact|estimate|driver)/'; then
    echo "$header.hpp brings in those" >&2
    exit 1
  fi
done

"${compile[@]}" -fsyntax-only -x c++ - <<'END'
#include <lllsat/chain/marked_glauber.hpp>
int main() { return lllsat::MarkedChain{lllsat::Hypergraph{lllsat::Cnf{2}}, {1}}.give_ups() > 0; }
END

lines=$(ours examples/components.cpp | xargs cat | wc -l)
echo "examples/components.cpp reads $lines lines of the library"
((lines <= 5000))
