"""The payoff table and the goals."""

from greyxl.plant_data import COST
from greyxl.report.blocks import Block, Exact, Marked, Note, Page, Section, Table, Tone, figure
from greyxl.results.plant import Design, GoalResult, Goals, Plant
from greyxl.study import Study

DEMANDING = (
    "Designed for the demanding scenario: heat-poor streams, and the high end of every demand, "
    "price and emission factor. Its figures are for that one scenario, and are not ranges."
)


def criterion_label(study: Study, criterion: str) -> str:
    return study.plant.pollutants[criterion] if study.plant and criterion != COST else "Cost"


def criterion_unit(study: Study, criterion: str) -> str:
    return f"{study.units.currency}/yr" if criterion == COST else "kg/h"


def proof(design: Design) -> str:
    if not design.proven:
        return "Best found in time, not proven"
    return "Proven optimal" if design.undominated else "Proven optimal; ties not proven"


def verdict(goal: GoalResult) -> Marked:
    return (
        Marked("Met", Tone.GOOD)
        if goal.met
        else Marked(f"Missed by {figure(goal.excess)}", Tone.BAD)
    )


def payoff_page(study: Study, plant: Plant) -> Page:
    designs = plant.designs
    plants = [
        f"Least {'cost' if name == COST else criterion_label(study, name)}" for name in designs
    ]
    values: list[list[object]] = [
        [
            criterion_label(study, criterion),
            criterion_unit(study, criterion),
            *(
                Marked(d.criteria[criterion], Tone.GOOD)
                if name == criterion
                else d.criteria[criterion]
                for name, d in designs.items()
            ),
        ]
        for criterion in designs
    ]
    values.append(["How sure", None, *map(proof, designs.values())])
    equipment = [{item.name: item for item in design.equipment} for design in designs.values()]
    units = {name: item.size_unit for own in equipment for name, item in own.items()}
    sizes: list[list[object]] = []
    for name, unit in sorted(units.items()):
        sizes.append([name, unit, *(own[name].size if name in own else None for own in equipment)])
        if any(fuels := [own[name].fuel if name in own else None for own in equipment]):
            sizes.append(["    burning", None, *fuels])
    blocks: list[Block] = [
        Note(
            "Each column is the best plant for one criterion alone; ties go to cost, then to the "
            "pollutants in order. Emissions are global. Use the spread of each row to set "
            "aspirations."
        ),
        Note(DEMANDING, Tone.CAUTION),
        Section("Criteria"),
        Table(["Criterion", "Unit", *plants], values, mixed_columns=True),
        Section("Equipment sizes"),
        Table(["Equipment", "Unit", *plants], sizes, mixed_columns=True),
    ]
    return Page("Payoff table", "Payoff table", blocks)


def goals_page(study: Study, plant: Plant, goals: Goals) -> Page:
    rows = [
        [
            criterion_label(study, goal.criterion),
            goal.priority,
            Exact(goal.weight),
            goal.aspiration,
            goal.value.high,
            goal.excess,
            plant.designs[goal.criterion].criteria[goal.criterion],
            criterion_unit(study, goal.criterion),
            Marked("Met", Tone.GOOD) if goal.met else Marked("Missed", Tone.BAD),
        ]
        for goal in goals.results
    ]
    headings = [
        "Criterion",
        "Priority",
        "Weight",
        "Aspiration",
        "Value",
        "Excess",
        "Least on its own",
        "Unit",
        "Result",
    ]
    blocks: list[Block] = [
        Note(
            "Each priority's excess is made as small as it can be without harming an earlier one. "
            f"Cost and then each pollutant are minimised last. {proof(goals.design)}. The Plant "
            "design sheet describes this plant."
        ),
        Note(DEMANDING, Tone.CAUTION),
        Section("Goals"),
        Table(headings, rows, mixed_columns=True),
    ]
    return Page("Goal results", "Goal programming", blocks)
