import pytest

from paintsched.experiments.reporting.render import page


@pytest.fixture(autouse=True)
def _unrendered(monkeypatch):
    """Figures are built, but not rendered, which takes most of a report's time.

    Fixtures of a wider scope come first, and so render theirs.
    """
    monkeypatch.setattr(page, "render", lambda figure, kind: b"")
