"""Makes a new data folder, and sets its password."""

import os
import secrets
import shutil
import tempfile
from dataclasses import replace
from pathlib import Path

from infraccs.database.private.processes import name_option
from infraccs.database.private.programs import ProgramError, Programs, hand_over

USER = "infraccs"
DATABASE = "infraccs"
SIGNATURE_FILE = "made_by_infraccs"
# Sorting is by code point everywhere. The character class only decides what lower() and ILIKE do beyond ASCII.
CHARACTER_CLASSES = ("C.UTF-8", "en_US.UTF-8", "C")
ACCESS_RULES = "host all all 127.0.0.1/32 scram-sha-256\n"
SETTINGS = """
# InfraCCS: bulk loads of a few million rows in modest memory. ALTER SYSTEM overrides these.
shared_buffers = 128MB
work_mem = 32MB
maintenance_work_mem = 128MB
jit = off
wal_level = minimal
max_wal_senders = 0
max_wal_size = 4GB
checkpoint_timeout = 15min
random_page_cost = 1.1
timezone = 'UTC'
log_checkpoints = off
listen_addresses = '127.0.0.1'
unix_socket_directories = ''
# The role shares its name with one of our schemas, where "$user" would put an analyst's tables.
search_path = 'public'
"""


def create_data_folder(programs: Programs) -> None:
    """Build the folder under another name and rename it, so that it is either whole or absent."""
    data = programs.data
    for abandoned in data.parent.glob("unfinished-*"):
        shutil.rmtree(abandoned, ignore_errors=True)
    draft = replace(programs, data=Path(tempfile.mkdtemp(prefix="unfinished-", dir=data.parent)))
    try:
        hand_over(draft.data)
        _initdb(draft)
        (draft.data / "pg_hba.conf").write_text(ACCESS_RULES)
        with (draft.data / "postgresql.conf").open("a") as settings:
            settings.write(SETTINGS)
        _execute(draft, f"CREATE DATABASE {DATABASE} STRATEGY file_copy")
        (draft.data / SIGNATURE_FILE).touch()
        draft.data.rename(data)
    finally:
        shutil.rmtree(draft.data, ignore_errors=True)


def set_new_password(programs: Programs, file: Path) -> None:
    """Give the stopped cluster a random password, and keep it in a file that only its owner reads."""
    password = secrets.token_hex(24)
    _execute(programs, f"ALTER ROLE {USER} PASSWORD '{password}'")
    draft = file.with_suffix(".new")
    draft.unlink(missing_ok=True)
    with os.fdopen(os.open(draft, os.O_WRONLY | os.O_CREAT | os.O_EXCL, 0o600), "w") as stream:
        stream.write(password + "\n")
        stream.flush()
        os.fsync(stream.fileno())
    draft.replace(file)


def _initdb(programs: Programs) -> None:
    options = (f"--username={USER}", "--encoding=UTF8", "--locale=C", "--auth=reject", "--no-instructions")
    for character_class in CHARACTER_CLASSES:
        try:
            programs.run("initdb", *options, f"--lc-ctype={character_class}")
        except ProgramError as error:
            if "invalid locale" not in str(error) or character_class == CHARACTER_CLASSES[-1]:
                raise
        else:
            return


def _execute(programs: Programs, statement: str) -> None:
    """Run SQL with no server listening. It goes through a pipe and is not logged, since it may hold the password."""
    options = (
        "--exit_on_error=on",
        "--log_statement=none",
        "--log_min_duration_statement=-1",
        "--log_min_error_statement=panic",
        "--password_encryption=scram-sha-256",
    )
    programs.run("postgres", "--single", name_option(programs.data), *options, "postgres", stdin=statement + "\n")
