"""Problems for the network steps, and a check of their answers."""

from pytest import approx

from tests.support import oracle
from tests.support.studies import stream, utility


def plain_problem(rng, streams, grey=False):
    """Streams by CP and three utilities. If grey, by ±5 K and ±7 % of CP."""
    rows = []
    for n in range(streams):
        hot, bottom = n % 2 == 0, rng.uniform(50, 220)
        ends, cp = (bottom + rng.uniform(40, 150), bottom), rng.uniform(1, 9)
        supply, target = ((t - 5, t + 5) if grey else t for t in (ends if hot else ends[::-1]))
        size = (0.93 * cp, 1.07 * cp) if grey else cp
        name, kind = f"{'H' if hot else 'C'}{n}", "hot" if hot else "cold"
        rows.append(stream(name, supply, target, cp=size, kind=kind))
    levels = ("HP", "hot", 420, 80), ("LP", "hot", 200, 50), ("CW", "cold", 20, 20)
    return rows, [utility(*level) for level in levels]


def check_networks(results, rows, utilities, rules):
    """Each network, whole or joined from its subnetworks, serves at the least cost."""
    matches = results.matches
    for name, network in matches.scenarios.items():
        joined = {}
        for matrix in matches.subnetworks:
            for pair, duty in matrix.duties(name).items():
                joined[pair] = joined.get(pair, 0) + duty
        exact = oracle.corner(rows, name == "heat_rich")
        for duties in (matches.duties(name), joined):
            assert min(duties.values()) > 0
            cost = oracle.least_cost(exact, utilities, rules, 10, duties=duties)
            assert cost == approx(results.cost.scenarios[name].cost, abs=0.01)
        assert network.lower_bound <= network.count <= matches.units_in(name)
