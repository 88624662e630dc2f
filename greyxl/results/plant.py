"""What the plant and goals steps give.

Heat, fuel and temperatures are in the user's units. Power is in kW, flows in kg/s, enthalpies in
kJ/kg, pressures in bar absolute, emissions in kg/h and costs in currency per year.
"""

from dataclasses import dataclass, field

from greyxl.grey import Grey
from greyxl.plant_data import COST
from greyxl.results.heat import Curve
from greyxl.results.measures import Difference, GreyHeat, Heat, Temperature


@dataclass(frozen=True)
class Equipment:
    name: str
    kind: str
    header: str | None
    size: float
    load: float
    size_unit: str
    fuel: str | None
    fuel_use: Heat
    capital_cost: float


@dataclass(frozen=True)
class HeaderBalance:
    name: str
    pressure: float
    nominal_temperature: Temperature
    steam_temperature: Temperature
    enthalpy: float
    from_fired_boiler: float
    from_waste_heat_boiler: float
    from_turbines: float
    from_let_down: float
    from_spray: float
    to_heating: float
    to_turbines: float
    to_let_down: float
    to_preheater: float
    to_deaerator: float
    to_vent: float
    condensate_returned: float
    condensate_flashed: float
    condensate_drained: float
    process_heat: Heat
    feedwater_preheat: Heat
    exhaust_as_boiler_air: float
    exhaust_to_waste_heat_boiler: float


@dataclass(frozen=True)
class SteamTurbine:
    inlet: str
    outlet: str | None
    """None for the condenser."""
    steam: float
    power: float
    exhaust_enthalpy: float
    dryness: float


@dataclass(frozen=True)
class GasTurbine:
    regenerative: bool
    air: float
    power: float
    exhaust_temperature: Temperature
    exhaust_to_process: float
    exhaust_to_stack: float


@dataclass(frozen=True)
class WaterBalance:
    make_up: float
    process_water: float
    boiler_feed: float
    blowdown: float
    deaerator_vent: float
    condenser_steam: float
    condenser_duty: Heat
    cooling_water: float


@dataclass(frozen=True)
class PowerBalance:
    generated: float
    imported: float
    process: float
    pumps: float
    exported: float


@dataclass(frozen=True)
class ProcessHeat:
    """Where the process gets its hot utility."""

    steam: Heat
    vent_steam: Heat
    exhaust: Heat
    furnace: Heat


@dataclass(frozen=True)
class FuelUse:
    heat: Heat
    mass_flow: float | None
    cost: float


@dataclass(frozen=True)
class Design:
    """One plant at one operating point."""

    proven: bool
    """Whether its objective is proven optimal."""
    undominated: bool
    """Whether it is also proven that no plant is as good on every criterion and better on one."""
    criteria: dict[str, float]
    equipment: tuple[Equipment, ...]
    headers: tuple[HeaderBalance, ...]
    steam_turbines: tuple[SteamTurbine, ...]
    gas_turbine: GasTurbine | None
    water: WaterBalance
    power: PowerBalance
    process_heat: ProcessHeat
    fuels: dict[str, FuelUse]
    costs: dict[str, float]
    emissions: dict[str, dict[str, float]]
    """For each pollutant: local, global and footprint."""
    efficiency: float | None
    warnings: tuple[str, ...]
    utility_curve: Curve = field(repr=False)


@dataclass(frozen=True)
class Plant:
    """The best plant for each criterion alone, in the demanding scenario."""

    heat_demand: GreyHeat
    contribution: Difference
    """The dT contribution of steam and flue gas."""
    designs: dict[str, Design] = field(repr=False)
    grand_composite: Curve = field(repr=False)
    """On the hot scale: the temperature that a utility must have."""

    @property
    def cheapest(self) -> Design:
        return self.designs[COST]

    @property
    def payoff(self) -> dict[str, dict[str, Grey]]:
        """Every criterion (inner key) at the optimum of each (outer key)."""
        return {
            minimised: {name: Grey.exact(value) for name, value in design.criteria.items()}
            for minimised, design in self.designs.items()
        }


@dataclass(frozen=True)
class GoalResult:
    criterion: str
    priority: int
    weight: float
    aspiration: float
    value: Grey
    excess: float

    @property
    def met(self) -> bool:
        return self.excess == 0


@dataclass(frozen=True)
class Goals:
    results: tuple[GoalResult, ...]
    design: Design = field(repr=False)
