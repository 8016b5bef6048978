"""The stages in order, from a study or a ready network to stored runs."""

import logging
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from datetime import UTC, datetime
from typing import TYPE_CHECKING

from infraccs.candidates.stage import Basis, Places, make_candidates
from infraccs.capture.stage import make_nodes
from infraccs.clustering.stage import cluster
from infraccs.costs.annuity import recovery_factor
from infraccs.costs.prices import prices_by_keys, prices_of
from infraccs.database.connection import Database
from infraccs.database.outputs import Output, Stages, holding, read_output
from infraccs.errors import InfeasibleError
from infraccs.load.lines import EXISTING_KEY
from infraccs.load.network import load_network
from infraccs.load.study import Scenario, load_study, read_scenario
from infraccs.optimise.stage import Terms, make_problem
from infraccs.readers.subjects.network import NetworkFile
from infraccs.results.origin import Origin
from infraccs.results.runs import Run
from infraccs.runtime import progress
from infraccs.runtime.interruption import interruptions_noted
from infraccs.settings.schema import Finance, Settings, Solver
from infraccs.settings.study import Study
from infraccs.settings.transport import Pipelines
from infraccs.snapshot.stage import take_snapshot
from infraccs.terrain.stage import make_surface

if TYPE_CHECKING:
    from infraccs.model.plan import Solution
    from infraccs.model.problem import Problem
    from infraccs.optimise.outlook import Outlook

log = logging.getLogger(__name__)

NETWORK_SCENARIO = "network"


def run_study(db: Database, study: Study, discard_edits: bool = False) -> Iterator[Run]:
    """Each scenario's run as it is stored. A scenario with no feasible plan is raised after the others have run."""
    feasible = []
    failures = []
    for origin in prepare_study(db, study, discard_edits):
        if (outlook := outlook_of(db, origin)).failure:
            failures.append(f"Scenario {origin.scenario}: {outlook.failure}")
        else:
            feasible.append((origin, outlook.problem))
    if feasible:  # the error comes only after their solves
        for failure in failures:
            log.warning("%s", failure)
    for origin, problem in feasible:
        log.info("Solving scenario %s", origin.scenario)
        try:
            run = solve_and_store(db, origin, problem, study.scenarios[origin.scenario].solver)
        except InfeasibleError as error:
            failures.append(f"Scenario {origin.scenario}: {error}")
        else:
            yield run
            stop_if_interrupted(run)
    if failures:
        raise InfeasibleError("\n".join(failures))


def load(db: Database, study: Study, discard_edits: bool = False) -> None:
    with holding(db, "study", study.name):
        load_study(Stages(db), study, discard_edits)


def run_loaded(db: Database, study: str, name: str, job_id: int | None = None) -> Run:
    """Runs a scenario from the database alone. An unfinished plan is not stored: it would replace a good one."""
    with holding(db, "study", study, shared=True):
        scenario = read_scenario(Stages(db), study, name)
        get_solvers_ready([scenario.settings])
        origin = replace(prepare(db, scenario), job_id=job_id)
    return solve_and_store(db, origin, feasible_problem(db, origin), scenario.settings.solver, must_finish=True)


def stop_if_interrupted(run: Run) -> None:
    """Passes on the Ctrl-C that the solver held back until its best plan was stored."""
    if run.status == "interrupted":
        raise KeyboardInterrupt


def prepare_study(db: Database, study: Study, discard_edits: bool = False, trial: bool = False) -> list[Origin]:
    # Every scenario is built before any is solved: bad input shows at once, and all see the files of this load,
    # whatever another command loads under the same study name meanwhile.
    with holding(db, "study", study.name):
        origins = []
        for scenario in load_study(Stages(db), study, discard_edits, trial):
            log.info("Scenario %s", scenario.name)
            origins.append(prepare(db, scenario))
    return origins


def prepare(db: Database, scenario: Scenario) -> Origin:
    """All the stages before the solve."""
    started_at = datetime.now(UTC)
    stages = Stages(db)
    settings = scenario.settings
    snapshot = take_snapshot(stages, scenario)
    clusters = cluster(stages, snapshot.sites, scenario.maps["region.borders"], settings.clustering)
    nodes = make_nodes(stages, snapshot, clusters, settings)
    surface = make_surface(stages, scenario)
    places = Places(snapshot.sites, clusters, nodes)
    candidates = make_candidates(stages, places, surface, settings, scenario.maps)
    lines = read_output(db, scenario.maps[EXISTING_KEY]) if EXISTING_KEY in scenario.maps else None
    terms = Terms.of(settings, bool(nodes.details["stores"] or (lines and lines.details["has_tariffs"])))
    hauls = None
    if settings.hydraulics.enabled:
        from infraccs.optimise.hauls import typical_hauls

        hauls = typical_hauls(db, nodes, candidates, settings.years, settings.storage.tail_years)
    prices = prices_of(settings, terms.recovery_factor, hauls)

    def problem_on(candidates: Output) -> Output:
        """Refined candidates keep the prices of the first, so that a plan costs the same on both."""
        return make_problem(stages, nodes, candidates, terms, prices, lines)

    problem = problem_on(candidates)
    return Origin(
        scenario.study,
        scenario.name,
        started_at,
        settings.model_dump(mode="json"),
        settings.pipelines,
        settings.finance,
        stages.visits,
        problem_id=problem.id,
        sites_id=snapshot.sites.id,
        rates_id=snapshot.rates.id,
        clusters_id=clusters.id,
        surface_id=surface.id,
        in_sweep=scenario.in_sweep,
        maps=scenario.maps,
        hydraulics=settings.hydraulics,
        basis=Basis(stages, places, surface, candidates, settings, problem_on) if settings.candidates.refine else None,
    )


