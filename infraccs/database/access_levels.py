"""Moves a login to one level, and makes sure that it has no rights above that."""

import logging
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import psycopg
from psycopg import sql

from infraccs.errors import InfraCCSError
from infraccs.messages.wording import some_of

from .connection import Database
from .statements import statements_beside

log = logging.getLogger(__name__)
SQL = statements_beside(__file__)

LEVELS = ("reader", "loader", "admin")
# The functions that act with the owner's rights, by the lowest level that may call them.
ACTIONS = {"loader": ["report.request_run", "report.cancel_job", "stage.drop_old_graphs"], "admin": ["result.prune"]}


@dataclass
class Membership:
    db: Database
    login: str
    level: str

    def settle(self) -> None:
        """Inside the caller's transaction, which an error must roll back."""
        for grant in self._grants([level for level in LEVELS if level != self.level]):
            # A grant that is not ours to revoke matters only if it gives too much, which is checked below.
            refusals = (psycopg.errors.InsufficientPrivilege, psycopg.errors.DependentObjectsStillExist)
            with suppress(*refusals), self.db.transaction():
                self.db.execute(self._revocation(grant))
        self._join()
        self.db.execute(SQL["apply_grants"])
        self._refuse_excess()

    @property
    def _keeps_grantors_apart(self) -> bool:
        """From PostgreSQL 16, a role is held once for each grantor, and REVOKE takes away only one of these."""
        return self.db.info.server_version >= 160_000

    def _grants(self, levels: list[str]) -> list[Any]:
        return self.db.execute(SQL["grants"], {"levels": levels, "login": self.login}).fetchall()

    def _revocation(self, grant: Any) -> sql.Composed:
        names = {"group": sql.Identifier(grant.role), "login": sql.Identifier(self.login)}
        if self._keeps_grantors_apart:
            return SQL["revoke_from_grantor"].format(**names, grantor=sql.Identifier(grant.grantor))
        return SQL["revoke"].format(**names)

    def _group(self, level: str) -> Any:
        return self.db.execute(SQL["group"], {"level": level, "login": self.login}).fetchone()

    def _join(self) -> None:
        group = self._group(self.level)
        names = {"group": sql.Identifier(group.name), "login": sql.Identifier(self.login)}
        if not group.is_there:
            self.db.execute(SQL["create_group"].format(**names))
        if not (group.inherits and self._grants([self.level])):
            self.db.execute(SQL["join_and_inherit" if self._keeps_grantors_apart else "join"].format(**names))
        if not self._group(self.level).inherits:
            log.warning("%s is NOINHERIT, so it has its rights only after SET ROLE %s.", self.login, group.name)

    def _refuse_excess(self) -> None:
        """Asks the server what the login may now do, by whatever way it came to that."""
        from .tables import metadata

        higher = list(LEVELS[LEVELS.index(self.level) + 1 :])
        refusal = f"Nothing was changed, since {self.login} would still be more than a {self.level}:"
        if grants := self._grants(higher):
            roles = some_of(sorted({grant.role for grant in grants}))
            statements = " ".join(self._revocation(grant).as_string() for grant in grants)
            raise InfraCCSError(
                f"{refusal} {self.db.info.user} may not revoke its {roles}. "
                f"Ask an administrator to run this, with CASCADE if the login has passed the role on: {statements}"
            )
        values = {
            "login": self.login,
            "tables": list(metadata.tables) if "loader" in higher else [],
            "functions": [name for level in higher for name in ACTIONS[level]],
            "levels": higher,
        }
        if rights := [row.what for row in self.db.execute(SQL["excess"], values)]:
            raise InfraCCSError(
                f"{refusal} it may {some_of(rights, 3)}. That was granted by hand, to the login, to PUBLIC or to "
                "another of its roles. Revoke it, or choose another name."
            )
