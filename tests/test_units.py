import pytest

from greyxl import Grey
from greyxl.units import Quantity, heat_unit_of, parse_unit


@pytest.mark.parametrize(
    ("symbol", "quantity", "typed", "internal"),
    [
        ("°F", Quantity.TEMPERATURE, 212, 100),
        ("R", Quantity.TEMPERATURE, 491.67, 0),
        ("K", Quantity.TEMPERATURE, 373.15, 100),
        ("℃", Quantity.TEMPERATURE, 5, 5),
        ("°F", Quantity.DIFFERENCE, 18, 10),
        ("°C", Quantity.DIFFERENCE, 10, 10),
        ("MMBtu/h", Quantity.HEAT, 1, 293.07107),
        ("GJ/h", Quantity.HEAT, 3.6, 1000),
        ("kcal/h", Quantity.HEAT, 1000, 1.163),
        ("KW/ºC", Quantity.CP, 2, 2),
        ("Btu/(h·°F)", Quantity.CP, 1000, 0.527528),
        ("kJ/kg K", Quantity.SPECIFIC_HEAT, 4.2, 4.2),
        ("Btu/lb°F", Quantity.SPECIFIC_HEAT, 1, 4.1868),
        ("t/h", Quantity.MASS_FLOW, 3.6, 1),
        ("psig", Quantity.PRESSURE, 100, 7.908007),
        ("$/MW·yr", Quantity.LOAD_PRICE, 80_000, 80),
        ("per MWh", Quantity.ENERGY_PRICE, 3.6e6, 1),
        ("lb/MMBtu", Quantity.EMISSION_FACTOR, 1e6, 0.429923),
    ],
)
def test_conversion(symbol, quantity, typed, internal):
    converted = parse_unit(symbol, quantity).to_internal(Grey.exact(typed))
    assert converted.low == pytest.approx(internal, rel=1e-6, abs=1e-12)


@pytest.mark.parametrize(
    ("symbol", "quantity"),
    [
        ("kWh", Quantity.HEAT),
        ("mW", Quantity.HEAT),
        ("MBtu/h", Quantity.HEAT),
        ("kJ/kg·K", Quantity.CP),
        ("C or K", Quantity.TEMPERATURE),
        ("k$/kW·yr", Quantity.LOAD_PRICE),
        ("cents/kWh", Quantity.ENERGY_PRICE),
        ("psi", Quantity.PRESSURE),
    ],
)
def test_a_wrong_or_ambiguous_unit_is_refused(symbol, quantity):
    with pytest.raises(ValueError, match="not a unit"):
        parse_unit(symbol, quantity)


@pytest.mark.parametrize(("cp", "heat"), [("MW/K", "MW"), ("kW/°C", "kW"), ("Btu/(h °F)", "Btu/h")])
def test_heat_unit_within_cp(cp, heat):
    assert heat_unit_of(parse_unit(cp, Quantity.CP)).symbol == heat
