"""Targets as a whole process, beside the imports it needs: python -m benchmarks.start_up [RUNS]

Each process takes turns with its baseline, after one round that compiles the bytecode and fills
the file cache. The button runs on the simulated Excel of the tests, whose own time is taken off.
"""

import os
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from benchmarks.machine import describe

ROOT = Path(__file__).parents[1]


def timed(*arguments: str) -> tuple[float, str]:
    """The seconds from a Python's start to its exit, and what it printed."""
    environment = os.environ | {"PYTHONDONTWRITEBYTECODE": ""}
    started = time.perf_counter()
    done = subprocess.run(
        [sys.executable, *arguments], capture_output=True, cwd=ROOT, env=environment, check=False
    )
    seconds = time.perf_counter() - started
    if done.returncode:
        sys.exit(done.stderr.decode(errors="replace"))
    return seconds, done.stdout.decode(errors="replace")


def command(workbook: Path) -> float:
    results = workbook.with_name("results.xlsx")
    seconds, _ = timed("-m", "greyxl", "run", str(workbook), "--only=targets", "-o", str(results))
    results.unlink()
    return seconds


def button(workbook: Path) -> float:
    # The first import is the VBA's, so that all it loads counts although the simulator shares it.
    code = "import greyxl.excel.macros, benchmarks.simulated_click"
    seconds, simulating = timed("-c", code, str(workbook))
    return seconds - float(simulating)


CASES = {
    "`greyxl run --only targets`, workbook written": (command, "import openpyxl, numpy"),
    "The Targets button's Python side": (button, "import xlwings"),
}


def main() -> None:
    runs = int(sys.argv[1]) if len(sys.argv) > 1 else 15
    print(describe("openpyxl", "numpy", "typer", "xlwings", "pandas"))
    print(f"| On four-streams, median of {runs} | Seconds | Baseline | Seconds | Ratio |")
    print("|---|---|---|---|---|")
    with tempfile.TemporaryDirectory() as folder:
        workbook = Path(shutil.copy(ROOT / "templates" / "four-streams.xlsx", folder))
        for label, (work, baseline) in CASES.items():
            rounds = [(work(workbook), timed("-c", baseline)[0]) for _ in range(1 + runs)]
            own, bare = map(statistics.median, zip(*rounds[1:], strict=True))
            print(f"| {label} | {own:.3f} | `{baseline}` | {bare:.3f} | {own / bare:.2f} |")


if __name__ == "__main__":
    main()
