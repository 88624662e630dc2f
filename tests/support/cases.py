"""The public stream tables and matches benchmarks, where they are at hand."""

import csv
import os
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
CASES = Path(os.environ.get("GREYXL_CASES", ROOT.parent / "shared" / "cases"))


def listed(index):
    """The rows of an index file, or one empty row so that the test is seen to skip."""
    if not CASES.is_dir():
        return [{"case": "absent"}]
    with (CASES / index).open(encoding="utf-8") as file:
        return list(csv.DictReader(file))


def case_id(row):
    return row["case"]
