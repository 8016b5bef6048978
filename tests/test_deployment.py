"""The lock file, the set-up script and the Docker files, as far as they can be checked with no engine or network."""

import json
import os
import re
import shutil
import subprocess
import tomllib
from pathlib import Path

import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name
from typer.main import get_command

from infraccs.cli import app
from infraccs.database.address import parse_address

ROOT = Path(__file__).parents[1]
PYPROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))
LOCK = (ROOT / "requirements-dev.lock").read_text()
DOCKERFILE = (ROOT / "docker/Dockerfile").read_text()
COMPOSE = (ROOT / "docker/compose.yaml").read_text()


def test_the_lock_satisfies_every_requirement():
    pins = dict(re.findall(r"^([\w.-]+)==(\S+)", LOCK, re.MULTILINE))
    project = PYPROJECT["project"]
    for requirement in map(Requirement, project["dependencies"] + project["optional-dependencies"]["dev"]):
        pin = pins.get(canonicalize_name(requirement.name))
        assert pin and pin in requirement.specifier, f"{requirement} is not locked: run `make lock`"


def test_the_lock_names_no_registry():
    assert not re.search(r"://|^-", LOCK, re.MULTILINE)


def test_the_image_copies_all_that_the_wheel_needs():
    copied = {source for line in re.findall(r"^COPY (?!--)(.*)", DOCKERFILE, re.M) for source in line.split()[:-1]}
    wheel = PYPROJECT["tool"]["hatch"]["build"]["targets"]["wheel"]
    needed = {"pyproject.toml", PYPROJECT["project"]["readme"], *wheel["packages"], *wheel["force-include"]}
    assert {Path(path).parts[0] for path in needed} <= copied
    assert [source for source in copied if not (ROOT / source).exists()] == []


def test_the_database_image_has_both_extensions_for_its_version():
    (major,) = re.findall(r"^FROM postgres:(\d+)", DOCKERFILE, re.MULTILINE)
    assert {f"postgresql-{major}-postgis-3", f"postgresql-{major}-pgrouting"} <= set(DOCKERFILE.split())


def test_compose_builds_stages_that_exist():
    assert set(re.findall(r"target: (\w+)", COMPOSE)) == {"database", "app"} <= set(re.findall(r"AS (\w+)", DOCKERFILE))


def test_the_app_image_can_back_up_the_database_image():
    (major,) = re.findall(r"^FROM postgres:(\d+)", DOCKERFILE, re.MULTILINE)
    assert f"postgresql-client-{major}" in DOCKERFILE.partition(" AS app")[2].split()


def test_the_worker_runs_a_real_command_needs_no_files_and_can_be_scaled():
    (service,) = re.findall(r"^  worker:\n((?:    .*\n)+)", COMPOSE, re.MULTILINE)
    keys = dict(re.findall(r"^ +(\w+): *(.*)", service, re.MULTILINE))
    name, *arguments = json.loads(keys["command"])
    assert get_command(app).commands[name].make_context(name, arguments).params["until_empty"] is False
    assert (keys["target"], keys["condition"], keys["restart"]) == ("app", "service_healthy", "unless-stopped")
    assert not keys.keys() & {"ports", "container_name", "profiles"}
    assert re.findall(r"^ +- (.*):/", service, re.MULTILINE) == ["kernels"]
    address = parse_address(keys["INFRACCS_DATABASE_URL"])
    assert address == {"user": "infraccs", "host": "database", "port": "5432", "dbname": "infraccs"}
    assert "PGPASSWORD" in keys


def test_the_demos_page_and_the_kernels_outlast_a_container():
    (service,) = re.findall(r"^  infraccs:\n((?:    .*\n)+)", COMPOSE, re.MULTILINE)
    mounted = re.findall(r"^ +- .*:(/\S+)", service, re.MULTILINE)
    folders = dict(re.findall(r"^ENV (\w+)=(\S+)", DOCKERFILE, re.MULTILINE))
    assert folders["INFRACCS_HOME"] in mounted
    assert folders["NUMBA_CACHE_DIR"] in mounted


def test_compose_has_no_default_password():
    passwords = re.findall(r"^ +\w*PASSWORD: (.*)", COMPOSE, re.MULTILINE)
    assert passwords
    assert all(value.startswith("${INFRACCS_DB_PASSWORD:?") for value in passwords)


def test_compose_publishes_only_on_loopback():
    ports = "".join(re.findall(r"ports:\n((?: +- .*\n)+)", COMPOSE)).splitlines()
    assert ports
    assert all(port.strip().startswith('- "127.0.0.1:') for port in ports)


@pytest.mark.parametrize("script", ["scripts/setup.sh", "scripts/test_newest_postgresql.sh", ".ci/run"])
def test_scripts_are_executable_and_parse(script):
    assert os.access(ROOT / script, os.X_OK)
    assert subprocess.run(["sh", "-n", ROOT / script]).returncode == 0


def machine_without_postgresql(folder, offered_major):
    """A checkout whose package managers only record their calls. Returns a function that runs the set-up."""
    shutil.copytree(ROOT / "scripts", folder / "scripts", ignore=shutil.ignore_patterns("*.py*"))
    for name in ("pyproject.toml", "requirements-dev.lock", "calls"):
        (folder / name).touch()
    programs = {
        "python": 'if [ "$1" = -m ]; then echo "$*" >>calls; else grep -q pgrouting calls; fi',
        "pip": "exit 1",
        "sudo": 'exec "$@"',
        "apt-get": 'echo "apt-get $*" >>calls',
        "apt-cache": f"echo '  Depends: postgresql-{offered_major}'",
    }
    tools = folder / ".venv/bin"
    tools.mkdir(parents=True)
    for name, body in programs.items():
        (tools / name).write_text(f"#!/bin/sh\n{body}\n")
        (tools / name).chmod(0o755)
    environment = {"PATH": f"{tools}:{os.defpath}"}
    return lambda: subprocess.run([folder / "scripts/setup.sh"], env=environment, capture_output=True, text=True)


def test_set_up_installs_what_is_missing_once(tmp_path):
    set_up = machine_without_postgresql(tmp_path, offered_major=16)
    assert set_up().returncode == 0
    calls = (tmp_path / "calls").read_text()
    assert {"requirements-dev.lock", "postgresql-16-postgis-3", "postgresql-16-pgrouting"} <= set(calls.split())
    assert set_up().returncode == 0
    assert (tmp_path / "calls").read_text() == calls


def test_the_newest_server_is_never_replaced_by_an_older_one_in_silence(tmp_path):
    machine_without_postgresql(tmp_path, offered_major=15)
    tools = tmp_path / ".venv/bin"
    for name in ("pytest", "micromamba"):  # an installer that succeeds, and installs nothing
        (tools / name).write_text(f"#!/bin/sh\necho {name} >>calls\n")
        (tools / name).chmod(0o755)
    environment = {"PATH": f"{tools}:{os.defpath}", "INFRACCS_NEWEST_POSTGRESQL": str(tmp_path / "newest")}
    script = tmp_path / "scripts/test_newest_postgresql.sh"
    done = subprocess.run([script], env=environment | {"HOME": str(tmp_path)}, capture_output=True, text=True)
    assert (done.returncode, (tmp_path / "calls").read_text()) == (1, "micromamba\n")
    assert "lacks PostgreSQL 18" in done.stderr


def test_set_up_says_when_apt_offers_too_old_a_server(tmp_path):
    done = machine_without_postgresql(tmp_path, offered_major=14)()
    assert done.returncode == 1
    assert "no PostgreSQL 15 or newer" in done.stderr
