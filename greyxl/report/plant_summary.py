"""The plant on the Summary, and the sheets that it brings."""

from collections.abc import Iterator

from greyxl.plant_data import COST
from greyxl.report.blocks import Block, Marked, Note, Page, Section, Table, Tone
from greyxl.report.goal_pages import (
    criterion_label,
    criterion_unit,
    goals_page,
    payoff_page,
    proof,
    verdict,
)
from greyxl.report.plant_pages import basis, plant_page
from greyxl.results import Results
from greyxl.results.plant import Design


def plant_sheets(results: Results) -> Iterator[Page]:
    assert results.plant
    assert results.chosen_plant
    yield plant_page(results, results.plant, results.chosen_plant)
    yield payoff_page(results.study, results.plant)
    if results.goals:
        yield goals_page(results.study, results.plant, results.goals)


def plant_row(results: Results, design: Design) -> list[object]:
    """The cost of the chosen plant: low, high, unit, and how sure."""
    remark = f"{proof(design)}, for the demanding scenario"
    cost, unit = design.criteria[COST], criterion_unit(results.study, COST)
    return [cost, cost, unit, remark if design.undominated else Marked(remark, Tone.CAUTION)]


def plant_blocks(results: Results, design: Design) -> Iterator[Block]:
    study = results.study
    yield Section(f"The plant that {basis(results)}")
    rows = [[e.name, e.size, e.load, e.size_unit, e.fuel] for e in design.equipment]
    for label, power in (("Imported", design.power.imported), ("Exported", design.power.exported)):
        if power:
            rows.append([f"{label} electricity", None, power, "kW", None])
    yield Table(["Equipment", "Size", "Load", "Unit", "Fuel"], rows, mixed_columns=True)
    emissions = [
        [criterion_label(study, name), rates["local"], rates["global"], "kg/h"]
        for name, rates in design.emissions.items()
    ]
    if emissions:
        yield Table(["Emissions", "Local", "Global", "Unit"], emissions, mixed_columns=True)
    if not results.goals:
        yield Note(f"Goals were not run. {results.skipped.get('goals', 'See above')}.")
        return
    yield Section("Goals")
    goals = [
        [
            f"{goal.priority}. {criterion_label(study, goal.criterion)}",
            goal.value.high,
            goal.aspiration,
            criterion_unit(study, goal.criterion),
            verdict(goal),
        ]
        for goal in results.goals.results
    ]
    yield Table(["Priority and criterion", "Value", "Aspiration", "Unit", "Result"], goals, True)
