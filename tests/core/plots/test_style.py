import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import matplotlib
import pytest

from paintsched.plots.style import drawing, line_styles, render


def test_drawing_from_threads_neither_uses_nor_changes_the_callers_settings():
    def draw(_):
        with drawing(1, 1) as figure:
            figure.text(0, 0, "text")
            return render(figure, "svg")

    expected = draw(0)
    with matplotlib.rc_context({"font.size": 30, "figure.facecolor": "red"}):
        before = {key: matplotlib.rcParams[key] for key in matplotlib.rcParams if key != "backend"}
        with ThreadPoolExecutor(3) as pool:
            assert set(pool.map(draw, range(6))) == {expected}
        assert {key: matplotlib.rcParams[key] for key in before} == before


@pytest.mark.slow
def test_a_backend_that_is_not_installed_does_no_harm():
    code = """
import os
from paintsched.plots.style import drawing, render
with drawing(1, 1) as figure:
    print(render(figure, "png")[1:4].decode(), os.environ["MPLBACKEND"])
"""
    env = os.environ | {"MPLBACKEND": "absent"}
    assert subprocess.check_output([sys.executable, "-c", code], env=env) == b"PNG absent\n"


def test_a_solver_has_one_style_in_every_figure():
    together = line_styles(["h-ss", "mine", "iss", "my-ga"])
    assert all(line_styles([label]) == {label: style} for label, style in together.items())


def test_many_labels_all_differ():
    styles = line_styles(["iss", *(f"setting {number}" for number in range(30))]).values()
    assert len({(style["color"], style["linestyle"]) for style in styles}) == 31
