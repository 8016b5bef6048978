"""A client of a server needs nothing that Windows lacks. Those modules and functions are taken from every process."""

import os
import subprocess
import sys

import pytest

from tests.studies import write_study
from tests.workers import job, request

WITHOUT_UNIX = """
import os, select, signal, socket, subprocess, sys

sys.modules.update(dict.fromkeys("fcntl pwd grp resource termios tty pty syslog readline".split()))
LACKING = {
    os: "fork forkpty getuid geteuid getgid getegid getgroups setsid getpgid setpgid killpg chown fchown fchmod nice "
    "sched_getaffinity sched_setaffinity getloadavg mkfifo pread pwrite O_DIRECTORY O_NOFOLLOW O_NONBLOCK",
    signal: "SIGHUP SIGQUIT SIGKILL SIGPIPE SIGALRM SIGUSR1 SIGUSR2 SIGCHLD SIGSTOP alarm setitimer pthread_sigmask",
    select: "poll epoll",
}
for module, names in LACKING.items():
    for name in names.split():
        vars(module).pop(name, None)


def popen(self, *arguments, real=subprocess.Popen.__init__, **options):
    assert not any(map(options.get, ["preexec_fn", "pass_fds", "user", "group", "extra_groups"])), options
    real(self, *arguments, **options)


subprocess.Popen.__init__ = popen
subprocess.Popen.kill = lambda self: self.send_signal(9)
with open(os.path.join(os.path.dirname(__file__), "started"), "a") as file:
    print(*sys.orig_argv[1:4], file=file)
"""


@pytest.fixture
def infraccs(tmp_path):
    """Runs the command line, and gives all that it printed."""
    (tmp_path / "sitecustomize.py").write_text(WITHOUT_UNIX)

    def run(*arguments, code=0):
        path = os.pathsep.join([str(tmp_path), *filter(None, sys.path)])
        command = [sys.executable, "-m", "infraccs", *map(str, arguments)]
        done = subprocess.run(command, env=os.environ | {"PYTHONPATH": path}, capture_output=True, text=True)
        assert (done.returncode, "Traceback" in done.stderr) == (code, False), done.stderr
        return done.stdout + done.stderr

    return run


def test_a_whole_run_against_a_server(infraccs, db, tmp_path):
    assert "Warning: The solver failed" not in infraccs("run", write_study(tmp_path))
    assert "infraccs.solvers.workers" in (tmp_path / "started").read_text()
    job_id = request(db)
    infraccs("worker", "--until-empty")
    assert job(db, job_id).state == "succeeded"
    infraccs("report", "--out", tmp_path / "page.html")
    assert "is running on" in infraccs("db", "status")
    infraccs("db", "backup", tmp_path / "b")
    assert "Restored 2 runs" in infraccs("db", "restore", "--replace", tmp_path / "b")
    assert db.execute("select status from report.runs").fetchall() == [("optimal",)] * 2


@pytest.mark.slow
@pytest.mark.parametrize("command", ["runs", "db status", "db stop"])
def test_without_a_server_the_user_is_told_to_name_one(infraccs, command):
    assert "Set INFRACCS_DATABASE_URL to a server" in infraccs(*command.split(), code=1)
