"""The page that describes the chosen plant."""

from collections.abc import Iterator

from greyxl.report.blocks import (
    BLUE,
    ORANGE,
    Block,
    Chart,
    Line,
    Note,
    Page,
    Section,
    Table,
    Tone,
    figure,
    totalled,
)
from greyxl.report.goal_pages import DEMANDING, criterion_label, proof
from greyxl.results import Results
from greyxl.results.plant import Design, Plant
from greyxl.study import Study

_INTO_HEADER = {
    "from_fired_boiler": "In: fired boiler",
    "from_waste_heat_boiler": "In: waste-heat boiler",
    "from_turbines": "In: turbine exhaust",
    "from_let_down": "In: let-down",
    "from_spray": "In: spray water",
}
_OUT_OF_HEADER = {
    "to_heating": "Out: process heating",
    "to_turbines": "Out: turbines",
    "to_let_down": "Out: let-down",
    "to_preheater": "Out: feedwater preheater",
    "to_deaerator": "Out: deaerator",
    "to_vent": "Out: vent",
}
_CONDENSATE = {
    "condensate_returned": "Condensate to deaerator",
    "condensate_flashed": "Condensate flashed to next header",
    "condensate_drained": "Condensate to drain",
}
_COSTS = {
    "capital": "Annualised capital",
    "fuel": "Fuel",
    "water": "Make-up water",
    "import": "Imported electricity",
    "export": "Exported electricity",
}


def basis(results: Results) -> str:
    return "best meets the goals" if results.goals else "costs the least"


def plant_page(results: Results, plant: Plant, design: Design) -> Page:
    study = results.study
    heat, money = study.units.heat.symbol, f"{study.units.currency}/yr"
    equipment: list[list[object]] = [
        [e.name, e.size, e.load, e.size_unit, e.fuel, e.fuel_use or None, e.capital_cost]
        for e in design.equipment
    ]
    fuels = [[name, use.heat, use.mass_flow, use.cost] for name, use in design.fuels.items()]
    costs: list[list[object]] = [[_COSTS[name], cost] for name, cost in design.costs.items()]
    emissions = [
        [criterion_label(study, name), *rates.values()] for name, rates in design.emissions.items()
    ]
    blocks: list[Block] = [
        Note(f"The plant that {basis(results)}. {proof(design)}, within the model."),
        Note(DEMANDING, Tone.CAUTION),
        Section("Equipment"),
        Table(
            ["Equipment", "Size", "Load", "Unit", "Fuel", f"Fuel ({heat})", f"Capital ({money})"],
            equipment,
        ),
        *(Note(warning, Tone.CAUTION) for warning in design.warnings),
        _chart(study, plant, design),
        Section("Fuels"),
        Table(["Fuel", f"Heat ({heat})", "Flow (kg/s)", f"Cost ({money})"], fuels),
        Note(_efficiency(design)),
        Section("Cost"),
        Table(["Item", money], [*costs, totalled("Total", design.criteria["cost"])]),
        Section("Emissions (kg/h)"),
        Note(
            "Local is what the plant's stacks emit. Footprint adds the grid's emissions for net "
            "imports. Global also takes a credit for the process's electricity, so it can be "
            "negative."
        ),
        Table(["Pollutant", "Local", "Global", "Footprint"], emissions, mixed_columns=True),
        *_heat_and_power(study, plant, design),
        *_steam(study, design),
        *_turbines(study, design),
    ]
    return Page("Plant design", "Utility plant", blocks)


def _efficiency(design: Design) -> str:
    if design.efficiency is None:
        return "No fuel is burnt, so there is no efficiency."
    return (
        f"Efficiency: {100 * design.efficiency:.1f} %, as shaft power and process heat over fuel."
    )


def _heat_and_power(study: Study, plant: Plant, design: Design) -> Iterator[Block]:
    heat, power = design.process_heat, design.power
    sources = {
        **{f"Steam, {header.name}": header.process_heat for header in design.headers},
        "Deaerator vent steam": heat.vent_steam,
        "Gas turbine exhaust": heat.exhaust,
        "Furnace": heat.furnace,
    }
    yield Section("Heat to the process")
    rows: list[list[object]] = [[name, load] for name, load in sources.items()]
    yield Table(
        ["Source", study.units.heat.symbol], [*rows, totalled("Total", sum(sources.values()))]
    )
    yield Note(
        f"Steam and flue gas have a dT contribution of {figure(plant.contribution)} "
        f"{study.units.difference.symbol}."
    )
    yield Section("Power balance")
    yield Table(
        ["Item", "kW"],
        [
            ["Generated", power.generated],
            ["Imported", power.imported],
            totalled("Total supply", power.generated + power.imported),
            ["Process, with its motors", power.process],
            ["Plant pumps", power.pumps],
            ["Exported", power.exported],
            totalled("Total use", power.process + power.pumps + power.exported),
        ],
    )


