import operator

import pytest
from hypothesis import given
from hypothesis import strategies as st

from greyxl import Grey
from greyxl.grey import GreyDecision

greys = st.builds(Grey.spanning, st.integers(-50, 50), st.integers(-50, 50))


@pytest.mark.parametrize(
    ("text", "ends"),
    [
        ("[0.97, 1.03]", (0.97, 1.03)),
        ("0.97..1.03", (0.97, 1.03)),
        ("0.97 to 1.03", (0.97, 1.03)),
        ("400 ± 12", (388, 412)),
        ("400 +/- 3%", (388, 412)),
        ("-20 ± 10 %", (-22, -18)),
        ("-5..-2", (-5, -2)),
        ("1..2", (1, 2)),
        ("0.3±0.1", (0.2, 0.4)),
        (" 1E3 TO 2e3 ", (1000, 2000)),
        ("−7", (-7, -7)),
    ],
)
def test_spellings(text, ends):
    assert tuple(Grey.parse(text)) == ends


@pytest.mark.parametrize(
    "text",
    [
        "",
        "nan",
        "inf",
        "1e999",
        "1,5",
        "10-20",
        "1...2",
        "[2, 1]",
        "5 ± -1",
        "[1,000, 2,000]",
        "1_0",
    ],
)
def test_doubtful_spellings_are_refused(text):
    with pytest.raises(ValueError, match=r"not a number|low end|finite"):
        Grey.parse(text)


@given(greys, greys, st.sampled_from([operator.add, operator.sub, operator.mul, operator.truediv]))
def test_arithmetic_gives_the_least_and_greatest_result(a, b, operation):
    if operation is operator.truediv and 0 in b:
        with pytest.raises(ZeroDivisionError):
            a / b
        return
    results = [operation(x, y) for x in range(a.low, a.high + 1) for y in range(b.low, b.high + 1)]
    assert operation(a, b) == Grey(min(results), max(results))


def test_arithmetic_with_plain_numbers():
    x = Grey(2, 4)
    assert (1 + x, 1 - x, -2 * x, 8 / x, x / 2) == tuple(
        Grey(*ends) for ends in [(3, 5), (-3, -1), (-8, -4), (2, 4), (1, 2)]
    )


def test_whitening_and_integers():
    x = Grey(10, 20)
    assert (x.whiten(), x.whiten(0), x.whiten(0.25), x.whiten(1), x.width) == (15, 10, 12.5, 20, 10)
    assert x.is_integer
    assert not Grey(1, 2.5).is_integer
    with pytest.raises(ValueError, match="between 0 and 1"):
        x.whiten(2)


def test_decisions():
    answers = [(True, True), (True, False), (False, True), (False, False)]
    assert [str(GreyDecision(*pair)) for pair in answers] == [
        "certain",
        "conditional",
        "conditional",
        "never",
    ]
