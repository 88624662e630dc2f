"""Find the streams and the utilities in a sheet, among titles, totals and other tables."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace

from greyxl.errors import Fault
from greyxl.workbook import schema
from greyxl.workbook import vocabulary as words
from greyxl.workbook.cells import Sheet
from greyxl.workbook.columns import Table, fill_table
from greyxl.workbook.fields import Holds
from greyxl.workbook.numbers import looks_numeric
from greyxl.workbook.rows import Cell, Reading, Row
from greyxl.workbook.stream_headings import SIZES, Header, header_at, is_text, kind_word
from greyxl.workbook.tables import mention_rows_above, no_headings
from greyxl.workbook.vocabulary import bare

_TEMPERATURES = (schema.SUPPLY, schema.TARGET)
_AS_UTILITY = {schema.NAME: schema.UTILITY_NAME, schema.TARGET: schema.UTILITY_TARGET}


@dataclass
class Block:
    """One table in a sheet."""

    header: Header
    body: list[int] = field(default_factory=list)
    under_utilities: set[int] = field(default_factory=set)
    """The rows below a subtitle such as "Utilities"."""
    skipped: list[tuple[int, str, bool]] = field(default_factory=list)
    """Each row passed over, why, and whether that deserves a warning."""


def find_blocks(sheet: Sheet) -> list[Block]:
    blocks: list[Block] = []
    r, utilities, foreign = 0, False, False
    while r < len(sheet.grid):
        if header := header_at(sheet, r):
            if blocks:
                blocks[-1].skipped += [
                    (n, "it is a title", False) for n in range(r, header.rows.start)
                ]
            utilities = any(
                _utility_title(sheet, n) for n in range(max(0, r - 2), header.rows.start)
            )
            blocks.append(Block(header))
            r, foreign = header.rows.stop, False
            continue
        if blocks and sheet.grid[r]:
            block = blocks[-1]
            starts = not foreign and _starts_another_table(sheet, r, block)
            foreign |= starts
            if foreign:
                block.skipped.append((r, "it belongs to another table", starts))
            elif reason := _why_skip(sheet, r, block.header):
                block.skipped.append((r, *reason))
                if reason[0] == "it is a title or a note":
                    utilities = _utility_title(sheet, r) or (
                        utilities and not _stream_title(sheet, r)
                    )
                    block.skipped[-1] = (
                        r,
                        reason[0],
                        reason[1] and not (_stream_title(sheet, r) or utilities),
                    )
            else:
                block.body.append(r)
                block.under_utilities |= {r} if utilities else set()
        r += 1
    return blocks


def _title(sheet: Sheet, r: int) -> str:
    cells = [str(value) for value in sheet.grid[r] if value is not None]
    return bare(cells[0]) if len(cells) == 1 else ""


def _utility_title(sheet: Sheet, r: int) -> bool:
    return _title(sheet, r) in words.UTILITY_WORDS


def _stream_title(sheet: Sheet, r: int) -> bool:
    return any(
        word in _title(sheet, r)
        for word in ("stream", "process", "corrient", "corrent", "strom", "flux")
    )


def _starts_another_table(sheet: Sheet, r: int, block: Block) -> bool:
    """Headings of its own after a gap. A stream whose cells all say "tbd" is not that."""
    after_gap = bool(block.body) and block.body[-1] < r - 1
    cells = [value for value in sheet.grid[r] if value is not None]
    kinds = [sheet.at(r, c.index) for c in block.header.columns if c.field is schema.KIND]
    distinct = len(set(cells)) == len(cells) and all(len(bare(str(cell))) > 0 for cell in cells)
    return (
        after_gap
        and is_text(sheet.grid[r])
        and distinct
        and not any(kind_word(k) in words.KINDS for k in kinds)
    )


def _why_skip(sheet: Sheet, r: int, header: Header) -> tuple[str, bool] | None:
    filled = {c.field: value for c in header.columns if (value := sheet.at(r, c.index)) is not None}
    cells = [value for value in sheet.grid[r] if value is not None]
    has_temperature = any(column in filled for column in _TEMPERATURES)
    label = next((value for value in cells if isinstance(value, str)), "")
    total = bare(label) in words.TOTALS
    if total or (not has_temperature and any(bare(word) in words.TOTALS for word in label.split())):
        return "it is a total", has_temperature
    if len(cells) == 1 and not looks_numeric(cells[0]):
        # Alone under Name, with streams still to come, it may be a stream that was never filled in.
        return "it is a title or a note", schema.NAME in filled
    if not any(column.holds is not Holds.TEXT or column is schema.KIND for column in filled):
        return "it has no temperature or heat", schema.NAME in filled
    if not has_temperature and schema.NAME not in filled and schema.KIND not in filled:
        return "it has no name or temperature, and looks like a total", True
    return None


def read_process(
    sheet: Sheet | None, reading: Reading, of_utilities: bool = False
) -> tuple[Table, Table]:
    """The streams and the utilities on a sheet. With `of_utilities`, every row is a utility."""
    streams, utilities = (
        Table(schema.STREAMS, start="Streams"),
        Table(schema.UTILITIES, start="Utilities"),
    )
    if sheet is None or not sheet.grid:
        return streams, utilities
    if sheet.remark:
        reading.note(sheet.name, sheet.remark, warn=True)
    blocks = find_blocks(sheet)
    if not blocks:
        reading.faults.append(no_headings(sheet, (utilities if of_utilities else streams).spec))
        streams.sound = False
        return streams, utilities
    mention_rows_above(sheet, blocks[0].header.rows.start, reading)
    streams.start = sheet.place(blocks[0].header.rows.stop, 0)
    groups = []
    for block in blocks:
        only_utilities = of_utilities or block.header.of_utilities
        table = _read_block(sheet, block, only_utilities, reading)
        own = streams if not only_utilities else utilities
        own.columns += table.columns
        own.units = table.units | own.units
        streams.sound &= table.sound
        groups.append(_deal(table, block, sheet, only_utilities, utilities))
        streams.rows += groups[-1]
    _check_they_belong_together(groups, reading)
    utilities.units = {
        _AS_UTILITY.get(column, column): unit for column, unit in utilities.units.items()
    }
    return streams, utilities


def _read_block(sheet: Sheet, block: Block, of_utilities: bool, reading: Reading) -> Table:
    header = block.header
    required = (schema.SUPPLY, schema.PRICE) if of_utilities else _TEMPERATURES
    table = Table(replace(schema.STREAMS, required=required), columns=header.columns)
    top = header.rows.start
    for index, guess in header.guesses.items():
        reading.note(sheet.place(top, index), guess, warn=True)
    for index, heading in header.unread.items():
        harmless = any(
            bare(heading).startswith(word) if len(word) > 2 else bare(heading) == word
            for word in words.HARMLESS
        )
        reading.note(
            sheet.place(top, index),
            f'The column "{heading}" is not one that greyxl reads.',
            warn=not harmless,
        )
    for r, why, warn in block.skipped:
        first = next(n for n, value in enumerate(sheet.grid[r]) if value is not None)
        reading.note(sheet.place(r, first), f"This row is not read, as {why}.", warn=warn)
    width = [*(column.index for column in header.columns), *header.unread]
    fill_table(table, sheet, top, block.body, width, reading)
    return table


def _deal(
    table: Table, block: Block, sheet: Sheet, of_utilities: bool, utilities: Table
) -> list[Row]:
    """Hand the utilities over, and return the streams. Each row's Kind is put in plain words."""
    entries = {
        kind_word(row.cells[schema.KIND][0].value) for row in table.rows if row.given(schema.KIND)
    }
    # Beside F for frío or froid, C is caliente or chaud.
    kinds = words.KINDS | (
        {"c": ("hot", False)} if "f" in entries and not entries & {"h", "q"} else {}
    )
    if entries & set("1234"):
        meaning = "Kinds 1 to 4 are taken as cold stream, hot stream, cold utility and hot utility."
        table.rows[0].reading.note(table.rows[0].place(schema.KIND), meaning, warn=True)
    streams = []
    for row in table.rows:
        if schema.NAME not in row.cells:
            row.cells[schema.NAME] = Cell(f"Row {row.line}", row.start), None
        side, utility = None, False
        if row.given(schema.KIND) and (word := kind_word(row.cells[schema.KIND][0].value)) in kinds:
            side, utility = kinds[word]
            row.cells[schema.KIND] = Cell(side, row.place(schema.KIND)), None
        if not (utility or of_utilities or row.line - sheet.top - 1 in block.under_utilities):
            streams.append(row)
        elif of_utilities or row.given(schema.PRICE):
            utilities.rows += _as_utilities(row, both=side == "both")
        else:
            row.reading.note(
                row.start, "This row is not read, as it is a utility with no price.", warn=True
            )
    return streams


