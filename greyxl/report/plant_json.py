"""The plant steps as JSON."""

from dataclasses import asdict
from typing import Any

from greyxl.results import Results
from greyxl.results.plant import Design, Goals, Plant

Json = dict[str, Any]


def plant_json(results: Results) -> Json:
    assert results.plant
    document = {"plant": _plant(results.plant)}
    if results.goals:
        document["goals"] = _goals(results.goals)
    return document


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
