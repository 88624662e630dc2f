"""Grey targets and curves, beside other tools' crisp ones: python -m benchmarks.targets

The peers come with `pip install -e ".[peers]"`. Each tool starts from streams already in its own
form, and imports are not timed. All must agree on the targets of the exact streams.
"""

import sys
import time
from collections.abc import Callable
from functools import partial
from importlib.util import find_spec
from itertools import count
from math import isclose
from statistics import median
from typing import NamedTuple

import numpy as np
import pandas as pd

import greyxl
from benchmarks.machine import describe
from greyxl.excel.arguments import Argument
from greyxl.excel.functions import grey_targets

SIZES = (200, 2000)
APPROACH = 10.0
HEADINGS = ["Name", "Supply temperature (°C)", "Target temperature (°C)", "CP (kW/K)"]
LEAST_RUNS, SECONDS_EACH = 3, 1.0
GREY = "greyxl, grey: `analyse(study, ['targets'])`"
BARE = "Bare NumPy cascade, crisp, no curves"
FORMULA = "`GREY_TARGETS`, grey, after an edit, with reading"

Work = Callable[[], tuple[float, float]]
"""Gives the hot and the cold utility."""


class Stream(NamedTuple):
    name: str
    supply: float
    target: float
    cp: float


def made_up_streams(size: int) -> list[Stream]:
    """Half are hot. Temperatures have one decimal, as on a plant's data sheets."""
    random = np.random.default_rng(size)
    streams = []
    for n in range(size):
        cold_end, span = random.uniform(20, 350), random.uniform(10, 150)
        ends = round(cold_end, 1), round(cold_end + span, 1)
        supply, target = ends if n % 2 else ends[::-1]
        streams.append(Stream(f"S{n}", supply, target, round(random.uniform(1, 100), 2)))
    return streams


def grey_rows(streams: list[Stream]) -> list[list[object]]:
    return [[s.name, f"{s.supply} ± 2", f"{s.target} ± 1", f"{s.cp} ± 3%"] for s in streams]


def with_greyxl(rows: list) -> Work:
    study = greyxl.read(pd.DataFrame(rows, columns=HEADINGS), dt_min=APPROACH)

    def work() -> tuple[float, float]:
        targets = greyxl.analyse(study, ["targets"]).targets
        return targets.hot_utility.high, targets.cold_utility.high

    return work


def with_formula(rows: list) -> Work:
    """As when one cell has just been edited, so that the last answer is of no use."""
    edits = count()

    def work() -> tuple[float, float]:
        cells = [HEADINGS, [f"Edit {next(edits)}", *rows[0][1:]], *rows[1:]]
        streams = Argument.of("streams", cells, ("Sheet1", 0, 0))
        table = grey_targets(streams, Argument.of("dt_min", [[APPROACH]], None))
        return table[1][2], table[2][2]

    return work


def with_numpy(streams: list[Stream]) -> Work:
    supply, target, cp = np.array([stream[1:] for stream in streams]).T

    def work() -> tuple[float, float]:
        shift = np.where(supply > target, -APPROACH / 2, APPROACH / 2)
        ends = np.concatenate([supply + shift, target + shift])
        order = np.argsort(-ends)
        net_cp = np.cumsum(np.concatenate([cp, -cp])[order])[:-1]
        surplus = np.cumsum(net_cp * -np.diff(ends[order]))
        hot_utility = max(0, -surplus.min())
        return hot_utility, hot_utility + surplus[-1]

    return work


def with_pina(streams: list[Stream]) -> Work:
    import pina

    own = [pina.make_stream(s.cp * (s.supply - s.target), s.supply, s.target) for s in streams]

    def work() -> tuple[float, float]:
        analyzer = pina.PinchAnalyzer(APPROACH / 2)
        analyzer.add_streams(*own)  # All at once, so that it cascades only once.
        return analyzer.hot_utility_target, analyzer.cold_utility_target

    return work


