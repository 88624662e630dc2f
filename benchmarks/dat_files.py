"""The public minimum-matches cases of Letsios, Kouyialis and Misener, as greyxl studies."""

import csv
import re
from pathlib import Path

import greyxl

Rows = list[list[str]]


def dat_rows(path: Path) -> tuple[str, Rows, Rows]:
    """The approach; then streams and utilities, as name, supply, target, and CP or price."""
    lines = [line.split() for line in path.read_text(encoding="utf-8").splitlines() if line.strip()]
    streams, utilities = (
        [words[:4] for words in lines if re.fullmatch(rf"[HC]{kind}\d+", words[0])] for kind in "SU"
    )
    return next(words[1] for words in lines if words[0] == "DTmin"), streams, utilities


def read_dat(path: Path, folder: Path, **options: str | float) -> greyxl.Study:
    """Convert a .dat file to CSV files in `folder`, and read those."""
    approach, streams, utilities = dat_rows(path)
    tables = {
        "streams.csv": [["name", "t_supply", "t_target", "cp"], *streams],
        "utilities.csv": [["name", "kind", "t_supply", "t_target", "price"]]
        # The published figures put each utility at its supply temperature.
        + [[n, "hot" if n[0] == "H" else "cold", t, t, price] for n, t, _, price in utilities],
    }
    for name, rows in tables.items():
        with (folder / name).open("w", newline="", encoding="utf-8") as file:
            csv.writer(file).writerows(rows)
    return greyxl.read(
        folder / "streams.csv", dt_min=approach, utilities=folder / "utilities.csv", **options
    )
