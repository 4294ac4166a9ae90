import math

import pytest

from paintsched.experiments.reporting.analysis.statistics import Interval
from paintsched.experiments.reporting.render.prose import listed, signed_text


@pytest.mark.parametrize(
    ("value", "text"),
    [
        (Interval(-6.43, -7.77, -5.0), "6.4% ahead [5.0, 7.8]"),
        (Interval(1.5, 1.0, 2.0), "1.5% behind [1.0, 2.0]"),
        (Interval(0.3, -0.5, 1.1), "0.3% behind [0.5 ahead, 1.1 behind]"),
        (Interval(-2.0, math.nan, math.nan), "2.0% ahead"),
        (-1.26, "1.3% ahead"),
        (math.nan, "no data"),
    ],
)
def test_a_difference_has_a_word_in_place_of_its_sign(value, text):
    assert signed_text(value, "%", 1) == text


def test_a_list_in_a_sentence():
    assert [listed("abc"[:n]) for n in (1, 2, 3)] == ["a", "a and b", "a, b and c"]
