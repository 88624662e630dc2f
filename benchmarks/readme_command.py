"""The README's run command, as a whole process: python -m benchmarks.readme_command [RUNS]

It is timed beside the same plant on exact data, with HiGHS, and for the Pareto front. A step
lasts from its first progress line to the next step's. Run it on an otherwise idle machine.
"""

import re
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path

from benchmarks.machine import describe

GREYXL = (sys.executable, "-m", "greyxl")
PROGRESS = re.compile(r"\s*[\d.]+ s\s+([^:\n]+)")
CASES = {
    "grey-plant (the README's)": ("grey-plant",),
    "grey-plant, pareto alone": ("grey-plant", "--only", "pareto"),
    "grey-plant, HiGHS": ("grey-plant", "--solver", "highs"),
    "utility-plant (exact)": ("utility-plant",),
}


@dataclass(frozen=True)
class Timing:
    total: float
    steps: dict[str, float]
    silence: float
    unproven: int


def timed(workbook: Path, options: list[str]) -> Timing:
    """By when each line reaches the user, whatever time the line itself states."""
    command = [*GREYXL, "run", str(workbook), *options]
    lines, unproven = [("start-up and reading", time.perf_counter())], 0
    with subprocess.Popen(
        command, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, encoding="utf-8"
    ) as process:
        for line in process.stderr:
            if found := PROGRESS.match(line):
                lines.append((found[1], time.perf_counter()))
            unproven += bool(re.search(r"not proven|time limit|time ran out", line))
    if process.returncode:
        sys.exit(f"{' '.join(command)} ended with status {process.returncode}")
    lines.append(("end", time.perf_counter()))
    waits = [(step, until - since) for (step, since), (_, until) in pairwise(lines)]
    steps = {step: sum(wait for own, wait in waits if own == step) for step, _ in waits}
    return Timing(sum(steps.values()), steps, max(wait for _, wait in waits), unproven)


def main() -> None:
    runs = int(sys.argv[1]) if len(sys.argv) > 1 else 3
    print(describe("swiglpk", "highspy", "pyomo"))
    medians = []
    for example, *options in CASES.values():
        with tempfile.TemporaryDirectory() as folder:
            workbook = Path(folder) / "plant.xlsx"
            new = [*GREYXL, "new", str(workbook), "--example", example]
            subprocess.run(new, check=True, capture_output=True)
            timings = [timed(workbook, options) for _ in range(runs)]
        medians.append(sorted(timings, key=lambda timing: timing.total)[runs // 2])
    steps = list(dict.fromkeys(step for timing in medians for step in timing.steps))
    rows = {
        **{s: [f"{t.steps[s]:.2f}" if s in t.steps else "–" for t in medians] for s in steps},
        "**Whole process**": [f"{timing.total:.2f}" for timing in medians],
        "Longest silence": [f"{timing.silence:.2f}" for timing in medians],
        "Warnings of a missing proof (count)": [str(timing.unproven) for timing in medians],
    }
    print(f"| Seconds, median run of {runs} | {' | '.join(CASES)} |\n|---{'|---' * len(CASES)}|")
    for label, cells in rows.items():
        print(f"| {label} | {' | '.join(cells)} |")


if __name__ == "__main__":
    main()
