"""Find the tables in a sheet, and take each column for what its heading says."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from greyxl.errors import Fault
from greyxl.units import Unit
from greyxl.workbook import schema
from greyxl.workbook.cells import Grid, Sheet
from greyxl.workbook.fields import Field, Holds, TableSpec, find_field, key
from greyxl.workbook.rows import Cell, Reading, Row

_BRACKET = re.compile(r"\((.*)\)|\[(.*)\]", re.DOTALL)
_END = re.compile(r"(.*?)[\s_]+(low|high)", re.IGNORECASE | re.DOTALL)


@dataclass(frozen=True)
class Heading:
    name: str
    end: str
    """low, high or nothing."""
    unit: str

    @classmethod
    def of(cls, value: object) -> "Heading":
        text = str(value)
        bracket = _BRACKET.search(text)
        unit = (bracket[1] or bracket[2] or "").strip() if bracket else ""
        name = _BRACKET.sub(" ", text).strip()
        if found := _END.fullmatch(name):
            return cls(found[1], found[2].lower(), unit)
        return cls(name, "", unit)

    def column_in(self, spec: TableSpec) -> Field | None:
        whole = find_field(f"{self.name} {self.end}", spec.columns)
        return whole or find_field(self.name, spec.columns)


@dataclass
class Table:
    spec: TableSpec
    rows: list[Row] = field(default_factory=list)
    units: dict[Field, Unit] = field(default_factory=dict)
    """The units that headings state."""
    added: list[Field] = field(default_factory=list)
    """The columns of the user's own, in a table that is open to them."""
    start: str = ""
    sound: bool = True


def heading_rows(grid: Grid, specs: Sequence[TableSpec]) -> dict[int, TableSpec]:
    """The row at which each table starts. Several tables may stand one below another."""
    found: dict[int, TableSpec] = {}
    for index, row in enumerate(grid):
        if len(found) == len(specs):
            break
        headings = [Heading.of(value) for value in row if isinstance(value, str)]
        for spec in specs:
            known = {heading.column_in(spec) for heading in headings} - {None}
            # Among several tables, the first column's heading tells which one this is.
            leads = spec.columns[0] in known
            enough = len(known) >= 2 and (leads or len(specs) == 1)
            if spec not in found.values() and (enough or (leads and spec.open_column and row[1:])):
                found[index] = spec
                break
    return found


def read_tables(sheet: Sheet | None, specs: Sequence[TableSpec], reading: Reading) -> list[Table]:
    """A table for each spec: an empty one if the sheet or the table is not there."""
    tables = {spec: Table(spec, start=spec.sheet) for spec in specs}
    if sheet is None or not sheet.grid:
        return list(tables.values())
    starts = heading_rows(sheet.grid, specs)
    if not starts:
        wanted = ", ".join(column.name for column in specs[0].required)
        remedy = f"Head the columns as in a new workbook, with at least {wanted}"
        reading.faults.append(Fault(sheet.place(0, 0), "no row of headings was found", remedy))
        tables[specs[0]].sound = False
    for r, row in enumerate(sheet.grid[: min(starts, default=0)]):
        if any(re.fullmatch(r"[-+\[]?[0-9.].*", str(value)) for value in row[1:]):
            reading.warnings.append(
                f"{sheet.place(r, 0)}: this row is not read, as it is above the headings."
            )
    for (start, spec), end in zip(starts.items(), [*starts, len(sheet.grid)][1:], strict=True):
        tables[spec] = _read_table(sheet, spec, start, end, reading)
    return list(tables.values())


def _read_table(sheet: Sheet, spec: TableSpec, start: int, end: int, reading: Reading) -> Table:
    table = Table(spec, start=sheet.place(start + 1, 0))
    faults = len(reading.faults)
    columns = _columns(sheet, table, start, reading)
    table.sound = len(reading.faults) == faults
    if not all(column in columns for column in spec.required):
        return table
    headed = {index for index, value in enumerate(sheet.grid[start]) if value is not None}

    def cell(row: int, position: tuple[int, Unit | None]) -> Cell:
        index, unit = position
        values = sheet.grid[row]
        return Cell(values[index] if index < len(values) else None, sheet.place(row, index), unit)

    for r in range(start + 1, end):
        if not sheet.grid[r]:
            continue
        cells = {c: (cell(r, low), high and cell(r, high)) for c, (low, high) in columns.items()}
        row = Row(reading, cells, sheet.place(r, 0))
        stray = [
            i for i, value in enumerate(sheet.grid[r]) if value is not None and i not in headed
        ]
        if stray and sheet.delimited:
            remedy = 'Put a range that holds a comma in quotes, "[1, 2]", or write 1..2'
            row.refuse(sheet.place(r, stray[0]), "this value has no heading above it", remedy)
            table.sound = False
            continue
        if stray:
            reading.warnings.append(f"{sheet.place(r, stray[0])}: not read, as it has no heading.")
        if any(row.given(column) for column in columns if column.name not in ("Note", "Source")):
            table.rows.append(row)
    return table


