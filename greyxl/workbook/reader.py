"""Sheets of cells to a Study, or to a list of everything that is wrong with them."""

from __future__ import annotations

import os
import re
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from greyxl.errors import Fault, InputError
from greyxl.grey import Grey
from greyxl.study import DEFAULT_TIME_LIMIT, Origin, Study
from greyxl.units import CELSIUS, KILOWATT, Quantity, Units, heat_unit_of, is_currency
from greyxl.workbook import schema
from greyxl.workbook.cells import Grid, Sheet, load_file, load_frame, plain
from greyxl.workbook.fields import Field, TableSpec, key
from greyxl.workbook.layout import SHEETS, settings_grid
from greyxl.workbook.read_plant import read_plant
from greyxl.workbook.read_streams import included, read_streams
from greyxl.workbook.read_utilities import Party, read_rules, read_utilities
from greyxl.workbook.rows import Cell, Reading, Row
from greyxl.workbook.tables import Heading, Table, heading_rows, read_settings, read_tables

if TYPE_CHECKING:
    import pandas as pd

    Source = str | os.PathLike[str] | pd.DataFrame

_CURRENCY_CODES = {"€": "EUR", "£": "GBP"}


def read(
    source: Source,
    *,
    dt_min: float | str | Grey | None = None,
    utilities: Source | None = None,
    solver: str | None = None,
    time_limit: float | None = None,
) -> Study:
    """Read a workbook, or a stream table as a CSV file or a DataFrame.

    The other arguments replace what the workbook says. `dt_min` is in the unit of the stream
    temperatures, and `time_limit` in seconds. Raises `InputError`, with every fault at once.
    """
    sheets = _load(source, "Streams")
    if utilities is not None:
        sheets["Utilities"] = _utilities_on_their_own(_load(utilities, "Utilities"))
    overrides = {
        setting: (Cell(plain(value), flag), None)
        for setting, value, flag in (
            (schema.APPROACH, dt_min, "--dt-min"),
            (schema.SOLVER, solver, "--solver"),
            (schema.TIME_LIMIT, time_limit, "--time-limit"),
        )
        if value is not None
    }
    study = read_sheets(sheets, overrides)
    paths = [Path(s).resolve() for s in (source, utilities) if isinstance(s, str | os.PathLike)]
    name = Path(source).name if isinstance(source, str | os.PathLike) else "a DataFrame"
    return replace(study, origin=replace(study.origin, name=name, paths=tuple(paths)))


def _load(source: Source, table: str) -> dict[str, Sheet]:
    if not isinstance(source, str | os.PathLike):
        if not hasattr(source, "columns"):
            raise TypeError(f"expected a file name or a DataFrame, not {type(source).__name__}")
        return {table: load_frame(source, table)}
    sheets = load_file(Path(source), SHEETS, table)
    if table not in sheets:
        remedy = (
            f"Name the sheet of {table.lower()} so, or start from a workbook made by greyxl new"
        )
        raise InputError(Fault(Path(source).name, f"there is no sheet called {table}", remedy))
    return sheets


def _utilities_on_their_own(sheets: Mapping[str, Sheet]) -> Sheet:
    """The Utilities sheet, with the units and currency that its own workbook gives it."""
    sheet, reading = sheets["Utilities"], Reading()
    (listed,), (streams,), (utilities,) = (
        read_tables(sheets.get(spec.sheet), [spec], reading)
        for spec in (schema.SETTINGS, schema.STREAMS, schema.UTILITIES)
    )
    settings = read_settings(listed, reading)
    units = _units(streams, utilities, settings)
    grid = list(sheet.grid)
    for start in heading_rows(grid, [schema.UTILITIES]):
        grid[start] = list(grid[start])
        for index, text in enumerate(grid[start]):
            heading = Heading.of(text)
            column = heading.column_in(schema.UTILITIES)
            unit = (utilities.units.get(column) or column.usual_unit(units)) if column else None
            if column is None or unit is None:
                continue
            symbol = heading.unit or unit.symbol
            if (
                column is schema.PRICE
                and settings.given(schema.CURRENCY)
                and symbol.startswith("per")
            ):
                symbol = f"{units.currency} {symbol}" if is_currency(units.currency) else symbol
            elif heading.unit or not streams.units:
                continue
            grid[start][index] = " ".join(filter(None, [heading.name, heading.end, f"({symbol})"]))
    return replace(sheet, grid=grid)


