#!/bin/sh
# Tests the solvers that are not in the lock file, in an environment of its own. The commercial ones are their makers'
# free editions, under their makers' terms. Arguments go to pytest. UV names the uv to use, and ENVIRONMENT the folder.
set -eu
cd "$(dirname "$0")/.."
uv=${UV:-$(command -v uv || echo .venv/bin/uv)}
environment=${ENVIRONMENT:-build/solvers}

[ -e "$environment/pyvenv.cfg" ] || "$uv" venv --quiet --python .venv/bin/python "$environment"
install() { "$uv" pip install --quiet --python "$environment" --constraint requirements-dev.lock "$@"; }
install --editable '.[dev]'
# The free licences expire, so the newest release is taken.
for package in gurobipy cplex coptpy xpress mosek cylp; do
    install --upgrade-package "$package" "$package" || echo "$package did not install, so its tests are skipped." >&2
done

exec "$environment/bin/pytest" tests/solvers/test_other_solvers.py "$@"
