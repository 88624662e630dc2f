"""The reported ends against scenarios that are solved independently."""

import itertools
import math
import random

import pytest
from pytest import approx

import greyxl
from greyxl.results.program import End
from tests.support import programs
from tests.support.programs import as_grid, corners, integer_optimum, linear_optimum, random_program
from tests.support.studies import from_grids

GOALS = (("<=", 1), (">=", 1), ("=", 2), (">=", 3))


def analysed(rows, solver, types=()):
    study = from_grids({"Program": as_grid(rows, types)}, solver=solver, time_limit=600)
    return greyxl.analyse(study)


def achieved(rows, case):
    """As the independent solvers give it."""
    if case.status is End.INFEASIBLE:
        return [math.inf] * (len(programs.priorities(rows)) + 1)
    if case.status is End.UNBOUNDED:
        return [-math.inf]
    assert case.status is End.OPTIMAL
    return [*case.misses.values(), case.objective * (-1 if rows[0].sense == "max" else 1)]


def no_worse(one, other):
    return next((a < b for a, b in zip(one, other, strict=True) if a != approx(b, abs=1e-6)), True)


def rounded(optimum):
    return [round(value, 6) for value in optimum]


def with_few_corners(rng, most=5, **options):
    while True:
        rows = random_program(rng, **options)
        grey = sum(pair[0] != pair[1] for row in rows for pair in (*row.terms, row.right) if pair)
        if 2 <= grey <= most:
            return rows


def check_ends(rows, results, optimum, rng, best_is_at_a_corner=True):
    optima = sorted(map(optimum, corners(rows)), key=rounded)
    sampled = [optimum(programs.sample(rows, rng)) for _ in range(6)]
    if results.program is None:
        why = results.failures["program"]
        assert math.isinf(optima[-1][-1])
        assert ("infeasible" in why) == (optima[-1][-1] == math.inf)
        if "in every scenario" in why:
            assert {own[-1] for own in optima + sampled} == {optima[-1][-1]}
        elif best_is_at_a_corner:
            assert optima[0][-1] == -math.inf
        return "neither"
    best, worst = achieved(rows, results.program.best), achieved(rows, results.program.worst)
    assert all(no_worse(best, own) and no_worse(own, worst) for own in optima + sampled)
    if not results.program.bounded_goals:
        assert worst == approx(optima[-1], abs=1e-6)
    if best_is_at_a_corner:
        assert best == approx(optima[0], abs=1e-6)
    else:
        check_best_is_reached(rows, results.program.best, optimum)
    return results.program.best.status, results.program.worst.status


def check_best_is_reached(rows, case, optimum):
    """Build a scenario in which the best case's solution does as well as is reported."""
    if not case.variables:
        return
    x = [case.variables.get(f"x{j}", 0) for j in range(len(rows[0].terms))]
    pick = max if rows[0].sense == "max" else min
    scenario = programs.fixed(rows[:1], pick)
    for index, row in enumerate(rows[1:], 1):
        low, high = (sum(a[end] * v for a, v in zip(row.terms, x, strict=True)) for end in (0, 1))
        own = case.rows[f"r{index}"]
        share = (own.left_side - low) / (high - low) if high > low + 1e-9 else 0
        assert -1e-6 <= share <= 1 + 1e-6
        assert row.right[0] - 1e-9 <= own.right_side <= row.right[1] + 1e-9
        terms = [a + share * (b - a) for a, b in row.terms]
        scenario.append(row._replace(terms=terms, right=own.right_side))
    assert optimum(scenario) == approx(achieved(rows, case), abs=1e-5)


def test_linear_programs_reach_both_ends_and_nothing_beyond(solver):
    rng, seen = random.Random(1), set()
    for _ in range(30):
        senses = rng.choices(["<=", ">="], k=2)
        rows = with_few_corners(rng, 4, variables=2, senses=senses, grey=0.4)
        seen.add(check_ends(rows, analysed(rows, solver), linear_optimum, rng))
    assert {"neither", (End.OPTIMAL, End.OPTIMAL), (End.UNBOUNDED, End.OPTIMAL)} <= seen


def test_larger_programs_hold_every_sampled_optimum(solver):
    rng = random.Random(2)
    for _ in range(5):
        rows = random_program(rng, 8, ["<="] * 6, box=30)
        found = analysed(rows, solver).program
        (best,), (worst,) = achieved(rows, found.best), achieved(rows, found.worst)
        for _ in range(20):
            assert best - 1e-6 <= linear_optimum(programs.sample(rows, rng))[0] <= worst + 1e-6


def test_grey_equalities(solver):
    rng, seen = random.Random(3), set()
    for _ in range(16):
        rows = with_few_corners(rng, senses=("=", "=", "<="), grey=0.25, box=20)
        seen.add(check_ends(rows, analysed(rows, solver), linear_optimum, rng, False))
    assert {(End.OPTIMAL, End.OPTIMAL), (End.OPTIMAL, End.INFEASIBLE)} <= seen