def _as_utilities(row: Row, both: bool) -> Iterator[Row]:
    cells = {
        _AS_UTILITY.get(column, column): cell
        for column, cell in row.cells.items()
        if column not in SIZES
    }
    if not both:
        yield replace(row, cells=cells)
        return
    name = row.text(schema.NAME, required=True)
    row.reading.note(
        row.start,
        f'"{name}" both heats and cools, and is taken to cost its price either way.',
        warn=True,
    )
    supply, target = row.grey(schema.SUPPLY), row.grey(schema.TARGET)
    cools = bool(supply and target and supply.whiten() > target.whiten())
    warms = bool(supply and target and supply.whiten() < target.whiten())
    for side, reverse in (("hot", warms), ("cold", cools)):
        own = cells | {
            schema.UTILITY_NAME: (Cell(f"{name} ({side})", row.place(schema.NAME)), None),
            schema.KIND: (Cell(side, row.place(schema.KIND)), None),
        }
        if reverse:
            own[schema.SUPPLY], own[schema.UTILITY_TARGET] = (
                own[schema.UTILITY_TARGET],
                own[schema.SUPPLY],
            )
        yield replace(row, cells=own)


def _check_they_belong_together(groups: list[list[Row]], reading: Reading) -> None:
    """A hot table and a cold table are one process. Two whole tables may be two cases."""

    def directions(rows: list[Row]) -> set[bool]:
        quiet = [replace(row, reading=Reading(reading.units)) for row in rows]
        ends = [(row.grey(schema.SUPPLY), row.grey(schema.TARGET)) for row in quiet]
        return {a.whiten() > b.whiten() for a, b in ends if a and b and a != b}

    groups = list(filter(None, groups))
    sides = [directions(rows) for rows in groups] if len(groups) > 1 else []
    if len(sides) > 2 or (sides and sides[0] & sides[1]):
        problem = (
            "a second table of streams starts here: is it part of the same process, or another case"
        )
        remedy = "Remove its heading row to join the two, or move one to another file"
        reading.faults.append(Fault(groups[1][0].start, problem, remedy))
