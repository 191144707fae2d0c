#!/usr/bin/env bash
# Usage: install.sh PROGRAM. Installs the Python module from its source distribution into a new
# virtual environment outside the checkout, with the system's packages and no index, and tests it
# there beside the program.
set -euo pipefail
LLLSAT_PROGRAM=$(realpath "$1")
export LLLSAT_PROGRAM PYTHONDONTWRITEBYTECODE=1
root=$(realpath "$(dirname "$0")/../..")
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"
unset PYTHONPATH

# Making the source distribution writes into the source folder, so it gets a copy.
mkdir -p source/examples
cp -r "$root/include" "$root/LICENSE" source
cp -r "$root/examples/python" source/examples
/usr/bin/python3 -m venv --system-site-packages environment
(cd source/examples/python && "$scratch/environment/bin/python" -W ignore -c \
  "from setuptools import build_meta; build_meta.build_sdist('$scratch')" >/dev/null)
rm -rf source
environment/bin/pip install --quiet --no-index --no-build-isolation lllsat-*.tar.gz

environment/bin/python -m unittest discover --start-directory "$root/tests/python" --pattern '*_test.py'
# shellcheck disable=SC2016  # the backquotes are Markdown's
sed -n '/^```python$/,/^```$/{/^```/!p}' "$root"/README.md "$root"/docs/*.md >manual.py
environment/bin/python manual.py
environment/bin/python -m mypy --strict manual.py