def _steam(study: Study, design: Design) -> Iterator[Block]:
    headers, degrees = design.headers, study.units.temperature.symbol
    names = [header.name for header in headers]

    def rows(labels: dict[str, str], total: str = "") -> list[list[object]]:
        lines = [[label, *(getattr(h, name) for h in headers)] for name, label in labels.items()]
        sums = [sum(getattr(h, name) for name in labels) for h in headers] if total else []
        return [*lines, totalled(total, *sums)] if total else lines

    states = {
        "pressure": "Pressure (bar absolute)",
        "nominal_temperature": f"Condenses at ({degrees})",
        "steam_temperature": f"Steam temperature ({degrees})",
        "enthalpy": "Steam enthalpy (kJ/kg)",
        "feedwater_preheat": f"Preheat of boiler feed ({study.units.heat.symbol})",
    }
    yield Section("Steam headers")
    if not (study.plant and study.plant.headers):
        yield Note("These were proposed from the heat cascade. The Plant sheet takes your own.")
    yield Table(["Header", *names], rows(states), mixed_columns=True)
    balance = rows(_INTO_HEADER, "Total in") + rows(_OUT_OF_HEADER, "Total out") + rows(_CONDENSATE)
    yield Table(["Steam balance (kg/s)", *names], balance)
    water = design.water
    yield Table(
        ["Water", "kg/s"],
        [
            ["Make-up", water.make_up],
            ["Deaerated, to the process", water.process_water],
            ["Boiler feed", water.boiler_feed],
            ["Blowdown", water.blowdown],
            ["Deaerator vent", water.deaerator_vent],
            ["Steam to the condenser", water.condenser_steam],
            ["Cooling water for the condenser", water.cooling_water],
        ],
        mixed_columns=True,
    )


def _turbines(study: Study, design: Design) -> Iterator[Block]:
    if design.steam_turbines:
        yield Section("Steam turbines")
        yield Table(
            ["Turbine", "Steam (kg/s)", "Shaft power (kW)", "Exhaust (kJ/kg)", "Dryness"],
            [
                [
                    f"{t.inlet} to {t.outlet or 'condenser'}",
                    t.steam,
                    t.power,
                    t.exhaust_enthalpy,
                    t.dryness,
                ]
                for t in design.steam_turbines
            ],
        )
    if turbine := design.gas_turbine:
        rows: list[list[object]] = [
            ["Shaft power (kW)", turbine.power],
            [
                f"Exhaust temperature ({study.units.temperature.symbol})",
                turbine.exhaust_temperature,
            ],
            ["Air (kg/s)", turbine.air],
            ["Exhaust to the process (kg/s)", turbine.exhaust_to_process],
            [
                "Exhaust to waste-heat boilers (kg/s)",
                sum(h.exhaust_to_waste_heat_boiler for h in design.headers),
            ],
            ["Exhaust as boiler air (kg/s)", sum(h.exhaust_as_boiler_air for h in design.headers)],
            ["Exhaust to the stack (kg/s)", turbine.exhaust_to_stack],
        ]
        yield Section(f"Gas turbine: {'regenerative' if turbine.regenerative else 'simple'} cycle")
        yield Table(["Item", "Value"], rows, mixed_columns=True)


def _chart(study: Study, plant: Plant, design: Design) -> Chart:
    process = plant.grand_composite
    lines = [
        Line("Process (heat-poor)", process, BLUE),
        Line("Steam and flue gas", design.utility_curve, ORANGE),
    ]
    hottest = max(process.temperature[0], *(h.nominal_temperature for h in design.headers))
    return Chart(
        "Chosen utilities on the grand composite curve",
        f"Heat ({study.units.heat.symbol})",
        f"Utility temperature ({study.units.temperature.symbol})",
        [line for line in lines if len(line.curve.heat)],
        ceiling=float(hottest + 0.25 * (hottest - process.temperature[-1])),
    )
