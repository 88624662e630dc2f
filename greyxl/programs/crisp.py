"""Solve one scenario: for its objective, or for its goals and then its objective."""

import math
from contextlib import suppress
from dataclasses import dataclass, field, replace

from greyxl.programs.model import aim, build, magnifier, solution
from greyxl.programs.scenarios import Line, Scenario, Values, total
from greyxl.solving.effort import Effort, Family, OutOfTimeError
from greyxl.solving.goals import GoalProgram, Optimum
from greyxl.solving.matrix import Status
from greyxl.solving.ordered import Descent, Objective, UnsolvedError
from greyxl.solving.program import Block, Expression, Program
from greyxl.study import Goal

_MOST_ROWS_SEARCHED = 100
# A GoalProgram holds each priority to a millionth of a unit, which would show in the variables.
_PARTS_OF_A_UNIT = 1024


@dataclass(frozen=True)
class Outcome:
    scenario: Scenario
    status: Status
    values: Values | None = None
    bound: float = -math.inf
    """No solution costs less."""
    misses: dict[int, float] = field(default_factory=dict)
    """The weighted sum for each priority, in order. It is known even if the cost is unbounded."""

    @property
    def cost(self) -> float:
        return -math.inf if self.values is None else total(self.scenario.cost, self.values)


def solve(
    scenario: Scenario, effort: Effort, start: Values | None = None, undominated: bool = True
) -> Outcome:
    """`start` must be feasible. Goals do without it."""
    try:
        effort.check()
        if any(line.row.priority for line in scenario.lines):
            return _meet_goals(scenario, effort, undominated)
        return _optimise(scenario, effort, start)
    except OutOfTimeError:
        return Outcome(scenario, Status.FEASIBLE if start else Status.TIMED_OUT, start)


def _optimise(scenario: Scenario, effort: Effort, start: Values | None) -> Outcome:
    model = build(scenario)
    program = Program(model, Family.PROGRAM, effort)
    model.x.set_values(start or {})
    cost = program.linear(aim(model, scenario.cost))
    answer = program.minimise(cost, effort, start=program.current() if start else None)
    bound = answer.bound / magnifier(scenario.cost.values())
    values = None if answer.values is None else solution(program, model, scenario, answer.values)
    outcome = Outcome(scenario, answer.status, values, bound)
    if start and answer.status not in (Status.OPTIMAL, Status.UNBOUNDED):
        known = Outcome(scenario, Status.FEASIBLE, start, bound)
        return known if values is None or known.cost < outcome.cost else outcome
    return outcome


def _levels(scenario: Scenario) -> dict[int, list[Line]]:
    levels: dict[int, list[Line]] = {}
    for line in scenario.lines:
        if line.row.priority:
            levels.setdefault(line.row.priority, []).append(line)
    return dict(sorted(levels.items()))


def _weighted_miss(model: Block, lines: list[Line]) -> Expression:
    scale = max(magnifier(side.terms.values()) for line in lines for _, side in line.halves)
    scale *= _PARTS_OF_A_UNIT / max(line.row.weight for line in lines)
    return sum(scale * line.row.weight * model.miss[line.row.name] for line in lines)


def _meet_goals(scenario: Scenario, effort: Effort, undominated: bool) -> Outcome:
    model, levels = build(scenario), _levels(scenario)
    # One criterion for each priority keeps the weights as typed, and so alike in every scenario.
    criteria = {str(priority): _weighted_miss(model, lines) for priority, lines in levels.items()}
    goals = [Goal(str(priority), priority, 0.0) for priority in levels]
    goal_program = GoalProgram(model, criteria, goals, Family.PROGRAM, effort)
    program, quiet = goal_program.program, replace(effort, progress=lambda message: None)
    misses = {name: program.linear(criterion) for name, criterion in criteria.items()}
    first = program.minimise(next(iter(misses.values())), effort.share(0.5))
    if first.values is None:
        return Outcome(scenario, first.status)
    start = Optimum(first.values, dict.fromkeys(criteria, 0.0), False, False)
    met = goal_program.meet_goals({"": start}, quiet.share(0.7 if scenario.cost else 0.9))

    held = [(miss, miss.at(met.values)) for miss in misses.values()]
    descent, bounded = Descent(program, met.values, held), True
    try:
        if scenario.cost:
            descent.minimise(Objective(program.linear(aim(model, scenario.cost)), 0), effort)
    except UnsolvedError:
        bounded = False
    proven = met.proven and all(descent.proven)
    if undominated and bounded:
        _surpass(descent, model, [line for lines in levels.values() for line in lines], effort)
    assert descent.values is not None
    values = solution(program, model, scenario, descent.values)
    sums = {p: sum(g.row.weight * g.miss(values) for g in lines) for p, lines in levels.items()}
    if not bounded:
        return Outcome(scenario, Status.UNBOUNDED if proven else Status.TIMED_OUT, misses=sums)
    return Outcome(scenario, Status.OPTIMAL if proven else Status.FEASIBLE, values, misses=sums)


def _surpass(descent: Descent, model: Block, goals: list[Line], effort: Effort) -> None:
    """Break ties by going as far beyond each goal as is free, unless there is no end to that."""
    for goal in goals:
        if len(goal.halves) == 1:
            ((sign, side),) = goal.halves
            left = descent.program.linear(sign * aim(model, side.terms))
            with suppress(UnsolvedError):
                descent.minimise(Objective(left, 0), effort.share(0.5))


def conflict(scenario: Scenario, effort: Effort) -> tuple[str, ...]:
    """Rows of an infeasible scenario that cannot all hold, though any fewer of them can."""
    kept = [line for line in scenario.lines if not line.row.priority]
    if len(kept) > _MOST_ROWS_SEARCHED:
        return ()
    for line in list(kept):
        others = [other for other in kept if other is not line]
        outcome = solve(Scenario(scenario.variables, {}, tuple(others)), effort)
        if outcome.status is Status.INFEASIBLE:
            kept = others
        elif outcome.values is None:
            return ()
    return tuple(line.row.name for line in kept)
