#!/usr/bin/env bash
# Usage: routes.sh BUILD, a folder where the program is built. A project outside the checkout samples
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
  echo "routes.sh: $*" >&2
  exit 1
}

# Usage: consume ROUTE CMAKE_ARGUMENTS...
consume() {
  local route=$1
  shift
  echo "-- $route"
  cmake -S consumer -B "$route" -DCMAKE_EXPORT_COMPILE_COMMANDS=ON "$@" >/dev/null
  cmake --build "$route" >/dev/null
  "$route/consumer" || fail "$route gives a wrong answer"
  ! grep -E ' -(W|O|f|m|D)' "$route/compile_commands.json" || fail "$route leaks flags"
  ! grep -iE '^(CLI11|Catch2|ZLIB|LIBLZMA|GMP|MPI|benchmark|CPACK)' "$route/CMakeCache.txt" ||
    fail "$route looks for more than a compiler"
  ctest --test-dir "$route" -N | grep 'Total Tests: 0' >/dev/null || fail "$route leaks tests"
  cmake --install "$route" --prefix "$scratch/leaked" >/dev/null
  [[ ! -e leaked ]] || fail "$route leaks install rules"
}

check_program() {
  [[ $("$1/bin/lllsat" count "$root/tests/packaging/model.cnf") == *'exact arb int 32'* ]] ||
    fail "the program in $1 gives a wrong count"
}

installed_routes() {
  cmake --install "$build" --prefix "$scratch/installed" >/dev/null
  mv installed moved
  check_program moved
  consume find_package -DCMAKE_PREFIX_PATH="$scratch/moved"

  echo "-- pkg-config"
  read -ra flags < <(PKG_CONFIG_PATH=moved/share/pkgconfig pkg-config --cflags --libs lllsat)
  c++ -std=c++20 consumer/main.cpp "${flags[@]}" -o by_pkg_config
  ./by_pkg_config || fail "pkg-config gives a wrong answer"
}

package_route() {
  cpack --config "$build/CPackConfig.cmake" -G 'TGZ;DEB' -B "$scratch/packages" >/dev/null
  mkdir unpacked
  tar -xf packages/*.tar.gz -C unpacked --strip-components=1
  dpkg-deb --extract packages/*.deb debian
  diff -r unpacked debian/usr
  check_program unpacked
  consume cpack -DCMAKE_PREFIX_PATH="$scratch/unpacked"
}

source_routes() {
  mkdir source
  cp -r "$root"/{CMakeLists.txt,LICENSE,bench,cmake,examples,include,tests} source
  consume add_subdirectory -DSOURCE="$scratch/source"

  git -C source init --quiet --initial-branch=main
  git -C source add .
  git -C source -c user.name=test -c user.email=test@localhost commit --quiet -m "The tree under test"
  consume FetchContent -DGIT_URL="file://$scratch/source"
}

running=()
for routes in installed_routes package_route source_routes; do
  "$routes" &
  running+=($!)
  ((${JOBS:-2} > 1)) || wait $!
done
status=0
for process in "${running[@]}"; do wait "$process" || status=1; done
((status == 0))