_Position = tuple[int, Unit | None]


def _columns(
    sheet: Sheet, table: Table, start: int, reading: Reading
) -> dict[Field, tuple[_Position, _Position | None]]:
    ends: dict[Field, dict[str, _Position]] = {}
    for index, value in enumerate(sheet.grid[start]):
        if value is None:
            continue
        heading, place = Heading.of(value), sheet.place(start, index)
        column = heading.column_in(table.spec) or _added_column(table, heading)
        if column is None:
            reading.warnings.append(f'{place}: the column "{value}" is not one that greyxl reads.')
            continue
        end = "" if column is schema.VALUE_HIGH else heading.end
        own = ends.setdefault(column, {})
        if end in own or (own and "high" not in (end, *own)) or len(own) == 2:
            remedy = "Remove or rename one of them"
            reading.faults.append(Fault(place, f"a second column gives {column.name}", remedy))
        unit = reading.unit(heading.unit, column.quantities, place) if heading.unit else None
        own[end] = index, unit
        if unit:
            table.units.setdefault(column, unit)
    for column in table.spec.required:
        if column not in ends:
            problem = f"there is no column headed {column.name}"
            reading.faults.append(Fault(sheet.place(start, 0), problem, "Add it"))
    return {
        column: _paired(sheet, table, start, reading, column, own) for column, own in ends.items()
    }


def _paired(
    sheet: Sheet,
    table: Table,
    start: int,
    reading: Reading,
    column: Field,
    own: dict[str, _Position],
) -> tuple[_Position, _Position | None]:
    """A column with its high end. A unit stated for either end holds for both."""
    own = {end: (index, unit or table.units.get(column)) for end, (index, unit) in own.items()}
    low, high = own.get("low") or own.get(""), own.get("high")
    place = sheet.place(start, min(index for index, _ in own.values()))
    if low is None or (set(own) == {"low"} and column.holds is Holds.GREY):
        missing = "low" if low is None else "high"
        remedy = f'Add a column headed "{column.name} {missing}", or head this one "{column.name}"'
        reading.faults.append(Fault(place, f"{column.name} has no {missing} column", remedy))
    elif high and low[1] and high[1] and low[1].quantity is not high[1].quantity:
        problem = f"the two ends of {column.name} are in different kinds of unit"
        reading.faults.append(Fault(place, problem, "Use one unit for both"))
    return (low, high) if low else (own["high"], None)


def _added_column(table: Table, heading: Heading) -> Field | None:
    if table.spec.open_column is None or not key(heading.name):
        return None
    if (column := find_field(heading.name, tuple(table.added))) is None:
        column = replace(table.spec.open_column, name=heading.name)
        table.added.append(column)
    return column


def read_settings(table: Table, reading: Reading) -> Row:
    """A list of settings as one row, with a cell for each."""
    settings = Row(reading, {}, table.spec.sheet)
    for row in table.rows:
        heading, place = Heading.of(row.text(schema.SETTING) or ""), row.place(schema.SETTING)
        setting = find_field(heading.name, table.spec.settings)
        if not (row.given(schema.VALUE) or row.given(schema.VALUE_HIGH)):
            if setting and setting not in settings.cells:
                settings.cells[setting] = row.cells[schema.VALUE]
        elif setting is None or heading.end:
            names = ", ".join(known.name for known in table.spec.settings)
            problem = f'there is no setting called "{row.text(schema.SETTING) or ""}"'
            row.refuse(place, problem, f"Use one of: {names}")
        elif settings.given(setting):
            row.refuse(place, f"{setting.name} is set twice", "Remove one of the rows")
        else:
            settings.cells[setting] = _setting_cells(row, setting, heading.unit)
    return settings


def _setting_cells(row: Row, setting: Field, bracketed: str) -> tuple[Cell, Cell | None]:
    symbol, place = row.text(schema.UNIT), row.place(schema.UNIT)
    if bracketed and symbol and symbol != bracketed:
        row.refuse(place, f"{setting.name} has two units, {bracketed} and {symbol}", "Remove one")
    if bracketed:
        symbol, place = bracketed, row.place(schema.SETTING)
    unit = None
    if symbol and not (setting is schema.HOURS and key(symbol) in ("h", "h/yr", "h/y")):
        unit = row.reading.unit(symbol, setting.quantities, place)
    low = replace(row.cells[schema.VALUE][0], unit=unit)
    high = row.cells.get(schema.VALUE_HIGH)
    return low, replace(high[0], unit=unit) if high else None
