import random
from itertools import product

import numpy as np
import pytest
from pytest import approx

import greyxl
from tests.support import oracle
from tests.support.cases import case_id, listed
from tests.support.studies import example, stream, study

NAMES = ("hot_utility", "cold_utility", "recovery")


def targets(*arguments, **options):
    return greyxl.analyse(study(*arguments, **options), ["targets"]).targets


def by_duty(*rows):
    return [
        stream(f"S{n}", supply, target, duty=duty, kind=kind[0] if kind else None)
        for n, (supply, target, duty, *kind) in enumerate(rows)
    ]


def test_four_streams():
    found = greyxl.analyse(example("four-streams"), ["targets"]).targets
    assert found.hot_utility == greyxl.Grey(6.134, 86.456)
    assert found.cold_utility == greyxl.Grey(129.842, 290.588)
    assert found.recovery == greyxl.Grey(458.524, 565.474)
    assert found.outer_bounds == ()
    assert tuple(found.pinch.hot) == (329.8, 350.2)


def test_two_steam_levels():
    found = greyxl.analyse(example("two-steam-levels"), ["targets"]).targets
    assert tuple(found.recovery) == (273.82, 342.55)


def test_the_papers_figures_follow_from_heat_above_the_supply_of_h1():
    found = targets(
        [
            stream("H1", (398, 422), (116.4, 123.6), cp="1 ± 3%"),
            stream("H2", "340 ± 3%", "120 ± 3%", cp="2 ± 3%"),
            stream("C1", "160 ± 3%", "400 ± 3%", cp="1.5 ± 3%"),
            stream("C2", "100 ± 3%", "250 ± 3%", cp="1.3 ± 3%"),
        ]
    )
    assert tuple(found.hot_utility) == approx((0, 76.29), abs=0.005)
    assert tuple(found.cold_utility) == approx((130.83, 295.73), abs=0.005)


@pytest.mark.parametrize(
    ("name", "cuts", "deficits", "utilities", "pinch"),
    [
        (
            "utility-plant",
            [250, 220, 180, 120, 100, 60],
            [18000, -12000, 27000, -3000, -12000],
            (33000, 15000),
            (120, 100),
        ),
        (
            "three-headers",
            [434, 270, 205, 139, 139, 100, 90, 60, 45],
            [6560, 24700, 11352, 25200, -3080 - 5500, -1680, -12600, -3780],
            (67812, 26640),
            (139, 119),
        ),
    ],
)
def test_tables_4_and_8_of_chang_and_hwang(name, cuts, deficits, utilities, pinch):
    scenario = greyxl.analyse(example(name), ["targets"]).targets.scenarios["heat_poor"]
    table = scenario.problem_table
    assert (table.boundaries + 10).tolist() == cuts
    assert (table.cold - table.hot).tolist() == deficits
    assert (scenario.hot_utility, scenario.cold_utility) == utilities
    assert [(p.hot, p.cold) for p in scenario.pinches] == [pinch]


@pytest.mark.parametrize(
    ("rows", "dt_min", "hot", "cold", "pinches"),
    [
        ([(20, 200, 360)], 10, 360, 0, []),
        ([(200, 100, 300), (50, 120, 140)], 10, 0, 160, []),
        ([(80, 40, 80), (100, 150, 100)], 10, 100, 80, [110, 80]),
        ([(100, 100, 120, "hot"), (50, 150, 200)], 10, 120, 40, [100]),
        ([(150, 50, 200), (100, 100, 120, "cold")], 10, 40, 120, [110]),
        ([(128.2, 128.2, 500, "hot"), (118.2, 118.2, 500, "cold")], 10, 0, 0, []),
        ([(300, 200, 100), (100, 50, 100), (60, 240, 180)], 10, 50, 70, [100]),
        (
            [(195, 245, 5), (205, 175, 3.3), (135, 165, 1.1), (135, 165, 2.2), (145, 95, 7)],
            10, 5, 7, [205, 145],
        ),
        ([(0, -40, 120), (-30, 10, 80)], 4, 28, 68, [0]),
        ([(150, 60, 360), (50, 140, 180), (50, 140, 180)], 10, 0, 0, []),
    ],
)  # fmt: skip
def test_small_cases_that_trip_other_tools(rows, dt_min, hot, cold, pinches):
    found = targets(by_duty(*rows), dt_min=dt_min)
    assert (tuple(found.hot_utility), tuple(found.cold_utility)) == ((hot, hot), (cold, cold))
    assert found.recovery.low == approx(oracle.targets(by_duty(*rows), dt_min)[2])
    scenario = found.scenarios["heat_rich"]
    assert [pinch.hot for pinch in scenario.pinches] == pinches
    for curve in (scenario.hot_composite, scenario.cold_composite):
        assert np.isfinite([curve.heat, curve.temperature]).all()


def test_an_uncertain_condenser_is_one_temperature():
    found = targets(by_duty(("120 ± 2", "120 ± 2", 100, "hot"), (50, 150, 100)))
    assert tuple(found.hot_utility) == tuple(found.cold_utility) == (38, 42)


def test_a_shared_temperature_is_one_input():
    found = targets([stream("H", 200, (145, 155), cp=10), stream("H", (145, 155), 100, cp=10)])
    assert (tuple(found.cold_utility), found.outer_bounds) == ((1000, 1000), ())


def test_two_streams_of_one_name_both_count():
    found = targets([stream("E1", 150, 50, duty=100)] * 2 + [stream("C", 40, 160, duty=240)])
    assert (found.hot_utility.low, found.cold_utility.high) == (40, 0)


