"""Results as JSON. Programs rely on these keys: add to them, and never rename one."""

from dataclasses import asdict
from typing import Any

from greyxl.results import Results
from greyxl.results.heat import Targets
from greyxl.results.network import Flexible, Matches, MatchMatrix, NetworkList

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
    return document | _later_steps(results)


def _later_steps(results: Results) -> Json:
    document: Json = {}
    if results.cost_range or results.sensitivity or results.sweep:
        from greyxl.report.range_json import range_json

        document |= range_json(results)
    if results.picture:
        document["picture"] = asdict(results.picture)
    if results.flexible:
        document["flexible"] = _flexible(results.flexible)
    if results.alternatives:
        lists = results.alternatives.scenarios.items()
        document["alternatives"] = {"scenarios": {name: _listed(own) for name, own in lists}}
    if results.plant:
        from greyxl.report.plant_json import plant_json

        document |= plant_json(results)
    if results.program:
        from greyxl.report.program_json import program_json

        document["program"] = program_json(results.program)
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


def _flexible(flexible: Flexible) -> Json:
    pairs = [{**asdict(pair), "duty": list(pair.duty)} for pair in flexible.pairs]
    return {"count": flexible.count, "proven": flexible.proven, **asdict(flexible), "pairs": pairs}


def _listed(listed: NetworkList) -> Json:
    return {**asdict(listed), "in_all": [{"hot": hot, "cold": cold} for hot, cold in listed.in_all]}
