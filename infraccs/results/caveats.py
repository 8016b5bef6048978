"""What a reader of a stored plan must be told, in the terminal and on the page."""

import math
from collections.abc import Iterator

from infraccs.costs.hydraulics import M_PER_INCH, capacity_mtpa
from infraccs.database.connection import Database
from infraccs.database.statements import statements_beside
from infraccs.messages.wording import counted, some_of
from infraccs.settings.transport import Pipelines

from .runs import Run

SQL = statements_beside(__file__)

MAX_UNPRICED_SHARE = 0.02
CAUSES = {"too deep": "The depth of the sea", "pressure": "Keeping the CO₂ within its pressures and speed"}
MAX_DESIGN_ERROR = 0.05


def caveats_of(db: Database, run: Run) -> list[str]:
    [built] = db.execute(SQL["built"], {"run_id": run.run_id})
    return [*_unpriced(run, built.investment), *_too_wide(db, run, built.investment), *_off_the_curves(db, run)]


def _unpriced(run: Run, investment: float) -> Iterator[str]:
    if run.unpriced_investment is None or run.unpriced_km is None:
        yield (
            "Clustering leaves out the pipes between sites and their nodes. This run is older than the estimate of "
            "their cost, which `infraccs db upgrade` adds."
        )
    elif run.unpriced_investment > MAX_UNPRICED_SHARE * investment:
        share = f", or {run.unpriced_investment / investment:.0%}," if investment else ""
        yield (
            f"Clustering leaves pipes unpriced. Connecting each capturing plant and each used store would add about "
            f"{run.unpriced_km:,.0f} km, and {run.unpriced_investment:,.0f} million {run.currency}{share} to the "
            "investment in transport. To plan every site, set clustering.max_rms_km = 0."
        )


def _too_wide(db: Database, run: Run, investment: float) -> Iterator[str]:
    for wide in db.execute(SQL["too_wide"], {"run_id": run.run_id}):
        pipelines = Pipelines.model_validate(wide.sizing)
        max_in = max(pipelines.diameters_in)
        max_mtpa = _rounded_down(capacity_mtpa(max_in * M_PER_INCH, pipelines))
        share = f", with {wide.investment / investment:.0%} of the investment in transport" if investment else ""
        advice = f" Set hydraulics.enabled = true, or pipelines.max_capacity_mtpa = {max_mtpa:g} to lay parallel pipes."
        yield (
            f"The plan has {counted(wide.pipes, 'pipe')} wider than any on sale{share}. The widest is "
            f"{wide.diameter_m:.2f} m, and the largest size is {max_in:g} inches ({max_in * M_PER_INCH:.2f} m)."
            f"{advice if wide.is_study else ''}"
        )


def restrictions_of(db: Database, run: Run) -> Iterator[str]:
    """For the page. The terminal has heard of them from the solve, with advice."""
    if run.designed_cost is None:
        return
    sentences = []
    for group in db.execute(SQL["restricted"], {"run_id": run.run_id}):
        routes = counted(len(group.names), "candidate route")
        what = f"closes {routes}" if group.is_closed else f"holds each pipe on {routes} to a smaller flow"
        sentences.append(f"{CAUSES[group.reason]} {what}: {some_of(group.names, 3)}.")
    if sentences:
        yield f"{' '.join(sentences)} The gap holds under these restrictions; see report.restricted_routes."


def _off_the_curves(db: Database, run: Run) -> Iterator[str]:
    if run.designed_cost is None:
        return
    [plan] = db.execute(SQL["transport"], {"run_id": run.run_id})
    error = (run.designed_cost - run.objective) / plan.cost if plan.cost else 0
    if abs(error) > MAX_DESIGN_ERROR:
        hauls = {"haul_km": plan.haul_km, "sea_haul_km": plan.sea_haul_km}
        keys = " and ".join(f"hydraulics.{key} = {min(max(km, 1), 5000):.0f}" for key, km in hauls.items() if km)
        advice = f" Curves for this plan's own hauls may fit better: set {keys}." if keys else ""
        yield (
            f"As designed, transport costs {abs(error):.0%} {'more' if error > 0 else 'less'} than by the curves that "
            "chose the plan, so quote designed_cost and not the objective. The curves smooth the commercial sizes, "
            f"and take level ground and one mean haul.{advice}"
        )


def _rounded_down(value: float, digits: int = 3) -> float:
    unit = 10.0 ** (math.floor(math.log10(value)) + 1 - digits)
    return math.floor(value / unit) * unit
