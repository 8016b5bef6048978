"""What each kind of job does."""

from procrastinate import App, JobContext

from infraccs.database.connection import Database
from infraccs.database.statements import statements_beside
from infraccs.messages.gaps import gap_in_words
from infraccs.runtime.interruption import Flag

from .attempts import Attempt, UnlessHopeless
from .freshness import Failures, run_scenario, stale_scenarios
from .queue_connection import Presence

SQL = statements_beside(__file__)


def add_tasks(app: App, url: str, presence: Presence, stopping: Flag) -> None:
    @app.task(name="run", pass_context=True, retry=UnlessHopeless())
    def run(context: JobContext, study: str, scenario: str, only_if_stale: bool = False) -> None:
        def work(db: Database) -> str:
            if stored := run_scenario(db, study, scenario, only_if_stale, context.job.id):
                gap = gap_in_words(stored.objective, stored.bound, stored.transport_cost)
                return f"stored version {stored.version}: cost {stored.objective:,.1f}, {gap}"
            return "already up to date"

        Attempt(context, presence, stopping).make(url, f"run {study} / {scenario}", work)

    @app.task(name="recompute", pass_context=True, retry=UnlessHopeless())
    def recompute(context: JobContext, study: str | None) -> None:
        def work(db: Database) -> str:
            failures = Failures()
            stale = list(stale_scenarios(db, study, failures, same_host=True))
            db.cursor().executemany(SQL["queue_stale"], [row[:2] for row in stale])
            failures.raise_if_any()
            return f"stale scenarios queued: {len(stale)}"

        Attempt(context, presence, stopping).make(url, f"recompute {study or 'all studies'}", work)
