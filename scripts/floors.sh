#!/bin/sh
# Runs the tests with each direct dependency at the oldest version that pyproject.toml allows, in an environment of
# its own. Arguments go to pytest. UV names the uv to use, and ENVIRONMENT the folder.
set -eu
cd "$(dirname "$0")/.."
uv=${UV:-$(command -v uv || echo .venv/bin/uv)}
environment=${ENVIRONMENT:-build/floors}

[ -e "$environment/pyvenv.cfg" ] || "$uv" venv --quiet --python .venv/bin/python "$environment"
# The tools for testing have no floors, so they are fitted around the dependencies.
"$uv" pip compile --quiet --python "$environment" --resolution lowest-direct pyproject.toml >"$environment/floors.txt"
"$uv" pip install --quiet --python "$environment" --constraint "$environment/floors.txt" --editable '.[dev]'

environment=$(cd "$environment" && pwd)
# Two versions of Numba would overwrite each other's kernels beside the source.
export NUMBA_CACHE_DIR="$environment/kernels"
# Old libraries call what their own, newest dependencies deprecate. That is no fault of a floor.
exec "$environment/bin/pytest" -W ignore::DeprecationWarning "$@"
