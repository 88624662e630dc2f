"""Files and data frames as plain grids of cell values."""

from __future__ import annotations

import codecs
import csv
import io
import warnings
import zipfile
from collections.abc import Collection, Iterable
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

import openpyxl
from openpyxl.utils import get_column_letter

from greyxl.errors import Fault, InputError
from greyxl.grey import Grey
from greyxl.workbook.fields import key

if TYPE_CHECKING:
    import pandas as pd

Grid = list[list[object]]
WORKBOOKS, TEXT_FILES = (".xlsx", ".xlsm"), (".csv", ".tsv", ".txt")


@dataclass(frozen=True)
class Unreadable:
    """A cell that holds an error, or a formula with no value. It must never pass as blank."""

    shown: str
    problem: str
    remedy: str

    def __str__(self) -> str:
        return self.shown


def error_cell(shown: str) -> Unreadable:
    return Unreadable(shown, f"is an error ({shown})", "Mend it, or type the value")


@dataclass(frozen=True)
class Sheet:
    name: str
    grid: Grid
    delimited: bool = False
    """Whether a stray separator could have moved values into the wrong columns."""
    top: int = 0
    left: int = 0
    """The rows above, and the columns to the left, of a grid that does not start at A1."""

    def place(self, row: int, column: int) -> str:
        name = f"'{self.name}'" if " " in self.name else self.name
        return f"{name}!{get_column_letter(self.left + column + 1)}{self.top + row + 1}"


def match_sheets(titles: Iterable[str], names: Collection[str]) -> dict[str, str]:
    """The title of each named sheet. An exact one wins over one that differs in case or spacing."""
    wanted = {key(name): name for name in names}
    ordered = sorted(titles, key=lambda title: title in names)
    return {wanted[key(title)]: title for title in ordered if key(title) in wanted}


def load_file(path: Path, names: Collection[str], lone_table: str) -> dict[str, Sheet]:
    """The sheets with these names. A text file is taken to be the sheet `lone_table`."""
    suffix = path.suffix.lower()
    try:
        content = path.read_bytes()
    except OSError as error:
        problem = f"the file cannot be opened ({error.strerror})"
        raise InputError(Fault(str(path), problem, "Check its name and folder")) from None
    if suffix in TEXT_FILES:
        return {lone_table: _load_text(path, content)}
    if suffix not in WORKBOOKS:
        problem = f'greyxl does not read "{suffix}" files'
        raise InputError(Fault(path.name, problem, "Save it as .xlsx or .csv"))
    try:
        with warnings.catch_warnings():
            # They concern features that would be lost in saving, and this book is never saved.
            warnings.simplefilter("ignore")
            return _load_workbook(content, names)
    except Exception:  # A damaged archive can fail in any part of openpyxl.
        problem = "it is damaged, protected by a password, or not a workbook"
        remedy = "Open it in Excel and save it as .xlsx, with no password"
        raise InputError(Fault(path.name, problem, remedy)) from None


def load_frame(frame: pd.DataFrame, name: str) -> Sheet:
    """Its headings count as row 1."""
    if frame.index.name is not None and frame.index.name not in frame.columns:
        frame = frame.reset_index()
    values = frame.astype(object).where(frame.notna(), None).to_numpy().tolist()
    return Sheet(name, trimmed(map(plain, row) for row in [list(frame.columns), *values]))


def plain(value: Any) -> object:
    """A Python value as a cell would hold it."""
    if isinstance(value, Grey | tuple | list):
        return f"[{', '.join(str(end) for end in value)}]"
    value = value.item() if hasattr(value, "item") and getattr(value, "size", 0) == 1 else value
    return value if value is None or isinstance(value, str | int | float) else str(value)


def _load_text(path: Path, content: bytes) -> Sheet:
    utf16 = content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    try:
        text = content.decode("utf-16" if utf16 else "utf-8-sig")
        separator = max(",;\t", key=text.lstrip().partition("\n")[0].count)
        lines = io.StringIO(text, newline="")
        rows = csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=True)
        grid = trimmed(rows)
        # A stray quote swallows the rows down to the next one.
        swallowed = (cell.partition("\n")[2] for row in grid for cell in map(str, row))
        if any(rest.count(separator) >= 3 for rest in swallowed):
            raise csv.Error("a quoted value runs on over other rows")
        return Sheet(path.name, grid, delimited=True)
    except UnicodeDecodeError as error:
        line = content[: error.start].count(b"\n") + 1
        problem, remedy = f"line {line} is not UTF-8 text", 'Save the file as "CSV UTF-8"'
    except csv.Error as error:
        problem, remedy = (
            f"it is not a CSV table ({error})",
            "Look for an unpaired quote, or save it again as CSV",
        )
    raise InputError(Fault(path.name, problem, remedy))


def _load_workbook(content: bytes, names: Collection[str]) -> dict[str, Sheet]:
    # Libraries that cannot calculate store 0 for every formula, and set this flag.
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        stale = b'fullCalcOnLoad="1"' in archive.read("xl/workbook.xml")
    sheets = {}
    with (
        closing(openpyxl.load_workbook(io.BytesIO(content), True, data_only=True)) as values,
        closing(openpyxl.load_workbook(io.BytesIO(content), True)) as formulas,
    ):
        for name, title in match_sheets(values.sheetnames, names).items():
            twins: list[Any] = [values[title], formulas[title]]
            for twin in twins:
                twin.reset_dimensions()
            rows = (
                [_value(cell, formula, stale) for cell, formula in zip(*pair, strict=True)]
                for pair in zip(*(twin.iter_rows() for twin in twins), strict=True)
            )
            sheets[name] = Sheet(title, trimmed(rows))
    return sheets


def _value(cell: Any, formula: Any, stale: bool) -> object:
    if cell.data_type == "e":
        return error_cell(str(cell.value))
    missing = cell.value is None and cell.data_type != "str"
    if formula.data_type == "f" and (missing or (stale and cell.value == 0)):
        remedy = "Open the workbook in Excel and save it, or type the value"
        return Unreadable(str(formula.value), "is a formula that was never calculated", remedy)
    return cell.value


def trimmed(rows: Iterable[Iterable[object]]) -> Grid:
    """With blank text as None, and nothing after the last value of a row or of the sheet."""
    grid = []
    for row in rows:
        cells = [None if isinstance(cell, str) and not cell.strip() else cell for cell in row]
        while cells and cells[-1] is None:
            cells.pop()
        grid.append(cells)
    while grid and not grid[-1]:
        grid.pop()
    return grid
