#!/bin/sh
# Tests a network's pressures against pandapipes. It needs an older pandas than the lock file has, so it gets an
# environment of its own. Arguments go to pytest. UV names the uv to use, and ENVIRONMENT the folder.
set -eu
cd "$(dirname "$0")/.."
uv=${UV:-$(command -v uv || echo .venv/bin/uv)}
environment=${ENVIRONMENT:-build/pandapipes}

[ -e "$environment/pyvenv.cfg" ] || "$uv" venv --quiet --python .venv/bin/python "$environment"
# pandapower, on which it is built, also caps SciPy below our floor. The parts in use here run on the newer one.
echo 'scipy>=1.17.1' >"$environment/overrides.txt"
"$uv" pip install --quiet --python "$environment" --overrides "$environment/overrides.txt" \
    --editable '.[dev]' 'pandapipes>=0.18,<0.19'

exec "$environment/bin/pytest" tests/engineering/test_against_pandapipes.py --capture=no "$@"
