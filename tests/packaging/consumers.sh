#!/usr/bin/env bash
# Usage: consumers.sh BUILD, a folder where the program is built. A project outside the checkout samples
# and counts through find_package, pkg-config, a CPack package, add_subdirectory and FetchContent.
set -euo pipefail
build=$(realpath "$1")
root=$(realpath "$(dirname "$0")/../..")
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cp -r "$root/tests/packaging/consumer" "$scratch"
cd "$scratch"
unset CXXFLAGS CMAKE_BUILD_TYPE

fail() {
  echo "consumers.sh: $*" >&2
  exit 1
}

# Usage: consume WAY CMAKE_ARGUMENTS...
consume() {
  local way=$1
  shift
  echo "-- $way"
  cmake -S consumer -B "$way" -DCMAKE_EXPORT_COMPILE_COMMANDS=ON "$@" >/dev/null
  cmake --build "$way" >/dev/null
  "$way/consumer" || fail "$way gives a wrong answer"
  ! sed -E 's/ -DLLLSAT_SEPARATE//; /(lllsat_compiled|plug_in)\.dir/s/ -(fPIC|Dplug_in_EXPORTS)//g' \
    "$way/compile_commands.json" | grep -E ' -(W|O|f|m|D)' || fail "$way leaks flags"
  [[ $* == *compiled* || -z $(find "$way" -name 'liblllsat*') ]] || fail "$way builds the library unasked"
  ! grep -iE '^(CLI11|Catch2|ZLIB|LIBLZMA|GMP|MPI|benchmark|CPACK)' "$way/CMakeCache.txt" ||
    fail "$way looks for more than a compiler"
  ctest --test-dir "$way" -N | grep 'Total Tests: 0' >/dev/null || fail "$way leaks tests"
  cmake --install "$way" --prefix "$scratch/leaked" >/dev/null
  [[ ! -e leaked ]] || fail "$way leaks install rules"
}

check_program() {
  [[ $("$1/bin/lllsat" count "$root/tests/packaging/model.cnf") == *'exact arb int 32'* ]] ||
    fail "the program in $1 gives a wrong count"
}

installed_ways() {
  cmake --install "$build" --prefix "$scratch/installed" >/dev/null
  mv installed moved
  check_program moved
  consume find_package -DCMAKE_PREFIX_PATH="$scratch/moved"

  echo "-- pkg-config"
  read -ra flags < <(PKG_CONFIG_PATH=moved/share/pkgconfig pkg-config --cflags --libs lllsat)
  c++ -std=c++20 consumer/main.cpp "${flags[@]}" -o by_pkg_config
  ./by_pkg_config || fail "pkg-config gives a wrong answer"
}

package_way() {
  cpack --config "$build/CPackConfig.cmake" -G 'TGZ;DEB' -B "$scratch/packages" >/dev/null
  mkdir unpacked
  tar -xf packages/*.tar.gz -C unpacked --strip-components=1
  dpkg-deb --extract packages/*.deb debian
  diff -r unpacked debian/usr
  check_program unpacked
  [[ $(ldd unpacked/bin/lllsat) == *libgmp.so* ]] || fail "the package does not link GMP dynamically"
  consume cpack -DLIBRARY=lllsat::compiled -DCMAKE_PREFIX_PATH="$scratch/unpacked"
}

source_ways() {
  mkdir source
  cp -r "$root"/{CMakeLists.txt,LICENSE,bench,cmake,examples,include,tests} source
  consume add_subdirectory -DSOURCE="$scratch/source"

  git -C source init --quiet --initial-branch=main
  git -C source add .
  git -C source -c user.name=test -c user.email=test@localhost commit --quiet -m "The tree under test"
  consume FetchContent -DLIBRARY=lllsat::compiled -DGIT_URL="file://$scratch/source"
}

running=()
for ways in installed_ways package_way source_ways; do
  "$ways" &
  running+=($!)
  ((${JOBS:-2} > 1)) || wait $!
done
status=0
for process in "${running[@]}"; do wait "$process" || status=1; done
((status == 0))
