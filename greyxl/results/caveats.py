"""What a reader must know before relying on a result."""

from collections.abc import Iterator

from greyxl.plant_data import COST
from greyxl.results import Results
from greyxl.results.heat import SCENARIO_LABELS
from greyxl.results.plant import Plant


def caveats(results: Results) -> Iterator[str]:
    if results.targets and results.targets.outer_bounds:
        names = ", ".join(name.replace("_", " ") for name in results.targets.outer_bounds)
        yield (
            f"Outer bound, not exact: {names}. The range holds every scenario but may be wider "
            "than the true one, because a temperature that two segments share had to be varied "
            "apart."
        )
    yield from _matches(results)
    yield from _plant(results)


def _plant(results: Results) -> Iterator[str]:
    if not (results.plant and results.chosen_plant and results.study.plant):
        return
    names = {COST: COST, **results.study.plant.pollutants}
    designs = results.plant.designs.items()
    if unproven := [names[name] for name, design in designs if not design.proven]:
        yield f"The plant for least {', '.join(unproven)} is the best found in time, not proven."
    if tied := [names[name] for name, d in designs if d.proven and not d.undominated]:
        yield (
            f"Least {', '.join(tied)} is proven, but not that the other criteria are the best "
            "that go with it. A longer time limit may improve them."
        )
    if results.goals and not results.goals.design.proven:
        yield "The plant for the goals is the best found in time, not proven."
    elif results.goals and not results.goals.design.undominated:
        yield "The goals are met as well as they can be, but perhaps not by the cheapest plant."
    if results.study.rules and not _rules_need_no_more_heat(results, results.plant):
        yield "The plant serves the hot utility target. The match rules may need more heat."
    yield from results.chosen_plant.warnings


def _rules_need_no_more_heat(results: Results, plant: Plant) -> bool:
    if results.cost is None:
        return False
    heating = [utility.name for utility in results.study.utilities if utility.hot]
    loads = (sum(s.loads[name] for name in heating) for s in results.cost.scenarios.values())
    return max(loads) <= plant.heat_demand.high * (1 + 1e-9)


def _matches(results: Results) -> Iterator[str]:
    if not (matches := results.matches):
        return
    same = len(set(matches.scenarios.values())) == 1
    for name, network in list(matches.scenarios.items())[: 1 if same else None]:
        when = "" if same else f" when {SCENARIO_LABELS[name]}"
        for what, found, bound in (
            ("matches", network.count, network.lower_bound),
            ("units", matches.units_in(name), matches.units_lower_bounds[name]),
        ):
            if found > bound:
                yield (
                    f"The fewest {what}{when} is not proven: the best network found in time has "
                    f"{found}, and none can have fewer than {bound}."
                )
    if not all(matrix.sharing_proven for matrix in (matches, *matches.subnetworks)):
        yield "It is not proven that the two scenarios share as many matches as they could."
