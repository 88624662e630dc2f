"""The payoff table and goal programming, for any model whose criteria are to be minimised."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import pyomo.environ as pyo

from greyxl.solving.effort import Effort, Family
from greyxl.solving.matrix import Vector
from greyxl.solving.ordered import Descent, Objective
from greyxl.solving.program import Block, Expression, Linear, Program
from greyxl.study import Goal

TOLERANCE = 1e-6


@dataclass(frozen=True)
class Optimum:
    values: Vector
    criteria: dict[str, float]
    proven: bool
    undominated: bool
    """Whether the ties were also broken to proven optimality."""


class GoalProgram:
    """Ties are broken by the criteria in the order given, so that no answer is dominated."""

    def __init__(
        self,
        model: Block,
        criteria: Mapping[str, Expression],
        goals: Sequence[Goal],
        family: Family,
        effort: Effort,
    ) -> None:
        model.excess = pyo.Var(range(len(goals)), domain=pyo.NonNegativeReals)
        model.aspirations = pyo.ConstraintList()
        for index, goal in enumerate(goals):
            model.aspirations.add(criteria[goal.criterion] - model.excess[index] <= goal.aspiration)
        self.program = Program(model, family, effort)
        self._goals = goals
        self._criteria = {name: self.program.linear(value) for name, value in criteria.items()}
        self._excesses = [self.program.linear(excess) for excess in model.excess.values()]

    def payoff_table(self, effort: Effort) -> dict[str, Optimum]:
        """The optimum of each criterion alone. All are found before any time goes to ties."""
        descents: dict[str, Descent] = {}
        known: list[Vector] = []
        for index, (name, criterion) in enumerate(self._criteria.items()):
            effort.progress(f"least {name}")
            descent = Descent(self.program, min(known, key=criterion.at, default=None))
            share = min(1, 2 / (len(self._criteria) - index + 1)) if known else 0.6
            known.append(descent.minimise(Objective(criterion), effort.share(share)))
            descents[name] = descent
        table = {}
        for index, (name, descent) in enumerate(descents.items()):
            effort.progress(f"breaking ties at least {name}")
            others = [other for other in self._criteria if other != name]
            table[name] = self._finish(descent, others, effort.share(1 / (len(descents) - index)))
        # Time that the easy rows left over goes to a second try at the others.
        unfinished = [name for name, optimum in table.items() if not optimum.undominated]
        for index, name in enumerate(unfinished):
            effort.progress(f"least {name}, again")
            part = effort.share(1 / (len(unfinished) - index))
            descent = Descent(self.program, table[name].values)
            descent.minimise(Objective(self._criteria[name]), part)
            again = self._finish(descent, [other for other in table if other != name], part)
            if again.proven and (again.undominated or not table[name].proven):
                table[name] = again
        return table

    def meet_goals(self, payoff: Mapping[str, Optimum], effort: Effort) -> Optimum:
        """Minimise the weighted excess over the aspirations, one priority at a time."""
        priorities = sorted({goal.priority for goal in self._goals})
        levels = [self._level(priority, payoff) for priority in priorities]
        starts = [self._with_least_excess(optimum.values) for optimum in payoff.values()]
        start = min(starts, key=lambda values: [level.expression.at(values) for level in levels])
        descent = Descent(self.program, start)
        for priority, level in zip(priorities, levels, strict=True):
            effort.progress(f"priority {priority}")
            values = descent.minimise(level, effort.share(0.6))
            descent.values = self._with_least_excess(values)
        effort.progress("breaking ties")
        return self._finish(descent, list(self._criteria), effort)

    def _level(self, priority: int, payoff: Mapping[str, Optimum]) -> Objective:
        own = [
            (g, e)
            for g, e in zip(self._goals, self._excesses, strict=True)
            if g.priority == priority
        ]
        weights = [goal.weight / _range_of(goal.criterion, payoff) for goal, _ in own]
        # Scaled so that a lone goal's level is its excess, in its own unit.
        weights = [weight / max(weights) for weight in weights]
        terms = [w * excess.coefficients for w, (_, excess) in zip(weights, own, strict=True)]
        size = min(w * max(1, abs(g.aspiration)) for w, (g, _) in zip(weights, own, strict=True))
        return Objective(Linear(sum(terms[1:], terms[0]), 0), TOLERANCE, size, floor=0)

    def _with_least_excess(self, values: Vector) -> Vector:
        values = values.copy()
        for goal, excess in zip(self._goals, self._excesses, strict=True):
            over = self._criteria[goal.criterion].at(values) - goal.aspiration
            values[excess.coefficients != 0] = max(0, over)
        return values

    def _finish(self, descent: Descent, ties: Sequence[str], effort: Effort) -> Optimum:
        proven = all(descent.proven)
        if ties:
            descent.minimise_each([Objective(self._criteria[name]) for name in ties], effort)
        assert descent.values is not None
        criteria = {name: value.at(descent.values) for name, value in self._criteria.items()}
        return Optimum(descent.values, criteria, proven, all(descent.proven))


def excess_over(aspiration: float, value: float) -> float:
    """By how much a goal is missed: zero if only within the solver's tolerance."""
    excess = value - aspiration
    return excess if excess > TOLERANCE * max(1, abs(aspiration)) else 0.0


def _range_of(criterion: str, payoff: Mapping[str, Optimum]) -> float:
    values = [optimum.criteria[criterion] for optimum in payoff.values()]
    size = max(1, abs(min(values)))
    spread = max(values) - min(values)
    # Rows of the table may differ by the slack of their ties alone.
    return spread if spread > 10 * TOLERANCE * size else size
