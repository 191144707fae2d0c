#!/usr/bin/env bash
# Usage: surroundings.sh COMPILER. Under -ffast-math and a locale with a decimal comma, a program
# either gives right answers or does not compile, with one error that starts "lllsat:".
set -euo pipefail
here=$(dirname "$0")
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

compile() {
  LC_ALL=C "$1" -std=c++20 -O1 -pthread -I"$here/../../include" "$here/surroundings/main.cpp" \
    -o "$scratch/program" "${@:2}" 2>&1
}

if ! output=$(compile "$1" -ffast-math); then
  errors=$(grep 'error: ' <<<"$output")
  if [[ $1 != *clang* || $(wc -l <<<"$errors") != 1 || $errors != *'lllsat: '* ]]; then
    printf 'No plain refusal of -ffast-math:\n%s\n' "$output" >&2
    exit 1
  fi
  compile "$1" -ffast-math -fno-finite-math-only
fi
localedef -i de_DE -f UTF-8 "$scratch/de_DE.UTF-8"
LOCPATH=$scratch LC_ALL=de_DE.UTF-8 "$scratch/program"
