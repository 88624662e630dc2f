"""Results as JSON. Programs rely on these keys: add to them, and never rename one."""

from dataclasses import asdict
from typing import Any

from greyxl.results import Results
from greyxl.results.heat import Targets
from greyxl.results.network import Matches, MatchMatrix
from greyxl.results.plant import Design, Goals, Plant

Json = dict[str, Any]


def as_json(results: Results) -> Json:
    units = results.study.units
    document: Json = {
        "units": {
            "heat": units.heat.symbol,
            "temperature": units.temperature.symbol,
            "currency": units.currency,
        },
        "warnings": list(results.warnings),
    }
    document["reading"] = [
        {"place": place, "note": text} for place, text in results.study.origin.notes
    ]
    if results.failures:
        document["failures"] = results.failures
    if results.targets:
        document["targets"] = _targets(results.targets)
    if results.cost:
        document["cost"] = asdict(results.cost)
    if results.matches:
        document["matches"] = _matches(results.matches)
    if results.plant:
        document["plant"] = _plant(results.plant)
    if results.goals:
        document["goals"] = _goals(results.goals)
    return document


def _targets(targets: Targets) -> Json:
    return {
        "hot_utility": list(targets.hot_utility),
        "cold_utility": list(targets.cold_utility),
        "recovery": list(targets.recovery),
        "outer_bounds": list(targets.outer_bounds),
        "pinch": targets.pinch
        and {"hot": list(targets.pinch.hot), "cold": list(targets.pinch.cold)},
        "scenarios": {
            name: {
                "hot_utility": scenario.hot_utility,
                "cold_utility": scenario.cold_utility,
                "recovery": scenario.recovery,
                "pinches": [asdict(pinch) for pinch in scenario.pinches],
            }
            for name, scenario in targets.scenarios.items()
        },
    }


def _matches(matches: Matches) -> Json:
    return {
        "count": list(matches.count),
        "proven": matches.proven,
        "units": list(matches.units),
        "units_proven": matches.units_proven,
        **_matrix(matches),
        "subnetworks": [_matrix(matrix) for matrix in matches.subnetworks],
    }


def _matrix(matrix: MatchMatrix) -> Json:
    decisions = [({"hot": hot, "cold": cold}, d) for (hot, cold), d in matrix.decisions.items()]
    return {
        "certain": [pair for pair, decision in decisions if decision.certain],
        "conditional": [pair for pair, decision in decisions if decision.conditional],
        "sharing_proven": matrix.sharing_proven,
        "scenarios": {
            name: {"count": network.count, "proven": network.proven, **asdict(network)}
            for name, network in matrix.scenarios.items()
        },
    }


def _plant(plant: Plant) -> Json:
    return {
        "heat_demand": list(plant.heat_demand),
        "payoff": {
            minimised: {name: list(value) for name, value in row.items()}
            for minimised, row in plant.payoff.items()
        },
        "designs": {name: _design(design) for name, design in plant.designs.items()},
    }


def _goals(goals: Goals) -> Json:
    return {
        "results": [{**asdict(goal), "value": list(goal.value)} for goal in goals.results],
        "design": _design(goals.design),
    }


def _design(design: Design) -> Json:
    parts = {name: part for name, part in asdict(design).items() if name != "utility_curve"}
    return {"scenario": "demanding", **parts}
