"""What a reader must know before relying on a plant."""

from collections.abc import Iterator

from greyxl.plant_data import COST
from greyxl.results import Results
from greyxl.results.plant import Plant


def plant_caveats(results: Results) -> Iterator[str]:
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
