#!/bin/sh
# Runs the database tests on PostgreSQL 18 with pgRouting 4, which it installs from conda-forge on first use.
# Arguments go to pytest. INFRACCS_NEWEST_POSTGRESQL names another folder for the installation.
set -eu
cd "$(dirname "$0")/.."

MAJOR=18
PGROUTING=4
# The server that is upgraded from. The system's own may have a later minor release than the new one can take over.
OLDER=16.4
OLDER_PGROUTING=3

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
    "$folder/bin/postgres" --version 2>/dev/null | grep -q "(PostgreSQL) $version" || return 1
    extensions=$("$folder/bin/pg_config" --sharedir)/extension
    [ -f "$extensions/postgis.control" ] && grep -qs "^default_version *= *'$pgrouting\." "$extensions/pgrouting.control"
}

install() {
    installer=$(command -v micromamba || command -v mamba || command -v conda) ||
        fail "micromamba, mamba or conda is needed to install PostgreSQL $version. Put one on the PATH."
    action=create
    if [ -d "$folder/conda-meta" ]; then
        action=install
    elif [ -n "$(ls -A "$folder" 2>/dev/null)" ]; then
        fail "$folder holds other files. Name a new folder in INFRACCS_NEWEST_POSTGRESQL."
    fi
    say "installing PostgreSQL $version, PostGIS and pgRouting $pgrouting into $folder"
    (
        umask 022
        "$installer" "$action" --yes --quiet --prefix "$folder" --override-channels --channel conda-forge \
            "postgresql=$version" postgis "pgrouting=$pgrouting" >&2
    )
}

provide() {
    folder=$1
    version=$2
    pgrouting=$3
    is_installed || install
    is_installed || fail "$folder lacks PostgreSQL $version, PostGIS or pgRouting $pgrouting. Delete it, and try again."
}

[ -x .venv/bin/pytest ] || fail "there is no .venv. Run make setup first."
provide "$prefix" "$MAJOR" "$PGROUTING"
provide "$prefix/older" "$OLDER" "$OLDER_PGROUTING"
INFRACCS_OLDER_POSTGRESQL=$(cd "$prefix/older" && pwd)
export INFRACCS_OLDER_POSTGRESQL

# Only PostgreSQL's programs go on the path. The installation also has an ogrinfo, which cannot read from it.
mkdir -p "$prefix/chosen"
for program in postgres initdb pg_ctl pg_config pg_dump pg_restore psql; do
    [ -L "$prefix/chosen/$program" ] || ln -s "../bin/$program" "$prefix/chosen/$program"
done
PATH=$(cd "$prefix/chosen" && pwd):$PATH exec .venv/bin/pytest -m database "$@"
