"""A page of the report as terminal text. Users' words are never read as markup."""

import re

from rich import box
from rich.console import Console
from rich.table import Table as Grid
from rich.text import Text

from greyxl.report.blocks import Note, Page, Section, Table, shown, unmarked

_CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")


def printable(text: str) -> str:
    return _CONTROL.sub("\ufffd", text)


def print_page(page: Page, console: Console, omit: tuple[str, ...] = ()) -> None:
    """Print the sections of a page, other than those with a title in `omit`."""
    wanted = False
    for block in page.blocks:
        if isinstance(block, Section):
            if wanted := block.title not in omit:
                console.print(Text(f"\n{printable(block.title)}", style="bold"))
        elif wanted and isinstance(block, Note):
            console.print(Text(printable(block.text)))
        elif wanted and isinstance(block, Table):
            console.print(_grid(block))


def _grid(table: Table) -> Grid:
    grid = Grid(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
    decimals = table.decimals
    for c, heading in enumerate(table.headings):
        numeric = any(row[c] is not None for row in decimals)
        grid.add_column(
            Text(heading), justify="right" if numeric else "left", no_wrap=numeric, overflow="fold"
        )
    for row, places in zip(table.rows, decimals, strict=True):
        grid.add_row(
            *(Text(printable(shown(unmarked(c), p))) for c, p in zip(row, places, strict=True))
        )
    return grid
