#!/bin/sh
# Installs what is missing for development: Python 3.11+, .venv with the locked packages, and PostgreSQL with
# PostGIS and pgRouting. Quick and silent when all is there. `setup.sh venv` stops at a bare .venv.
# `setup.sh clients` also installs Chromium, GDAL's ogrinfo and PgBouncer; without one, its tests are skipped.
set -eu
cd "$(dirname "$0")/.."

has() { command -v "$1" >/dev/null 2>&1; }
say() { echo "setup: $*" >&2; }
fail() { say "$@"; exit 1; }

apt_get() {
    set -- env DEBIAN_FRONTEND=noninteractive apt-get -qq -o DPkg::Lock::Timeout=120 "$@"
    if [ "$(id -u)" != 0 ]; then
        has sudo || fail "there is no sudo; run this as root, then try again: $*"
        set -- sudo "$@"
    fi
    "$@" >&2
}

# One unreachable source fails the update, though the others may have all that we need.
apt_update() { apt_get update || say "some package lists could not be updated"; }

find_python() {
    for python in ${PYTHON:-python3 python3.13 python3.12 python3.11}; do
        if "$python" -c 'import ensurepip, sys; sys.exit(sys.version_info < (3, 11))' 2>/dev/null; then
            return 0
        fi
    done
    return 1
}

install_python() {
    say "installing Python"
    if has apt-get; then
        apt_update
        apt_get install -y --no-install-recommends python3 python3-venv ca-certificates
    elif has brew; then
        brew install python@3.12
    fi
}

ensure_venv() {
    [ -x .venv/bin/pip ] && [ -x .venv/bin/python ] && return 0
    find_python || install_python
    find_python || fail "Python 3.11 or newer is needed, with its venv module. Install it, or name it in PYTHON."
    "$python" -m venv .venv
}

ensure_packages() {
    wanted=$(cat pyproject.toml requirements-dev.lock | cksum)
    [ "$(cat .venv/.installed 2>/dev/null)" = "$wanted $PWD" ] && return 0
    say "installing the Python packages into .venv"
    .venv/bin/python -m pip install --quiet --disable-pip-version-check -r requirements-dev.lock -e '.[dev]'
    echo "$wanted $PWD" >.venv/.installed
}

check_postgresql() {
    .venv/bin/python -c '
from infraccs.database.private import find_binaries
from infraccs.errors import InfraCCSError
try:
    find_binaries()
except InfraCCSError as error:
    raise SystemExit(str(error))'
}

install_postgresql() {
    say "installing PostgreSQL, PostGIS and pgRouting"
    if has apt-get; then
        apt_update
        major=$(LC_ALL=C apt-cache depends postgresql | sed -n 's/.*Depends: postgresql-\([0-9]*\)$/\1/p' | head -n 1)
        [ "${major:-0}" -ge 15 ] ||
            fail "apt offers no PostgreSQL 15 or newer. Add the PostgreSQL project's apt repository, or use conda."
        apt_get install -y --no-install-recommends "postgresql-$major" "postgresql-$major-postgis-3" \
            "postgresql-$major-postgis-3-scripts" "postgresql-$major-pgrouting" "postgresql-$major-pgrouting-scripts"
    elif has brew; then
        brew install postgresql@17 postgis pgrouting
    elif has conda; then
        conda install --yes -c conda-forge postgresql postgis pgrouting
    fi
}

ensure_clients() {
    set --
    has chromium || set -- "$@" chromium fonts-liberation
    has ogrinfo || set -- "$@" gdal-bin
    has pgbouncer || [ -x /usr/sbin/pgbouncer ] || set -- "$@" pgbouncer  # only root has /usr/sbin on the PATH
    [ $# = 0 ] && return 0
    has apt-get || fail "install Chromium, GDAL and PgBouncer, with chromium, ogrinfo and pgbouncer on the PATH."
    say "installing $*"
    apt_update
    apt_get install -y --no-install-recommends "$@"
}

ensure_venv
[ "${1:-}" = venv ] && exit 0
ensure_packages
if ! check_postgresql 2>/dev/null; then
    install_postgresql
    check_postgresql
fi
if [ "${1:-}" = clients ]; then
    ensure_clients
fi
