"""A worker's one connection to Procrastinate's queue, on which it also holds the lock that shows it to be alive.

A pool would connect again unnoticed. With one connection, a worker that others take for lost cannot touch the queue,
and so cannot end a job that another has taken over.
"""

import asyncio
from collections.abc import Iterable
from typing import Any

import psycopg
from procrastinate import App
from procrastinate.connector import BaseAsyncConnector
from procrastinate.exceptions import ConnectorException
from procrastinate.jobs import Job
from procrastinate.manager import JobManager
from psycopg.rows import dict_row
from psycopg.sql import SQL as Statement

from infraccs.database.connection import Database
from infraccs.database.statements import statements_beside
from infraccs.runtime.interruption import Flag

SQL = statements_beside(__file__)


class Presence(BaseAsyncConnector):
    def __init__(self, db: Database) -> None:
        db.execute(SQL["find_the_queue"])
        self._db = db
        self._lost = ""

    def ask(self, query: str | Statement, **arguments: Any) -> list[dict[str, Any]]:
        """From any thread. Any failure ends the presence: it may have left a job marked as running that is not."""
        try:
            cursor = self._db.cursor(row_factory=dict_row).execute(query, arguments)
            return cursor.fetchall() if cursor.description is not None else []
        except psycopg.Error as error:
            self._lost = self._lost or str(error)
            with self._db.lock:
                self._db.close()
            raise ConnectorException(self._lost) from None

    async def execute_query_all_async(self, query: str | Statement, **arguments: Any) -> list[dict[str, Any]]:
        return await asyncio.to_thread(self.ask, query, **arguments)

    async def execute_query_one_async(self, query: str | Statement, **arguments: Any) -> dict[str, Any]:
        return (await self.execute_query_all_async(query, **arguments))[0]

    async def execute_query_async(self, query: str | Statement, **arguments: Any) -> None:
        await self.execute_query_all_async(query, **arguments)


class _Manager(JobManager):
    def __init__(self, presence: Presence, stopping: Flag) -> None:
        super().__init__(presence)
        self._presence = presence
        self._stopping = stopping

    async def register_worker(self) -> int:
        worker_id = await super().register_worker()
        await self._presence.execute_query_async(SQL["be_present"], worker_id=worker_id)
        return worker_id

    async def fetch_job(self, queues: Iterable[str] | None, worker_id: int) -> Job | None:
        return None if self._stopping.is_set else await super().fetch_job(queues, worker_id)


def app_on(presence: Presence, stopping: Flag) -> App:
    app = App(connector=presence)
    app.job_manager = _Manager(presence, stopping)
    return app