def read_sheets(
    sheets: Mapping[str, Sheet], overrides: Mapping[Field, tuple[Cell, Cell | None]]
) -> Study:
    reading = Reading()

    def table(spec: TableSpec) -> Table:
        return read_tables(sheets.get(spec.sheet), [spec], reading)[0]

    settings = read_settings(table(schema.SETTINGS), reading)
    settings.cells |= overrides
    _check_version(settings)
    stream_table, utility_table = table(schema.STREAMS), table(schema.UTILITIES)
    reading.units = _units(stream_table, utility_table, settings)
    hours = settings.number(schema.HOURS) or 1

    stream_rows, utility_rows = included(stream_table), included(utility_table)
    if stream_table.sound and not stream_rows:
        reading.faults.append(
            Fault(stream_table.start, "there are no streams", "Fill in one for each row")
        )
    streams, typed_names = read_streams(stream_rows)
    parties: dict[str, list[Party]] = {stream.name: [stream] for stream in streams}
    parties |= {name: list(named) for name, named in typed_names.items()}
    utilities = read_utilities(utility_rows, parties, hours)
    parties |= {utility.name: [utility] for utility in utilities}
    left_out = _left_out(stream_table, schema.NAME) | _left_out(utility_table, schema.UTILITY_NAME)
    rules = read_rules(table(schema.MATCH_RULES).rows, parties, left_out)
    plant, goals = read_plant(sheets, hours, reading)
    approach = _read_approach(settings, stream_rows, utility_rows)
    solver, time_limit = settings.text(schema.SOLVER) or "auto", settings.number(schema.TIME_LIMIT)
    _check_currencies(reading)
    if reading.faults:
        raise InputError(*sorted(dict.fromkeys(reading.faults), key=_position))

    tables = {name: sheets[name].grid for name in SHEETS if name in sheets}
    tables["Settings"] = _settings_as_used(settings, reading.units)
    return Study(
        streams=streams,
        approach=approach,
        utilities=utilities,
        rules=rules,
        plant=plant,
        goals=goals,
        units=reading.units,
        solver=solver.lower(),
        time_limit=time_limit or DEFAULT_TIME_LIMIT,
        warnings=tuple(dict.fromkeys(reading.warnings)),
        origin=Origin(tables=tables, solver_place=settings.place(schema.SOLVER)),
    )


def _check_version(settings: Row) -> None:
    if (settings.number(schema.VERSION) or 0) > schema.FORMAT_VERSION:
        problem = "this workbook is in the format of a later greyxl"
        raise InputError(Fault(settings.place(schema.VERSION), problem, "Upgrade greyxl"))


def _units(streams: Table, utilities: Table, settings: Row) -> Units:
    """Those of the streams' columns that are in use. A column with no unit of its own has these."""
    stated = [
        (table, column, unit)
        for table in (streams, utilities)
        for column, unit in table.units.items()
    ]
    stated.sort(
        key=lambda entry: (
            entry[0] is not streams,
            not any(row.given(entry[1]) for row in entry[0].rows),
            entry[2].quantity is Quantity.CP,
        )
    )
    found = {}
    for table, _, unit in stated:
        unit = heat_unit_of(unit) if unit.quantity is Quantity.CP else unit
        if unit.quantity in (Quantity.HEAT, Quantity.TEMPERATURE) and unit.quantity not in found:
            found[unit.quantity] = unit
            if table is not streams and unit not in (CELSIUS, KILOWATT):
                settings.reading.warnings.append(
                    f"The streams have no unit, so the utilities' {unit.symbol} is taken for them "
                    "too."
                )
    currency = settings.text(schema.CURRENCY) or ""
    if not settings.given(schema.CURRENCY):
        currency = next(iter(settings.reading.currencies), currency)
    return Units(
        found.get(Quantity.HEAT, KILOWATT), found.get(Quantity.TEMPERATURE, CELSIUS), currency
    )


def _left_out(table: Table, name: Field) -> set[str]:
    """The names on rows that are not included, or that are reported as faulty already."""
    return {
        str(row.cells[name][0].value).strip() for row in table.rows if not (row.label and row.sound)
    }


def _read_approach(settings: Row, streams: list[Row], utilities: list[Row]) -> Grey | None:
    lacking = [row for row in (*streams, *utilities) if not row.given(schema.CONTRIBUTION)]
    if lacking and not settings.given(schema.APPROACH):
        remedy = "Give it in Settings or with --dt-min, or give every row a dT contribution"
        problem = f'is missing, and "{lacking[0].label}" has no dT contribution'
        settings.fault(schema.APPROACH, problem, remedy)
    elif settings.given(schema.APPROACH) and all(row.given(schema.CONTRIBUTION) for row in streams):
        settings.reading.warnings.append(
            "Every stream has its own dT contribution, so the minimum approach does not affect the "
            "targets."
        )
    return settings.grey(schema.APPROACH)


def _check_currencies(reading: Reading) -> None:
    own = _CURRENCY_CODES.get(reading.units.currency, reading.units.currency)
    for symbol, place in reading.currencies.items():
        pair = {own, _CURRENCY_CODES.get(symbol, symbol)}
        # Many currencies are written $ or ¥, so those clash only with one that is surely not.
        if len(pair) == 2 and (not pair & {"$", "¥"} or pair & {*_CURRENCY_CODES.values()}):
            problem = f"this price is in {symbol}, but the study is in {reading.units.currency}"
            remedy = "Convert the prices, or change Currency in Settings"
            reading.faults.append(Fault(place, problem, remedy))


def _settings_as_used(settings: Row, units: Units) -> Grid:
    values: dict[Field, object] = {schema.CURRENCY: units.currency}
    symbols = {}
    for setting, (low, high) in settings.cells.items():
        if settings.given(setting):
            values[setting] = (low.value, high.value if high else None)
            if unit := settings.unit(setting):
                symbols[setting] = unit.symbol
    return settings_grid(schema.SETTINGS, values, units, symbols)


def _position(fault: Fault) -> tuple[int, int, int, str]:
    """In the order of the sheets in a new workbook, and then of the cells."""
    sheet, _, address = fault.place.rpartition("!")
    order = next((n for n, name in enumerate(SHEETS) if key(name) == key(sheet.strip("'"))), 1)
    found = re.fullmatch(r"([A-Z]+)([0-9]+)", address)
    return (order, int(found[2]), len(found[1]), found[1]) if found else (0, 0, 0, "")
