#!/bin/sh
# Runs the database tests on PostgreSQL 18 with pgRouting 4, which it installs from conda-forge on first use.
# Arguments go to pytest. INFRACCS_NEWEST_POSTGRESQL names another folder for the installation.
set -eu
cd "$(dirname "$0")/.."

MAJOR=18
PGROUTING=4

say() { echo "newest: $*" >&2; }
fail() { say "$@"; exit 1; }

if [ "$(id -u)" = 0 ]; then
    usual=/opt/infraccs  # the server runs under another account, which cannot read root's home
else
    usual=${XDG_CACHE_HOME:-$HOME/.cache}/infraccs
fi
prefix=${INFRACCS_NEWEST_POSTGRESQL:-$usual/postgresql-$MAJOR}

# The tests take the first whole installation that they find, so a broken one would let them pass on an older server.
is_installed() {
    "$prefix/bin/postgres" --version 2>/dev/null | grep -q "(PostgreSQL) $MAJOR" || return 1
    extensions=$("$prefix/bin/pg_config" --sharedir)/extension
    [ -f "$extensions/postgis.control" ] && grep -qs "^default_version *= *'$PGROUTING\." "$extensions/pgrouting.control"
}

install() {
    installer=$(command -v micromamba || command -v mamba || command -v conda) ||
        fail "micromamba, mamba or conda is needed to install PostgreSQL $MAJOR. Put one on the PATH."
    action=create
    if [ -d "$prefix/conda-meta" ]; then
        action=install
    elif [ -n "$(ls -A "$prefix" 2>/dev/null)" ]; then
        fail "$prefix holds other files. Name a new folder in INFRACCS_NEWEST_POSTGRESQL."
    fi
    say "installing PostgreSQL $MAJOR, PostGIS and pgRouting $PGROUTING into $prefix"
    (
        umask 022
        "$installer" "$action" --yes --quiet --prefix "$prefix" --override-channels --channel conda-forge \
            "postgresql=$MAJOR" postgis "pgrouting=$PGROUTING" >&2
    )
}

[ -x .venv/bin/pytest ] || fail "there is no .venv. Run make setup first."
is_installed || install
is_installed || fail "$prefix lacks PostgreSQL $MAJOR, PostGIS or pgRouting $PGROUTING. Delete it, and try again."

# Only PostgreSQL's programs go on the path. The installation also has an ogrinfo, which cannot read from it.
mkdir -p "$prefix/chosen"
for program in postgres initdb pg_ctl pg_config pg_dump pg_restore psql; do
    [ -L "$prefix/chosen/$program" ] || ln -s "../bin/$program" "$prefix/chosen/$program"
done
PATH=$(cd "$prefix/chosen" && pwd):$PATH exec .venv/bin/pytest -m database "$@"
