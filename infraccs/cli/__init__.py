"""The command line. Commands import what they need when they run, which keeps `--help` quick."""

import os
import signal
import sys
from collections.abc import Callable
from typing import Annotated, NoReturn

import typer

from infraccs.errors import InfraCCSError, InputError

from . import check, costs, db, history, importing, init, jobs, planning, publishing, read, refreshing, single_pipe, sql

app = typer.Typer(
    help="Plans least-cost CO₂ pipeline networks: what to build, where, how large and when.",
    epilog="Exit codes: 0 done, 2 bad input, 3 no feasible plan, 1 anything else.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)
COMMANDS: list[Callable[..., None]] = [
    *(planning.demo, init.init, read.read, check.check, planning.run, planning.solve, planning.mps, costs.fit_costs),
    single_pipe.pipe,
    *(history.runs, history.compare, history.prune, publishing.report, publishing.export, publishing.figures),
    *(refreshing.load, refreshing.recompute, refreshing.sweep, jobs.worker, jobs.jobs, jobs.cancel),
]
for command in COMMANDS:
    app.command()(command)
app.command(context_settings={"ignore_unknown_options": True})(sql.sql)  # a query may begin with a -- comment
app.add_typer(importing.app, name="import")
app.add_typer(jobs.schedule, name="schedule")
app.add_typer(db.app, name="db")

INTERRUPTED = 130  # how Typer exits on Ctrl-C


def _print_version(wanted: bool) -> None:
    if wanted:
        from importlib.metadata import version

        print(f"infraccs {version('infraccs')}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, is_eager=True, help="Print the version.")
    ] = False,
) -> None:
    pass


def main() -> None:
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    for stream in (sys.stdout, sys.stderr):
        stream.reconfigure(errors="backslashreplace")  # type: ignore[union-attr]
    try:
        _check_arguments()
        app(prog_name="infraccs")
    except InfraCCSError as error:
        _fail(f"Error: {error}", error.exit_code)
    except SystemExit as ending:
        if ending.code == INTERRUPTED:
            _fail(
                "Interrupted. Nothing is half-written; what was finished is kept. `infraccs runs` lists what is stored."
            )
        raise
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        sys.exit(1)
    except OSError as error:
        _fail(f"Error: {error}")


def _check_arguments() -> None:
    """Names and queries go into the database, which takes only valid text."""
    for argument in sys.argv[1:]:
        try:
            argument.encode()
        except UnicodeEncodeError:
            raise InputError(f"The argument {argument} is not UTF-8 text. Retype it, or rename the file.") from None


def _fail(message: str, code: int = 1) -> NoReturn:
    from .terminal import harmless

    print(harmless(message), file=sys.stderr)
    sys.exit(code)
