#!/usr/bin/env bash
# Usage: toolchains.sh BUILD KIND, where BUILD holds the built examples.
#   libcxx  builds and runs the examples with clang++ and libc++, which has no std::stop_token
#   plain   the same with every fallback forced and the extensions poisoned; the output must not change
#   mingw   compiles them for Windows, after <windows.h>
set -euo pipefail
build=$(realpath "$1")
kind=$2
cd "$(dirname "$0")/../.."
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

# One unit holds every example but MPI's, each in a namespace of its own, and runs the one named.
examples=$(basename -s .cpp examples/*.cpp | grep -v '^mpi_')
{
  case $kind in
    plain)
      grep -rhE '^#include <[a-z_]+>' include | sort -u
      echo '#pragma GCC poison __builtin_prefetch __builtin_cpu_supports __attribute__ __int128 typeof asm'
      ;;
    mingw) printf '%s\n' '#include <windows.h>' '#define small char' ;;
  esac
  echo '#include <lllsat/lllsat.hpp>'
  echo '#undef small'
  for name in $examples; do grep '^#include' "examples/$name.cpp"; done
  for name in $examples; do
    echo "namespace $name {"
    sed -e '/^#include/d' -e 's/^int main(.*/int run(int argc, char** argv) {/' -e '$s/^}$/return 0; }/' \
      "examples/$name.cpp"
    echo '}'
  done
  echo 'int main(int, char** argv) {'
  for name in $examples; do
    echo "if (argv[1] == std::string{\"$name\"}) return $name::run(1, argv);"
  done
  echo 'return 1; }'
} >"$scratch/all.cpp"

flags=(-std=c++20 -Iinclude -ffp-contract=off -pthread "$scratch/all.cpp" -o "$scratch/all")
case $kind in
  libcxx) clang++-19 -stdlib=libc++ -O1 "${flags[@]}" ;;
  plain) clang++-19 -DLLLSAT_PLAIN_CXX -O1 "${flags[@]}" ;;
  mingw) x86_64-w64-mingw32-g++-posix -Wa,-mbig-obj -Og "${flags[@]}" ;;
esac
[[ $kind != mingw ]] || exit 0
for name in $examples; do
  "$scratch/all" "$name" >"$scratch/output"
  if [[ $kind == plain ]]; then "$build/examples/$name" | diff - "$scratch/output"; fi
done