def with_openpinch(streams: list[Stream]) -> Work:
    """Its problem table alone. Its usual entry, `pinch_analysis_service`, does much more."""
    from OpenPinch.analysis import problem_table_analysis as tables
    from OpenPinch.classes import Stream as Own
    from OpenPinch.classes import StreamCollection
    from OpenPinch.lib import PT

    hot, cold = StreamCollection(), StreamCollection()
    for name, supply, target, cp in streams:
        duty = cp * abs(supply - target)
        own = Own(name, supply, target, heat_flow=duty, dt_cont=APPROACH / 2)
        (hot if supply > target else cold).add(own)
    both = hot + cold

    def work() -> tuple[float, float]:
        table = tables.create_problem_table_with_t_int(both)
        tables.problem_table_algorithm(table, hot, cold)
        net_heat = table.col[PT.H_NET.value]
        return net_heat[0], net_heat[-1]

    return work


def with_openpinch_service(streams: list[Stream]) -> Work:
    from OpenPinch import pinch_analysis_service

    alike = {"zone": "Plant", "dt_cont": APPROACH / 2, "htc": 1.0}
    own = [
        {"name": name, "t_supply": supply, "t_target": target, **alike}
        | {"heat_flow": cp * abs(supply - target)}
        for name, supply, target, cp in streams
    ]

    def work() -> tuple[float, float]:
        targets = pinch_analysis_service({"streams": own, "utilities": []}).targets[0]
        return targets.Qh, targets.Qc

    return work


PEERS = {
    "pina, crisp": ("pina", with_pina),
    "OpenPinch, crisp: `pinch_analysis_service`": ("OpenPinch", with_openpinch_service),
    "OpenPinch, crisp: its inner problem table alone": ("OpenPinch", with_openpinch),
}


def timed(work: Work) -> tuple[float, tuple[float, float]]:
    """The median seconds, and the answer. Only a run of many seconds is not repeated."""
    times: list[float] = []
    while sum(times) < (SECONDS_EACH if len(times) >= LEAST_RUNS else 10 * SECONDS_EACH):
        started = time.perf_counter()
        answer = work()
        times.append(time.perf_counter() - started)
    return median(times), answer


def measured(size: int, peers: dict[str, Callable[[list[Stream]], Work]]) -> dict[str, float]:
    streams = made_up_streams(size)
    crisp = {
        "greyxl, exact data": with_greyxl(streams),
        BARE: with_numpy(streams),
        **{name: prepare(streams) for name, prepare in peers.items()},
    }
    rows = grey_rows(streams)
    works = {GREY: with_greyxl(rows), **crisp, FORMULA: with_formula(rows)}
    timings = {name: timed(work) for name, work in works.items()}
    answers = {name: timings[name][1] for name in crisp} | {FORMULA: with_formula(streams)()}
    for name, answer in answers.items():
        if not all(map(partial(isclose, rel_tol=1e-8), answer, answers[BARE])):
            sys.exit(f"At {size} streams, {name} gives {answer}, and not {answers[BARE]}.")
    return {name: seconds for name, (seconds, _) in timings.items()}


def main() -> None:
    needed = {package for package, _ in PEERS.values()}
    installed = sorted(filter(find_spec, needed))
    print(describe("numpy", *installed))
    peers = {name: prepare for name, (package, prepare) in PEERS.items() if package in installed}
    columns = [measured(size, peers) for size in SIZES]
    headings = [f"{size:,} streams (ms) | Ratio to greyxl, grey" for size in SIZES]
    print(f"| Median run | {' | '.join(headings)} |\n|---{'|---|---' * len(SIZES)}|")
    for name in columns[0]:
        cells = [f"{own[name] * 1000:,.3f} | {own[name] / own[GREY]:,.3f}" for own in columns]
        print(f"| {name} | {' | '.join(cells)} |")
    print("\nAll give the same hot and cold utility on exact data, to 8 digits.")
    for package in sorted(needed - {*installed}):
        print(f"{package} is not installed, so it is left out.")


if __name__ == "__main__":
    main()
