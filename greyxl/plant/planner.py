"""Choose the plant: for each criterion alone, and then for the goals."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import pyomo.environ as pyo

from greyxl.errors import NoSolutionError
from greyxl.grey import Grey
from greyxl.heat.cascade import Cascade
from greyxl.heat.scenario import Scenario
from greyxl.plant.balances import add_balances
from greyxl.plant.candidates import candidates
from greyxl.plant.criteria import criteria
from greyxl.plant.design import read_design
from greyxl.plant.equipment import Choices
from greyxl.plant.flows import Flows
from greyxl.plant.site import Site
from greyxl.plant_data import FLAME_TEMPERATURE, Kind, PlantData
from greyxl.results.heat import HEAT_POOR, Curve
from greyxl.results.plant import Design, GoalResult, Goals, Plant
from greyxl.solving.effort import Effort, Family
from greyxl.solving.goals import GoalProgram, Optimum, excess_over
from greyxl.solving.matrix import Status
from greyxl.solving.ordered import UnsolvedError
from greyxl.study import Goal, Study


class Planner:
    """Builds the model once, for the payoff table and the goals alike."""

    def __init__(self, study: Study, scenarios: dict[str, Scenario], effort: Effort) -> None:
        assert study.plant is not None
        scenario = scenarios[HEAT_POOR]
        self._study, self._scenario = study, scenario
        self._site = Site.of(study, study.plant, scenario)
        self._flows, self._program = _build(self._site, study.goals, effort)
        self._payoff: dict[str, Optimum] = {}

    def plant(self, heat_demand: Grey, effort: Effort) -> Plant:
        try:
            self._payoff = self._program.payoff_table(effort)
        except UnsolvedError as error:
            if error.status is not Status.INFEASIBLE:
                raise
            raise NoSolutionError(self._why_infeasible(effort)) from None
        cascade = Cascade.of(self._scenario)
        contribution = self._site.contribution
        return Plant(
            heat_demand=heat_demand,
            contribution=contribution,
            designs={name: self._design(optimum) for name, optimum in self._payoff.items()},
            grand_composite=Curve(cascade.residuals, cascade.intervals.boundaries + contribution),
        )

    def goals(self, effort: Effort) -> Goals:
        design = self._design(self._program.meet_goals(self._payoff, effort))
        results = tuple(
            GoalResult(
                criterion=goal.criterion,
                priority=goal.priority,
                weight=goal.weight,
                aspiration=goal.aspiration,
                value=Grey.exact(design.criteria[goal.criterion]),
                excess=excess_over(goal.aspiration, design.criteria[goal.criterion]),
            )
            for goal in sorted(self._study.goals, key=lambda goal: goal.priority)
        )
        return Goals(results, design)

    def _design(self, optimum: Optimum) -> Design:
        self._program.program.load(optimum.values)
        return read_design(self._site, self._flows, optimum.proven, optimum.undominated)

    def _why_infeasible(self, effort: Effort) -> str:
        site, units = self._site, self._study.units
        if too_hot := site.demand.beyond(FLAME_TEMPERATURE):
            return (
                f"No plant can serve this process: {units.heat.show(too_hot)} is needed above "
                f"{units.temperature.show(FLAME_TEMPERATURE)}, which is hotter than a furnace."
            )
        remedies = []
        for remedy, relaxed in _relaxations(site.data):
            if relaxed != site.data:
                program = _build(replace(site, data=relaxed), (), effort)[1].program
                if program.minimise(program.linear(0), effort).values is not None:
                    remedies.append(remedy)
        need = (
            f"{units.heat.show(site.demand.total)} of heat and {site.process_power:.6g} kW of power"
        )
        if remedies:
            changes = ", or ".join(remedies)
            return f"No plant can give {need} within the limits set. One can if you {changes}."
        return (
            f"No plant can give {need} within the limits set, and no single change helps. Review "
            "the equipment rules, the import limit, and each fuel's supply and the units that burn "
            "it."
        )


def _build(site: Site, goals: Sequence[Goal], effort: Effort) -> tuple[Flows, GoalProgram]:
    model = pyo.ConcreteModel()
    model.equipment, model.operation = pyo.Block(), pyo.Block()
    choices = Choices(model.equipment, site, candidates(site))
    flows = Flows(model.operation, site, choices)
    add_balances(model.operation, site, choices, flows)
    objectives = criteria(site, flows, choices.capital)
    return flows, GoalProgram(model, objectives, goals, Family.PLANT, effort)


def _relaxations(data: PlantData) -> Iterator[tuple[str, PlantData]]:
    yield "raise the import limit", replace(data, import_limit=None)
    yield "lift the limit on the furnace", replace(data, limit_furnace=False)
    unlimited = tuple(replace(fuel, maximum_supply=None) for fuel in data.fuels)
    yield "raise the maximum supply of a fuel", replace(data, fuels=unlimited)
    for rule in data.rules:
        others = tuple(other for other in data.rules if other is not rule)
        verb = "requiring" if rule.required else "barring"
        yield f"stop {verb} the {rule.kind}", replace(data, rules=others)
    for kind in (Kind.FIRED_BOILER, Kind.FURNACE):
        if not any(kind in fuel.factors for fuel in data.fuels):
            anywhere = tuple(
                replace(fuel, factors={**fuel.factors, kind: next(iter(fuel.factors.values()))})
                for fuel in data.fuels
            )
            yield f"let the {kind} burn a fuel", replace(data, fuels=anywhere)
