#!/bin/sh
# Installs the lowest version of each dependency that pyproject.toml allows, and runs tests on them.
# Usage: tests/lowest_versions.sh FOLDER [PYTEST ARGUMENT...]. It needs uv.
set -eu
venv=${1:?name a folder for the virtual environment}
shift
cd "$(dirname "$0")/.."
uv venv --quiet --allow-existing --python 3.11 "$venv"
uv pip compile --quiet --python "$venv" --resolution lowest-direct pyproject.toml >"$venv/lowest.txt"
uv pip install --quiet --python "$venv" -r "$venv/lowest.txt" -e . \
  conllu httpx hypothesis nltk pytest translate-toolkit udtools
[ $# -gt 0 ] || set -- tests/methods/test_synonyms.py tests/formats/test_writing.py \
  tests/cli/test_export.py tests/web/test_json.py
# Kernels compiled by another Numba stay out of the checkout.
NUMBA_CACHE_DIR="$venv/kernels" exec "$venv/bin/python" -m pytest -p no:cacheprovider "$@"