def test_a_range_that_may_be_too_wide_says_so():
    joint = (140, 160)
    rows = [
        stream("H", 200, joint, cp=5),
        stream("H", joint, joint, duty=100, kind="hot"),
        stream("C", 140, 190, cp=8),
    ]
    results = greyxl.analyse(study(rows))
    assert "hot_utility" in results.targets.outer_bounds
    assert "Outer bound" in results.warnings[0]


def test_composite_curves_fit_together():
    found = greyxl.analyse(example("four-streams"), ["targets"]).targets
    for scenario in found.scenarios.values():
        hot, cold = scenario.hot_composite, scenario.cold_composite
        assert cold.heat[-1] - hot.heat[-1] == approx(scenario.hot_utility)
        heats = [h for h in (*hot.heat, *cold.heat) if cold.heat[0] <= h <= hot.heat[-1]]
        gaps = np.interp(heats, hot.heat, hot.temperature) - np.interp(
            heats, cold.heat, cold.temperature
        )
        assert gaps.min() == approx(10)


class GreyProblem:
    """Random streams whose ranges are named, so that a shared one takes one value."""

    def __init__(self, rng, mixed):
        self.rng, self.ranges, self.rows = rng, [], []
        self.approach = self.maybe(10, 6)
        for n in range(rng.randint(2, 4)):
            hot, kind = n % 2 == 0, rng.choice(["cp", "duty"])
            levels = sorted(rng.sample(range(40, 200, 20), rng.randint(2, 3)), reverse=hot)
            # Spans of 25 overlap the next temperature, which constrains the two.
            joints = [
                self.maybe(t, rng.choice([8, 15, 25] if mixed or len(levels) == 2 else [8, 15]))
                for t in levels
            ]
            if rng.random() < 0.3 and (mixed or kind == "duty"):
                at = rng.randrange(len(joints))
                joints.insert(at, joints[at])
            shift = rng.choice([None, None, 2])
            for supply, target in zip(joints, joints[1:], strict=False):  # noqa: RUF007
                by = "duty" if supply == target else rng.choice(["cp", "duty"]) if mixed else kind
                size = self.maybe(
                    rng.randint(1, 5) * (1 if by == "cp" else 40), 2 if by == "cp" else 30
                )
                if mixed or len(joints) == 2:
                    shift = rng.choice([None, None, self.maybe(3, 9)])
                self.rows.append(
                    stream(
                        f"S{n}",
                        supply,
                        target,
                        kind="hot" if hot else "cold",
                        dt_contribution=shift,
                        **{by: size},
                    )
                )

    def maybe(self, low, width):
        if len(self.ranges) >= 8 or self.rng.random() < 0.55:
            return low
        self.ranges.append((low, low + width))
        return f"#{len(self.ranges) - 1}"

    def at(self, values):
        def fill(value):
            return values[int(value[1:])] if str(value).startswith("#") else value

        return [{key: fill(value) for key, value in row.items()} for row in self.rows], fill(
            self.approach
        )

    def exact_targets(self, points):
        """Of those points at which each stream runs the way that its kind says."""
        found = []
        for rows, approach in map(self.at, points):
            if all(
                (r["t_supply"] - r["t_target"]) * (1 if r["kind"] == "hot" else -1) >= 0
                for r in rows
            ):
                found.append(oracle.targets(rows, approach))
        return np.array(found).reshape(-1, 3)

    def vertices(self):
        """Where ranges overlap, the region has more corners: at the other range's ends."""
        ends = [set(pair) for pair in self.ranges]
        for row, typed in zip(self.rows, self.at(self.ranges)[0], strict=True):
            for own, other in (("t_supply", "t_target"), ("t_target", "t_supply")):
                if isinstance(row[own], str):
                    low, high = typed[own]
                    ends[int(row[own][1:])] |= {
                        t for t in np.ravel(typed[other]).tolist() if low < t < high
                    }
        return product(*ends)


@pytest.mark.parametrize("mixed", [False, True], ids=["plain", "mixed segments"])
@pytest.mark.parametrize("seed", range(60))
def test_ranges_equal_brute_force_and_hold_every_sample(seed, mixed):
    rng = random.Random(seed)
    problem = GreyProblem(rng, mixed)
    rows, approach = problem.at(problem.ranges)
    found = targets(rows, dt_min=approach)
    at_vertices = problem.exact_targets(problem.vertices())
    samples = problem.exact_targets(
        [[rng.uniform(*pair) for pair in problem.ranges] for _ in range(60)]
    )
    assert mixed or found.outer_bounds == ()
    for column, name in enumerate(NAMES):
        low, high = getattr(found, name)
        values = np.concatenate([at_vertices[:, column], samples[:, column]])
        assert low - 1e-7 <= values.min() <= values.max() <= high + 1e-7
        if name not in found.outer_bounds:
            assert (low, high) == approx(
                (at_vertices[:, column].min(), at_vertices[:, column].max()), abs=1e-7
            )


@pytest.mark.parametrize("case", listed("targets/expected.csv"), ids=case_id)
def test_public_stream_tables(case, cases):
    found = greyxl.analyse(greyxl.read(cases / "targets" / f"{case['case']}.csv")).targets
    stored_to = 0.01 if case["case"] == "colberg_morari" else 1e-6
    for name in NAMES[:2]:
        assert tuple(getattr(found, name)) == approx((float(case[name]),) * 2, abs=stored_to)
