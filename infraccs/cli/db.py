"""infraccs db"""

from pathlib import Path
from typing import Annotated

import typer

from infraccs.errors import InputError
from infraccs.messages.wording import counted

from .terminal import harmless, showing_progress

app = typer.Typer(help="Look after the database.", no_args_is_help=True, rich_markup_mode=None)


@app.command()
def start() -> None:
    """Start the private database, creating it if need be."""
    from infraccs.database.connection import connect

    with showing_progress(spinner=False), connect() as db:
        print(f"The database {db.info.dbname} is running on {db.info.host}:{db.info.port}.")


@app.command()
def stop() -> None:
    """Stop the private database."""
    from infraccs.database import private
    from infraccs.database.connection import URL_VARIABLE, own_server_url

    if own_server_url():
        raise InputError(f"{URL_VARIABLE} names your own server, which InfraCCS does not stop. Unset it first.")
    private.PrivateCluster(private.default_home()).stop()
    print("The private database is stopped.")


@app.command()
def status() -> None:
    """Say which database is in use, and whether it is running."""
    from infraccs.database import private
    from infraccs.database.connection import URL_VARIABLE, open_connection, own_server_url

    if own := own_server_url():
        with open_connection(own) as db:
            print(f"The database {db.info.dbname} is running on {db.info.host}:{db.info.port} ({URL_VARIABLE}).")
        return
    home = private.default_home()
    state = private.PrivateCluster(home).status()
    if not state.exists:
        print(f"There is no private database in {home} yet. The first command that needs it creates it.")
    else:
        doing = f"running on 127.0.0.1:{state.port}" if state.running else "stopped"
        print(f"The private database in {home} is {doing}.")


@app.command()
def url() -> None:
    """Print a libpq URL for psql, QGIS or a BI tool. It holds the password."""
    from infraccs.database.connection import connect, database_url, own_server_url

    if not own_server_url():
        with showing_progress(spinner=False), connect():  # so that whoever connects finds the views
            pass
    print(database_url())


@app.command()
def upgrade() -> None:
    """Create the schemas, or bring them up to this version of InfraCCS."""
    from infraccs.database import upgrade
    from infraccs.database.connection import database_url, open_connection
    from infraccs.results.unpriced.store import complete_earlier_runs

    with showing_progress(spinner=False), open_connection(database_url()) as db:
        upgrade.upgrade(db, always=True)
        complete_earlier_runs(db)
    print("The database is up to date.")


@app.command()
def backup(file: Annotated[Path, typer.Argument(metavar="FILE", help="The file to write.")]) -> None:
    """Write all inputs, runs, schedules and jobs to one file, while work goes on."""
    from infraccs.database.backup.dump import back_up
    from infraccs.database.connection import database_url

    with showing_progress(spinner=False):
        back_up(database_url(), file)
    print(harmless(f"Wrote {file} ({file.stat().st_size / 1e6:,.1f} MB)."))


@app.command()
def restore(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="A file that `infraccs db backup` wrote.")],
    replace: Annotated[bool, typer.Option("--replace", help="Lose the data that the database holds now.")] = False,
) -> None:
    """Bring a backup back, whole or not at all."""
    from infraccs.database.backup.archive import Archive
    from infraccs.database.backup.restore import restore
    from infraccs.database.connection import database_url, open_connection
    from infraccs.results.unpriced.store import complete_earlier_runs

    with showing_progress(spinner=False):
        archive = Archive(file)
        with open_connection(database_url()) as db:
            runs = restore(db, archive, replace)
            complete_earlier_runs(db)
    print(harmless(f"Restored {counted(runs, 'run')} from {file}."))


Login = Annotated[str, typer.Argument(metavar="NAME", help="The login, which is created if need be.")]
NewPassword = Annotated[bool, typer.Option("--new-password", help="Replace the password of a login that exists.")]


@app.command()
def grant_reader(name: Login, new_password: NewPassword = False) -> None:
    """Make a login that reads the report views and can change nothing, and print its URL."""
    _grant(name, "reader", new_password)


@app.command()
def grant_loader(name: Login, new_password: NewPassword = False) -> None:
    """Make a login that may also edit inputs and run studies, and print its URL."""
    _grant(name, "loader", new_password)


@app.command()
def grant_admin(name: Login, new_password: NewPassword = False) -> None:
    """Make a login that may also prune runs, and print its URL."""
    _grant(name, "admin", new_password)


def _grant(name: str, level: str, new_password: bool) -> None:
    from infraccs.database.connection import connect
    from infraccs.database.logins import grant

    with showing_progress(spinner=False), connect() as db:
        print(grant(db, name, level, new_password))