def prepare_network(db: Database, name: str, network: NetworkFile, solver: Solver) -> Origin:
    started_at = datetime.now(UTC)
    stages = Stages(db)
    given = network.model_dump(exclude={"nodes", "pipes"})
    pipelines = Pipelines(
        fixed_cost_per_km=network.fixed_cost_per_km, capacity_cost_per_km=network.capacity_cost_per_km
    )
    finance = Finance(discount_rate=network.discount_rate, reference_year=network.reference_year)
    recovery = recovery_factor(finance.discount_rate, finance.annuity_years)
    terms = Terms(**given, cross_border_from=None, recovery_factor=recovery)
    with db.transaction():
        problem = make_problem(stages, *load_network(stages, network), terms, prices_by_keys(pipelines))
    sections = {"pipelines": pipelines, "finance": finance, "solver": solver}
    settings = {"name": name, "years": network.years, "storage": {"tail_years": network.tail_years}}
    settings |= {key: section.model_dump(mode="json") for key, section in sections.items()}
    return Origin(name, NETWORK_SCENARIO, started_at, settings, pipelines, finance, stages.visits, problem.id)


def outlook_of(db: Database, origin: Origin) -> "Outlook":
    from infraccs.optimise.outlook import read_outlook

    return read_outlook(db, origin.problem_id, is_study=origin.sites_id is not None)


def feasible_problem(db: Database, origin: Origin) -> "Problem":
    if (outlook := outlook_of(db, origin)).failure:
        raise InfeasibleError(outlook.failure)
    return outlook.problem


def get_solver_ready(solver: Solver) -> None:
    from infraccs.solvers.coordinator import get_ready

    get_ready(solver)


def get_solvers_ready(scenarios: Iterable[Settings]) -> None:
    from infraccs.solvers.coordinator import get_ready

    for settings in scenarios:
        get_ready(settings.solver, settings.capture.is_chosen)


def wait_for_solver(problem: "Problem", solver: Solver) -> float:
    """The seconds that it took."""
    from infraccs.solvers.coordinator import wait_until_ready

    return wait_until_ready(problem, solver)


def solver_for(db: Database, origin: Origin) -> "Callable[..., Solution]":
    """With hydraulics, its solutions are designed too. It needs the database no more."""
    from infraccs.optimise.buildable import Engineer
    from infraccs.solvers.solve import solve
    from infraccs.terrain.profiles import Relief

    if not origin.hydraulics.enabled or origin.surface_id is None:
        return solve
    return Engineer(Relief.read(db, origin.surface_id, origin.problem_id), origin.pipelines, origin.hydraulics).solve


def solve_and_store(db: Database, origin: Origin, problem: "Problem", solver: Solver, must_finish: bool = False) -> Run:
    wait_for_solver(problem, solver)  # before the clock of a design starts
    progress.status("solving")
    from infraccs.results.caveats import caveats_of
    from infraccs.results.keeping import Keeper
    from infraccs.results.previous import previous_builds

    keeper = Keeper(db, origin)
    previous = previous_builds(db, origin, problem) if solver.warm_start and solver.method == "fast" else None
    if origin.basis:
        from infraccs.refining import solve_refined

        origin, keeper, problem, solution = solve_refined(
            db, origin, problem, solver, previous, must_finish, solver_for
        )
    else:
        solution = solver_for(db, origin)(problem, solver, previous, must_finish)
    progress.status("storing the plan")
    with interruptions_noted() as interrupted:
        run = keeper.store(problem, solution, interrupted)
    shortfalls = {
        "Left unstored: %s. `infraccs sql unstored` says where.": solution.plan["unstored"],
        "Targets are missed by %s. See report.targets.": solution.plan["missed"],
    }
    for message, rates in shortfalls.items():
        if rates.any():
            by_year = zip(problem.years, rates.sum(axis=0), strict=True)
            log.warning(message, ", ".join(f"{mtpa:,.4g} Mt/y in {year}" for year, mtpa in by_year if mtpa))
    for caveat in caveats_of(db, run):
        log.warning("Scenario %s: %s", run.scenario, caveat)
    if interrupted.is_set():
        raise KeyboardInterrupt
    return run
