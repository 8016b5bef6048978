"""On a full disk, each writer fails, says why, and leaves what was there."""

import errno
import json
import os
import re

import highspy
import pytest

import infraccs
from benchmarks.networks import Region, make_network
from infraccs.files.writing import replacing
from infraccs.runtime import resources
from infraccs.solvers.mps import write_mps
from tests.disks import run_on_small_disk
from tests.networks import network, sink, source
from tests.studies import write_study

# Runs each command with one page of the disk free, or with none, and with an older file in the way.
COMMANDS = """
import contextlib, io, json, os, pathlib, sys, tempfile
from infraccs import cli

disk, tempfile.tempdir = pathlib.Path(sys.argv[1]), sys.argv[2]
outcomes = []
for *arguments, name in json.loads(sys.argv[3]):
    out = disk / name
    if out.suffix:
        out.write_text("older")
    room = os.statvfs(disk)
    (disk / "filler").write_bytes(bytes(room.f_frsize * (room.f_bavail - (out.suffix not in (".json", "")))))
    sys.argv, code = ["infraccs", *arguments, str(out)], None
    with contextlib.redirect_stderr(io.TextIOWrapper(io.BytesIO(), "utf-8", write_through=True)) as errors:
        try:
            cli.main()
        except SystemExit as ending:
            code = ending.code
    (disk / "filler").unlink()
    files = [path for path in disk.rglob("*") if path.is_file()]
    left = {path.name: path.read_text(errors="replace")[:20] for path in files}
    outcomes.append([name, code, errors.buffer.getvalue().decode(), left])
    for path in files:
        path.unlink()
print(json.dumps(outcomes))
"""


def assert_all_fail_cleanly(disk, temporary, commands, reason):
    done = run_on_small_disk(disk, "64k", COMMANDS, disk, temporary, json.dumps(commands, default=str))
    assert done.returncode == 0, done.stderr
    outcomes = json.loads(done.stdout.splitlines()[-1])
    assert len(outcomes) == len(commands)
    for name, code, message, left in outcomes:
        assert code in (1, 2), name
        assert reason in message and "Traceback" not in message, name
        assert not re.search(r"/\.[0-9a-f]{12}", message), "the user knows nothing of drafts"
        assert left == ({name: "older"} if "." in name else {}), name


@pytest.mark.slow
def test_each_writer_on_a_full_disk(url, tmp_path):
    study, network, disk = write_study(tmp_path), tmp_path / "net.json", tmp_path / "disk"
    network.write_text(json.dumps(make_network(Region(8, 500))), encoding="utf-8")
    costs = resources.STARTER / "costs.csv"
    infraccs.run(study)
    with_drafts_elsewhere = [["mps", network, "--out", "model.mps"], ["export", "--out", "plan.gpkg"]]
    commands = [
        *with_drafts_elsewhere,
        *(["export", "--out", f"plan.{suffix}"] for suffix in ("geojson", "xlsx", "csv")),
        ["report", "--out", "plan.html"],
        ["figures", "--format", "pdf", "--out", "figures"],
        ["fit-costs", costs, "--plot", "costs.pdf"],
        ["solve", network, "--set", "solver.method=plain", "--gap", "0.5", "--out", "plan.json"],
        ["init", "study"],
        ["db", "backup", "all.dump"],
    ]
    assert_all_fail_cleanly(disk, tmp_path, commands, "No space left on device")
    assert_all_fail_cleanly(disk, disk, with_drafts_elsewhere, "TMPDIR")


@pytest.mark.slow
@pytest.mark.database
@pytest.mark.parametrize("size", ["4k", "12m"])
def test_the_private_database_says_that_the_disk_is_full(tmp_path, size):
    program = "from infraccs.cli import main; main()"
    home = tmp_path / "home"
    done = run_on_small_disk(home, size, program, "db", "start", env=os.environ | {"INFRACCS_HOME": str(home)})
    if "no account" in done.stderr or "Invalid argument" in done.stderr:
        pytest.skip("PostgreSQL needs an account other than root, and this namespace has none")
    assert done.returncode == 1
    assert "disk is full" in done.stderr and "INFRACCS_HOME" in done.stderr


def test_a_disk_that_objects_only_when_flushed_leaves_the_older_file(tmp_path, monkeypatch):
    def refuse(descriptor):
        raise OSError(errno.EDQUOT, "Disk quota exceeded")

    monkeypatch.setattr(os, "fsync", refuse)
    (path := tmp_path / "plan.csv").write_text("older")
    with pytest.raises(infraccs.InfraCCSError, match=r"plan\.csv: Disk quota exceeded"), replacing(path) as draft:
        draft.write_text("newer")
    assert [file.read_text() for file in tmp_path.iterdir()] == ["older"]


def test_an_mps_file_with_a_hole_is_refused(tmp_path, monkeypatch):
    net = network([2030], {"a": source(5), "s": sink()}, [("a", "s", 10)])
    write, holes = highspy.Highs.writeModel, [100, 0]

    def write_with_a_hole(solver, name):
        status = write(solver, name)
        with open(name, "rb+") as file:  # noqa: PTH123
            text = file.read()
            file.seek(200)
            file.write(text[200 + holes.pop(0) :])
            file.truncate()
        return status

    monkeypatch.setattr(highspy.Highs, "writeModel", write_with_a_hole)
    with pytest.raises(infraccs.InfraCCSError, match="no room"):
        write_mps(net, tmp_path / "model.mps")
    assert holes == []
    assert list(tmp_path.iterdir()) == []
