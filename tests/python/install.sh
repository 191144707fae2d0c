#!/usr/bin/env bash
# Usage: install.sh PROGRAM. Installs the Python module into a new virtual environment outside the
# checkout, from the system's packages and no index, and tests it there beside the program.
set -euo pipefail
LLLSAT_PROGRAM=$(realpath "$1")
export LLLSAT_PROGRAM PYTHONDONTWRITEBYTECODE=1
root=$(realpath "$(dirname "$0")/../..")
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"
unset PYTHONPATH

# pip builds in the source folder, so it gets a copy.
mkdir -p source/examples
cp -r "$root/include" source
cp -r "$root/examples/python" source/examples
/usr/bin/python3 -m venv --system-site-packages environment
environment/bin/pip install --quiet --no-index --no-build-isolation source/examples/python
rm -rf source

environment/bin/python "$root/tests/python/module_test.py"
# shellcheck disable=SC2016  # the backquotes are Markdown's
sed -n '/^```python$/,/^```$/{/^```/!p}' "$root"/docs/*.md >manual.py
environment/bin/python manual.py
environment/bin/python -m mypy --strict manual.py
