"""Disks that are full, for a process of the test's own."""

import subprocess
import sys

import pytest


def run_on_small_disk(folder, size, program, *arguments, env=None):
    """Runs Python with `folder` on a disk of that size, such as "64k". Only that process sees the disk."""
    folder.mkdir(exist_ok=True)
    script = 'mount -t tmpfs -o size="$1" small "$2" && shift 2 && exec "$@"'
    for options in (["--mount"], ["--mount", "--map-root-user"]):
        command = ["unshare", *options, "sh", "-c", script, "sh", size, folder]
        try:
            if subprocess.run([*command, "true"], capture_output=True).returncode == 0:
                command += [sys.executable, "-c", program, *arguments]
                return subprocess.run(command, capture_output=True, encoding="utf-8", env=env)
        except FileNotFoundError:
            break
    return pytest.skip("a small disk needs Linux's unshare, and the right to mount a tmpfs")
