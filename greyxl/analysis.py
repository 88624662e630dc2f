"""Study to Results: the only place that knows the order of the steps."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

from greyxl.errors import Fault, InputError, NoSolutionError
from greyxl.heat.scenario import Scenario
from greyxl.heat.targets import grey_targets
from greyxl.results import Results
from greyxl.results.caveats import caveats
from greyxl.results.heat import HEAT_POOR, Targets, UtilityCost
from greyxl.results.measures import in_units
from greyxl.results.network import Matches
from greyxl.results.plant import Goals, Plant
from greyxl.solving.effort import BUILT_IN, Effort, OutOfTimeError
from greyxl.study import Study

if TYPE_CHECKING:
    from greyxl.heat.cost import Purchase
    from greyxl.plant.planner import Planner


@dataclass(frozen=True)
class _Step:
    needs: str | None = None
    has_input: Callable[[Study], object] = lambda study: True
    sheet: str = "Streams"
    to_enable: str = ""
    most_streams: int | None = None


_STEPS = {
    "targets": _Step(),
    "cost": _Step(
        "targets", lambda s: s.utilities, "Utilities", "Fill in the Utilities sheet", 2000
    ),
    "matches": _Step("cost", most_streams=400),
    "plant": _Step(
        "targets", lambda s: s.plant, "Plant", "Give an electricity demand on the Plant sheet", 2000
    ),
    "goals": _Step("plant", lambda s: s.goals, "Goals", "Fill in the Goals sheet"),
}
STEPS = tuple(_STEPS)


def analyse(
    study: Study,
    steps: Iterable[str] | None = None,
    *,
    progress: Callable[[str], None] | None = None,
) -> Results:
    """Run the steps named and those that they need; by default, all that have their input.

    A step with no solution does not raise: it is None, and `Results.failures` says why.
    `progress` is called with a few words whenever a new piece of work starts.
    """
    wanted, skipped, warnings = _plan(study, steps)
    check_solver(study)
    run = _Run(study, progress or (lambda message: None))
    results, failures = Results(study), {}
    for name in wanted:
        needs = _STEPS[name].needs
        if needs and getattr(results, needs) is None:
            skipped[name] = f"It needs the {needs} step, which found no solution"
            continue
        run.progress(name)
        try:
            results = replace(results, **{name: in_units(getattr(run, name)(), study.units)})
        except NoSolutionError as error:
            failures[name] = str(error)
        except OutOfTimeError:
            failures[name] = "The time ran out before the model was built. Raise the time limit."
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
    asked = set(STEPS) if steps is None else _with_needs(steps)
    wanted, warnings, faults = [], [], []
    skipped: dict[str, str] = {}
    rows = sum(len(stream.segments) for stream in study.streams)
    for name, step in _STEPS.items():
        if name not in asked:
            skipped[name] = "It was not asked for"
        elif not step.has_input(study):
            skipped[name] = step.to_enable
            faults.append(Fault(step.sheet, f"the {name} step has no input", step.to_enable))
        elif step.needs in skipped:
            skipped[name] = skipped[step.needs]
        elif step.most_streams and rows > step.most_streams:
            problem = f"the {name} step takes at most {step.most_streams:,} rows, not {rows:,}"
            skipped[name] = problem.capitalize()
            warnings.append(f"Skipped: {problem}.")
            faults.append(
                Fault("Streams", problem, "Study a part of the site, or leave the step out")
            )
        else:
            wanted.append(name)
    if steps is not None and faults:
        raise InputError(*faults)
    return wanted, skipped, warnings


def _with_needs(steps: Iterable[str]) -> set[str]:
    named = [steps] if isinstance(steps, str) else list(steps)
    if unknown := [name for name in named if name not in _STEPS]:
        remedy = f"Choose from {', '.join(STEPS)}"
        raise InputError(
            *(Fault("Steps", f'there is no step "{name}"', remedy) for name in unknown)
        )
    asked = {"targets", *named}
    for name in reversed(STEPS):
        if name in asked:
            asked.add(_STEPS[name].needs or name)
    return asked


class _Run:
    """One method for each step. Each loads its solver only when called, and before its clock."""

    _scenarios: dict[str, Scenario]
    _targets: Targets
    _purchases: dict[str, Purchase]
    _planner: Planner

    def __init__(self, study: Study, progress: Callable[[str], None]) -> None:
        self.study, self.progress = study, progress

    def targets(self) -> Targets:
        self._targets, self._scenarios = grey_targets(self.study)
        return self._targets

    def cost(self) -> UtilityCost:
        from greyxl.heat.cost import utility_cost

        cost, self._purchases = utility_cost(self.study, self._scenarios, self._effort("cost"))
        return cost

    def matches(self) -> Matches:
        from greyxl.network.matches import fewest_matches

        return fewest_matches(self.study, self._purchases, self._effort("matches"))

    def plant(self) -> Plant:
        from greyxl.plant.planner import Planner

        effort = self._effort("plant")
        self._planner = Planner(self.study, self._scenarios[HEAT_POOR], effort)
        return self._planner.plant(self._targets.hot_utility, effort)

    def goals(self) -> Goals:
        return self._planner.goals(self._effort("goals"))

    def _effort(self, step: str) -> Effort:
        def progress(message: str) -> None:
            self.progress(f"{step}: {message}")

        return Effort.lasting(self.study.time_limit, self.study.solver, progress)
