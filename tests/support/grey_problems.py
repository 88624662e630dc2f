"""Seeded problems with every kind of grey input, and their scenarios.

A range is a tuple. Equal temperature ranges in one stream or utility are one input.
"""

from tests.support.studies import rule, stream, utility


def _around(rng, middle, spread, chance=0.7):
    return (middle - spread, middle + spread) if rng.random() < chance else middle


def _stream_rows(rng, n):
    hot, rows = n % 2 == 0, []
    name, kind = f"{'H' if hot else 'C'}{n}", "hot" if hot else "cold"
    middles = sorted(rng.sample(range(50, 260, 10), rng.choice([2, 2, 2, 3])), reverse=hot)
    ends = [_around(rng, t, rng.choice([3, 5, 12])) for t in middles]
    own = rng.choice([None, None, None, 8, (2, 9)])

    def add(supply, target, **size):
        shift = rng.choice([own] * 5 + [3])
        rows.append(stream(name, supply, target, kind=kind, dt_contribution=shift, **size))

    def duty():
        return _around(rng, rng.randint(40, 200), rng.randint(2, 20))

    if rng.random() < 0.15:
        add(ends[0], ends[0], duty=duty())
        return rows
    for index in range(len(ends) - 1):
        if index and rng.random() < 0.4:
            add(ends[index], ends[index], duty=duty())
        if rng.random() < 0.2:
            add(*ends[index : index + 2], duty=duty())
        else:
            add(*ends[index : index + 2], cp=_around(rng, rng.randint(4, 20) / 4, 0.25))
    return rows


def grey_problem(rng, streams=4, rules=False, credits=False, scarce=False):
    """Streams, utilities, rules and approach. If `scarce`, the utilities may well fall short."""
    rows = [row for n in range(streams) for row in _stream_rows(rng, n)]
    steam, raising = rng.randrange(120, 240, 10), rng.randrange(90, 180, 10)
    credit = rng.choice([-5, (-8, -2), (-4, 3), -60]) if credits else (1, 3)
    utilities = [
        utility(
            "Fired",
            "hot",
            _around(rng, rng.choice([260, 280]) if scarce else 400, 5),
            _around(rng, 100, 10),
            rng.choice([None, None, 200, (110, 130)]),
            capacity=rng.choice([None, 300, 600]) if scarce else None,
        ),
        utility(
            "Steam",
            "hot",
            _around(rng, steam, 4),
            _around(rng, 50, 5),
            capacity=rng.choice([None, 40]),
            dt_contribution=rng.choice([None, (1, 4)]),
        ),
        utility(
            "Water",
            "cold",
            _around(rng, 35 if scarce else 10, 3),
            _around(rng, 10, 2),
            rng.choice([None, 60, (70, 90)]),
        ),
        utility(
            "Raising",
            "cold",
            _around(rng, raising, 4),
            credit,
            rng.choice([None, None, raising + 30]),
            capacity=rng.choice([None, 60]),
        ),
    ]
    chosen = []
    if rules:
        pairs = [(f"H{h}", f"C{c}") for h in range(0, streams, 2) for c in range(1, streams, 2)]
        for pair in rng.sample([*pairs, ("Steam", "C1"), ("H0", "Raising")], 2):
            kinds = [("forbidden",), ("limited", None, rng.randint(5, 60)), ("required", 5)]
            chosen.append(rule(*pair, *rng.choice(kinds[:2] * 2 + kinds)))
    return rows, utilities, chosen, _around(rng, 10, 3)


def sample(rng, rows, utilities, dt_min):
    """Exact rows, utilities and approach: a vertex, or a point inside, or a mixture."""
    inside = rng.choice([0, 0.3, 1])

    def pick(value):
        if not isinstance(value, tuple):
            return value
        return rng.uniform(*value) if rng.random() < inside else rng.choice(value)

    def exact(row, shared):
        ends = {
            key: shared.setdefault((row["name"], row[key]), pick(row[key]))
            for key in ("t_supply", "t_target")
        }
        return {key: pick(value) for key, value in row.items()} | ends

    def in_order(row):
        fall = row["t_supply"] - (row["t_target"] or row["t_supply"])
        return fall >= 0 if row["kind"] == "hot" else fall <= 0

    def table(given):
        done = []
        for name in dict.fromkeys(row["name"] for row in given):
            while True:
                shared = {}
                own = [exact(row, shared) for row in given if row["name"] == name]
                if all(map(in_order, own)):
                    break
            done += own
        return done

    return table(rows), table(utilities), pick(dt_min)
