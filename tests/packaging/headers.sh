#!/usr/bin/env bash
# Usage: headers.sh COMPILER [all]. Each public header compiles alone, or with `all` those of detail/
# too, and all link from two translation units.
set -euo pipefail
cd "$(dirname "$0")/../../include"
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

read -ra mpi_flags < <(pkg-config --cflags mpi-c | sed 's/-I/-isystem /g')
read -ra libraries < <(pkg-config --libs mpi-c gmpxx)
compile=("$1" -std=c++20 -I. -Wall -Wextra -Wpedantic -Wconversion -Wsign-conversion -Wshadow -Werror
  "${mpi_flags[@]}" -DOMPI_SKIP_MPICXX)

while read -r header; do
  echo "#include <$header>" >>"$scratch/all.cpp"
  [[ $header != lllsat/detail/* || ${2:-} == all ]] || continue
  echo "#include <$header>" >"$scratch/${header//\//-}.alone.cpp"
done < <(find lllsat -name '*.hpp' | sort)
# This is slow, and a missing include shows under either compiler, so only g++ does it.
# The standard headers are read once; the builds with other standard libraries check for those.
if [[ $1 != *clang* ]]; then
  grep -rhE '^#include <[a-z_]+>' lllsat | sort -u >"$scratch/standard.hpp"
  "${compile[@]}" -x c++-header "$scratch/standard.hpp"
  printf '%s\0' "$scratch"/*.alone.cpp |
    xargs -0 -n 4 -P "${JOBS:-$(nproc)}" "${compile[@]}" -include "$scratch/standard.hpp" -fsyntax-only
fi

"${compile[@]}" -c "$scratch/all.cpp" -o "$scratch/first.o"
cp "$scratch/first.o" "$scratch/second.o"
echo 'int main() {}' >"$scratch/main.cpp"
"${compile[@]}" "$scratch"/{main.cpp,first.o,second.o} "${libraries[@]}" -pthread -o "$scratch/linked"
"$scratch/linked"