def test_integer_programs_by_brute_force(solver):
    rng = random.Random(4)
    for _ in range(15):
        rows = with_few_corners(rng, 4, grey=0.25, box=5)
        results = analysed(rows, solver, ["integer", "binary", "integer"])
        check_ends(rows, results, lambda own: integer_optimum(own, [5, 1, 5]), rng)
        if results.program and (steps := results.program.two_step):
            assert all(value.is_integer for value in steps.variables.values())
            decision = steps.decisions["x1"]
            assert sorted([decision.first, decision.second]) == list(steps.variables["x1"])


def test_mixed_programs_by_trying_each_whole_number(solver):
    def optimum(rows):
        fixes = (programs.Row([1, 0, 0], "=", whole) for whole in range(5))
        return min((linear_optimum([*rows, fix]) for fix in fixes), key=rounded)

    rng = random.Random(11)
    for goals in [(), (), GOALS[:2]] * 2:
        rows = with_few_corners(rng, 3, goals=goals, grey=0.15, box=4.5)
        check_ends(rows, analysed(rows, solver, ["integer"]), optimum, rng)


def test_linear_goal_programs(solver):
    rng = random.Random(5)
    for _ in range(8):
        rows = with_few_corners(rng, 4, senses=["<="], goals=GOALS, grey=0.15, box=9)
        results = analysed(rows, solver)
        assert not results.program.bounded_goals
        check_ends(rows, results, linear_optimum, rng, False)


def test_integer_goal_programs_by_brute_force(solver):
    rng, bounded = random.Random(6), set()
    for _ in range(8):
        rows = with_few_corners(rng, 4, senses=["<="], goals=GOALS, grey=0.15, box=4)
        results = analysed(rows, solver, ["integer", "binary", "integer"])
        check_ends(rows, results, lambda own: integer_optimum(own, [4, 1, 4]), rng, False)
        bounded.add(bool(results.program.bounded_goals))
    assert bounded == {True, False}


@pytest.mark.parametrize("goals", [(), GOALS])
def test_exact_data_collapses_to_the_crisp_result(goals, solver):
    rng = random.Random(7)
    for _ in range(8):
        rows = random_program(rng, 4, ("<=", "<="), goals, grey=0, box=12)
        results = analysed(rows, solver)
        found, (crisp,) = results.program, corners(rows)
        assert achieved(rows, found.best) == approx(linear_optimum(crisp), abs=1e-6)
        assert (found.best, found.certainty(), results.warnings) == (found.worst, "exact", ())
        assert found.objective.is_exact
        assert {name: (v.low, v.high) for name, v in found.variables.items()} == {
            name: (value, value) for name, value in found.best.variables.items()
        }


@pytest.mark.parametrize("size", [1e-7, 1e7])
@pytest.mark.parametrize("goals", [(), GOALS])
def test_the_units_of_the_rows_do_not_matter(size, goals, solver):
    rng = random.Random(8)
    for _ in range(3):
        rows = random_program(rng, 4, ("<=", "<="), goals, grey=0, box=12)
        scaled = programs.fixed(rows, lambda pair: (pair[0] * size,) * 2)
        found = achieved(rows, analysed(scaled, solver).program.best)
        assert [value / size for value in found] == approx(linear_optimum(*corners(rows)), abs=1e-5)


@pytest.mark.parametrize("size", [1e-3, 1e7])
def test_nor_do_those_of_the_variables(size, solver):
    rng = random.Random(10)
    for _ in range(4):
        rows = random_program(rng, 4, ("<=", "<="), GOALS, grey=0, box=12)
        scaled = [row._replace(right=row.right and (row.right[0] * size,) * 2) for row in rows]
        found = achieved(rows, analysed(scaled, solver).program.best)
        assert [value / size for value in found] == approx(linear_optimum(*corners(rows)), abs=1e-4)


def test_the_two_step_ranges_and_their_check(solver):
    rng, seen = random.Random(9), set()
    for _ in range(30):
        rows = random_program(rng, box=20)
        found = analysed(rows, solver).program
        if not (found and found.two_step and found.objective):
            continue
        steps = found.two_step
        assert found.objective.low - 1e-6 <= steps.objective.high
        assert steps.objective.low <= found.objective.high + 1e-6
        loosest = [
            row._replace(
                terms=[a[row.sense == ">="] for a in row.terms], right=row.right[row.sense == "<="]
            )
            for row in rows[1:]
        ]
        broken = {
            f"r{index}"
            for point in itertools.product(*steps.variables.values())
            for index, row in enumerate(loosest, 1)
            if programs.miss(row, point) > 1e-7
        }
        assert {breach.row for breach in steps.breaches} == broken
        seen.add(bool(broken))
    assert seen == {True, False}
