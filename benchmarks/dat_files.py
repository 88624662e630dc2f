"""The public minimum-matches cases of Letsios, Kouyialis and Misener, as greyxl studies."""

import csv
import re
from pathlib import Path

import greyxl


def read_dat(path: Path, folder: Path, **options: str | float) -> greyxl.Study:
    """Convert a .dat file to CSV files in `folder`, and read those."""
    streams: list[list[str]] = [["name", "t_supply", "t_target", "cp"]]
    utilities: list[list[str]] = [["name", "kind", "t_supply", "t_target", "price"]]
    approach = None
    for words in map(str.split, path.read_text(encoding="utf-8").splitlines()):
        name = words[0] if words else ""
        if name == "DTmin":
            approach = words[1]
        elif re.fullmatch(r"[HC]S\d+", name):
            streams.append(words[:4])
        elif re.fullmatch(r"[HC]U\d+", name):
            # The published figures put each utility at its supply temperature.
            utilities.append(
                [name, "hot" if name[0] == "H" else "cold", words[1], words[1], words[3]]
            )
    for name, rows in (("streams.csv", streams), ("utilities.csv", utilities)):
        with (folder / name).open("w", newline="", encoding="utf-8") as file:
            csv.writer(file).writerows(rows)
    return greyxl.read(
        folder / "streams.csv", dt_min=approach, utilities=folder / "utilities.csv", **options
    )
