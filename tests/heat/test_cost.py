import random

import pytest
from pytest import approx

import greyxl
from benchmarks.dat_files import read_dat
from tests.support import oracle
from tests.support.cases import case_id, listed
from tests.support.studies import example, random_problem, rule, stream, study, utility

STEAM, WATER = utility("ST", "hot", 200, 80), utility("CW", "cold", 20, 20, 30)
PAIR = [stream("H", 150, 50, duty=100), stream("C", 40, 140, duty=100)]


def run(*arguments, **options):
    return greyxl.analyse(study(*arguments, **options), ["cost"])


def poor(*arguments, **options):
    return run(*arguments, **options).cost.scenarios["heat_poor"]


def test_two_steam_levels(solver):
    scenarios = greyxl.analyse(example("two-steam-levels", solver=solver), ["cost"]).cost.scenarios
    assert scenarios["heat_rich"].loads == approx({"HP": 41.42, "LP": 0, "CW": 146.74})
    assert scenarios["heat_poor"].loads == approx({"HP": 77.40, "LP": 21.92, "CW": 21.40})
    assert [scenario.cost for scenario in scenarios.values()] == approx([5_872_080, 7_957_440])


def test_the_hotter_steam_can_be_the_cheaper(solver):
    steam = [utility("HP", "hot", 300, 10), utility("LP", "hot", 170, 50)]
    assert poor([stream("C", 100, 200, duty=100)], steam, solver=solver).loads == {
        "HP": 100,
        "LP": 0,
    }


def test_equal_prices_go_to_the_milder_utility(solver):
    steam = [utility("HP", "hot", 300, 10), utility("LP", "hot", 170, 10)]
    found = poor([stream("C", 100, 200, duty=100)], steam, solver=solver)
    assert found.loads == approx({"HP": 40, "LP": 60})


def test_cooling_water_may_leave_short_of_its_target(solver):
    found = poor([stream("H", 36, 35, duty=1000)], [STEAM, WATER], solver=solver)
    assert found.loads == approx({"ST": 0, "CW": 1000})
    # The water can warm only to 26 °C, six tenths of its range.
    assert (found.unused["CW"], found.cost) == approx((1000 / 0.6 - 1000, 20 * 1000 / 0.6))


def test_free_utilities_are_not_wasted(solver):
    free = [{**STEAM, "price": 0}, {**WATER, "price": 0}]
    found = poor([*PAIR, stream("H2", 90, 60, duty=30)], free, solver=solver)
    assert (found.loads, found.unused) == (approx({"ST": 0, "CW": 30}), {"ST": 0, "CW": 0})


def test_a_credit_cannot_be_earned_from_bought_steam(solver):
    raising = utility("Raising", "cold", 100, -500)
    found = poor([stream("H", 150, 50, duty=100)], [STEAM, raising, WATER], solver=solver)
    assert found.loads == approx({"ST": 0, "Raising": 40, "CW": 60})


def test_grey_utilities_take_their_favourable_and_demanding_ends():
    steam = [utility("HP", "hot", 300, (90, 110)), utility("LP", "hot", (160, 180), (40, 60))]
    scenarios = run([stream("C", 100, 200, duty=100)], steam, dt_min=(5, 15)).cost.scenarios
    assert scenarios["heat_rich"].cost == approx(75 * 40 + 25 * 90)
    assert scenarios["heat_poor"].cost == approx(45 * 60 + 55 * 110)


@pytest.mark.parametrize(
    ("limit", "lost"),
    [
        (rule("H", "C", "forbidden"), 100),
        (rule("H", "C", "limited", most=70), 30),
        (rule("ST", "C", "required", 25), 25),
    ],
)
def test_what_a_rule_costs(limit, lost, solver):
    found = poor(PAIR, [STEAM, WATER], [limit], solver=solver)
    assert (found.cost, found.rules_cost) == approx((100 * lost, 100 * lost))


@pytest.mark.parametrize(
    ("streams", "utilities", "rules", "words"),
    [
        (
            [stream("Feed", 100, 300, duty=200)],
            [STEAM],
            [],
            "110 kW of heating above 190 °C is unmet, for Feed",
        ),
        (
            [stream("Gas", 60, 0, duty=60)],
            [STEAM, utility("CW", "cold", 20, 1)],
            [],
            "30 kW of cooling below 30 °C is unmet, for Gas",
        ),
        (
            [stream("Feed", 50, 150, duty=200)],
            [{**STEAM, "capacity": 150}],
            [],
            "50 kW of heating above 50 °C is unmet, for Feed. Raise the capacity of ST",
        ),
        ([stream("Gas", 90, 50, duty=60)], [STEAM], [], "Add a cold utility"),
        (
            PAIR,
            [WATER],
            [rule("H", "C", "forbidden")],
            "100 kW of heating above 40 °C is unmet under the match rules, for C",
        ),
        (
            [stream("H", 300, 40, cp=1), stream("C", 100, 280, cp=1)],
            [STEAM, WATER],
            [rule("H", "CW", "forbidden")],
            "80 kW of cooling below 120 °C is unmet under the match rules, for H.",
        ),
        (PAIR, [STEAM, WATER], [rule("H", "C", "required", 101)], "require 101 kW from H to C"),
        (
            [stream("Feed", 100, (180, 200), cp=1)],
            [STEAM],
            [],
            "When heat-poor: 10 kW of heating above 190 °C",
        ),
    ],
)
def test_a_shortfall_is_explained(streams, utilities, rules, words, solver):
    results = run(streams, utilities, rules, solver=solver)
    assert results.cost is None
    assert results.targets is not None
    assert words in results.failures["cost"]


@pytest.mark.parametrize("seed", range(40))
def test_cost_equals_an_independent_transportation_problem(seed, solver):
    rows, utilities, rules = random_problem(random.Random(seed), 5, grey=True, with_rules=seed % 2)
    results = run(rows, utilities, rules, solver=solver)
    expected = [
        oracle.least_cost(oracle.corner(rows, rich), utilities, rules, 10) for rich in (True, False)
    ]
    if None in expected:
        assert "match rules" in results.failures["cost"]
    else:
        assert [s.cost for s in results.cost.scenarios.values()] == approx(expected, abs=1e-5)


@pytest.mark.parametrize("case", listed("matches/best_known.csv"), ids=case_id)
def test_published_utility_costs(case, cases, solver, tmp_path):
    problem = read_dat(cases / "matches" / f"{case['case']}.dat", tmp_path, solver=solver)
    results = greyxl.analyse(problem, ["cost"])
    if case["case"] == "22sp-ph":
        assert "1161.6 kW of cooling below 30 °C is unmet, for HS9." in results.failures["cost"]
    else:
        assert results.cost.scenarios["heat_poor"].cost == approx(
            float(case["utility_cost"]), rel=1e-8
        )
