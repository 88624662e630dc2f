"""Study to Results: the only place that knows the order of the steps."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from threading import Event
from typing import TYPE_CHECKING, Any

from greyxl.errors import Fault, InputError, NoSolutionError
from greyxl.heat.scenario import Scenario
from greyxl.heat.targets import grey_targets
from greyxl.results import Results
from greyxl.results.caveats import caveats
from greyxl.results.measures import in_units
from greyxl.solving.effort import BUILT_IN, Effort, OutOfTimeError
from greyxl.solving.interrupts import noting_interrupts
from greyxl.study import ON_REQUEST, Study

if TYPE_CHECKING:
    from greyxl.heat.cost import Purchase
    from greyxl.network.matches import Searches
    from greyxl.plant.planner import Planner
    from greyxl.results.heat import Targets, UtilityCost
    from greyxl.results.network import Alternatives, Flexible, Matches
    from greyxl.results.picture import Picture
    from greyxl.results.plant import Goals, Pareto, Plant
    from greyxl.results.program import ProgramResult
    from greyxl.results.ranges import CostRange, Sensitivity, Sweep


@dataclass(frozen=True)
class _Step:
    needs: str | None = None
    has_input: Callable[[Study], object] = lambda study: True
    sheet: str = "Streams"
    to_enable: str = ""
    most_streams: int | None = None
    brings: tuple[str, ...] = ()
    """Steps that run with it if they can. It does without them if they fail."""


def _priced(most_streams: int, *brings: str) -> _Step:
    to_enable = "Fill in the Utilities sheet"
    return _Step("targets", lambda s: s.utilities, "Utilities", to_enable, most_streams, brings)


_STEPS = {
    "targets": _Step(None, lambda s: s.streams, "Streams", "Fill in the Streams sheet"),
    "cost": _priced(2000),
    "cost-range": _priced(400, "cost"),
    "sensitivity": _Step("targets", most_streams=400, brings=("cost", "cost-range")),
    "sweep": _Step("targets", most_streams=2000),
    "matches": _Step("cost", most_streams=400, brings=("picture",)),
    "picture": _Step("matches"),
    "flexible": _Step("matches", brings=("cost-range",)),
    "alternatives": _Step("matches"),
    "plant": _Step(
        "targets", lambda s: s.plant, "Plant", "Give an electricity demand on the Plant sheet", 2000
    ),
    "goals": _Step("plant", lambda s: s.goals, "Goals", "Fill in the Goals sheet"),
    "pareto": _Step(
        "plant",
        lambda s: not s.plant or s.plant.pollutants,
        "Emission factors",
        "Give a pollutant on the Emission factors sheet",
    ),
    "program": _Step(None, lambda s: s.program, "Program", "Fill in the Program sheet"),
}
STEPS = tuple(_STEPS)
_INTERRUPTED = "The run was interrupted"
_TOO_SLOW = "The time ran out before the model was built. Raise the time limit."


def analyse(
    study: Study,
    steps: Iterable[str] | None = None,
    *,
    progress: Callable[[str], None] | None = None,
) -> Results:
    """Run the steps named and those that they need; by default, all that have their input.

    A step with no solution does not raise: it is None, and `Results.failures` says why.
    `progress` is called with a few words whenever a new piece of work starts. Ctrl+C ends the run
    with the best found so far, and a second Ctrl+C raises KeyboardInterrupt.
    """
    wanted, skipped, warnings = _plan(study, steps)
    check_solver(study)
    run = _Run(study, progress or (lambda message: None))
    results, failures = Results(study), {}
    for name in wanted:
        step, field = _STEPS[name], name.replace("-", "_")
        if run.interrupted.is_set() and name != "picture":
            skipped[name] = _INTERRUPTED
        elif step.needs and getattr(results, step.needs) is None:
            unsolved = f"It needs the {step.needs} step, which found no solution"
            skipped[name] = skipped.get(step.needs, unsolved)
        else:
            try:
                found = run.step(name, field)
                results = replace(results, **{field: in_units(found, study.units)})
            except (NoSolutionError, OutOfTimeError) as error:
                if run.interrupted.is_set():
                    skipped[name] = _INTERRUPTED
                else:
                    failures[name] = str(error) or _TOO_SLOW
    if run.interrupted.is_set():
        warnings.append(f"{_INTERRUPTED}. These results are the best that it had found by then.")
    warnings = [*study.warnings, *warnings, *caveats(results)]
    return replace(results, warnings=tuple(warnings), failures=failures, skipped=skipped)


def runnable_steps(study: Study) -> list[str]:
    return _plan(study, None)[0]


def check_solver(study: Study) -> None:
    if study.solver in ("auto", *BUILT_IN):
        return
    from greyxl.solving import external

    if not external.available(study.solver):
        problem = f'Pyomo has no installed solver called "{study.solver}"'
        raise InputError(
            Fault(study.origin.solver_place, problem, "Use auto, glpk or highs, or install it")
        )


def _plan(study: Study, steps: Iterable[str] | None) -> tuple[list[str], dict[str, str], list[str]]:
    """The steps to run, why the others will not, and warnings about that."""
    usual = ({*STEPS} - {*ON_REQUEST}) | {*study.options.also_run}
    needed = usual if steps is None else _with_needs(steps)
    asked = needed | {other for name in needed for other in _STEPS[name].brings}
    if study.streams:
        asked.add("targets")
    wanted, warnings, faults = [], [], {}
    skipped: dict[str, str] = {}
    rows = sum(len(stream.segments) for stream in study.streams)
    for name, step in _STEPS.items():
        if name not in asked:
            skipped[name] = "It was not asked for"
        elif not step.has_input(study):
            skipped[name] = step.to_enable
            faults[name] = Fault(step.sheet, f"the {name} step has no input", step.to_enable)
        elif step.needs in skipped:
            skipped[name] = skipped[step.needs]
        elif step.most_streams and rows > step.most_streams:
            problem = f"the {name} step takes at most {step.most_streams:,} rows, not {rows:,}"
            skipped[name] = problem.capitalize()
            warnings.append(f"Skipped: {problem}.")
            remedy = "Study a part of the site, or leave the step out"
            faults[name] = Fault("Streams", problem, remedy)
        else:
            wanted.append(name)
    if steps is not None and (refused := [faults[name] for name in faults if name in needed]):
        raise InputError(*refused)
    return wanted, skipped, warnings


def _with_needs(steps: Iterable[str]) -> set[str]:
    named = [steps] if isinstance(steps, str) else list(steps)
    if unknown := [name for name in named if name not in _STEPS]:
        remedy = f"Choose from {', '.join(STEPS)}"
        raise InputError(
            *(Fault("Steps", f'there is no step "{name}"', remedy) for name in unknown)
        )
    asked = set(named)
    for name in reversed(STEPS):
        if name in asked:
            asked.add(_STEPS[name].needs or name)
    return asked


class _Run:
    """One method for each step. Each loads its solver only when called, and before its clock."""

    _scenarios: dict[str, Scenario]
    _purchases: dict[str, Purchase]
    _searches: Searches
    _planner: Planner

    def __init__(self, study: Study, progress: Callable[[str], None]) -> None:
        self.study, self.progress = study, progress
        self.found = Results(study)
        """What the steps so far gave, still in internal units."""
        self.interrupted = Event()

    def step(self, name: str, field: str) -> Any:
        self.progress(name)
        with noting_interrupts(self.interrupted):
            result = getattr(self, field)()
        self.found = replace(self.found, **{field: result})
        return result

    def targets(self) -> Targets:
        targets, self._scenarios = grey_targets(self.study)
        return targets

    def cost(self) -> UtilityCost:
        from greyxl.heat.cost import utility_cost

        cost, self._purchases = utility_cost(self.study, self._scenarios, self._effort("cost"))
        return cost

    def cost_range(self) -> CostRange:
        from greyxl.heat.cost_range import cost_range

        return cost_range(self.found, self._scenarios, self._effort("cost-range"))

    def sensitivity(self) -> Sensitivity:
        from greyxl.heat.sensitivity import sensitivity

        return sensitivity(self.found, self._effort("sensitivity"))

    def sweep(self) -> Sweep:
        from greyxl.heat.sweep import sweep

        return sweep(self.found, self._effort("sweep"))

    def matches(self) -> Matches:
        from greyxl.network.matches import fewest_matches

        self._searches, found = fewest_matches(self.study, self._purchases, self._effort("matches"))
        return found

    def picture(self) -> Picture:
        from greyxl.network.picture import picture

        return picture(self.found, self._scenarios)

    def flexible(self) -> Flexible:
        from greyxl.network.flexible import flexible_network

        return flexible_network(self.found, self._searches, self._effort("flexible"))

    def alternatives(self) -> Alternatives:
        from greyxl.network.alternatives import alternative_networks

        most = self.study.options.alternatives
        return alternative_networks(self._searches, most, self._effort("alternatives"))

    def plant(self) -> Plant:
        from greyxl.plant.planner import Planner

        effort = self._effort("plant")
        self._planner = Planner(self.study, self._scenarios, effort)
        assert self.found.targets
        return self._planner.plant(self.found.targets.hot_utility, effort)

    def goals(self) -> Goals:
        return self._planner.goals(self._effort("goals"))

    def pareto(self) -> Pareto:
        return self._planner.pareto(self._effort("pareto"))

    def program(self) -> ProgramResult:
        from greyxl.programs.solve import solve_program

        return solve_program(self.study, self._effort("program"))

    def _effort(self, step: str) -> Effort:
        def progress(message: str) -> None:
            self.progress(f"{step}: {message}")

        effort = Effort.lasting(self.study.time_limit, self.study.solver, progress)
        return effort.until(self.interrupted.is_set)
