"""Solve one scenario."""

from greyxl.programs.goals import meet_goals
from greyxl.programs.model import aim, build, magnifier, solution
from greyxl.programs.scenarios import Outcome, Scenario, Values
from greyxl.solving.effort import Effort, Family, OutOfTimeError
from greyxl.solving.matrix import Status
from greyxl.solving.program import Program

_MOST_ROWS_SEARCHED = 100


def solve(
    scenario: Scenario, effort: Effort, start: Values | None = None, undominated: bool = True
) -> Outcome:
    """`start` must be feasible. Goals do without it."""
    try:
        effort.check()
        if any(line.row.priority for line in scenario.lines):
            return meet_goals(scenario, effort, undominated)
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
