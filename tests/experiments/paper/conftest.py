import pytest

from paintsched.experiments.reporting.render import page


@pytest.fixture(autouse=True)
def _unrendered(monkeypatch, request):
    """Figures are built, but only the slow tests render them."""
    if not request.node.get_closest_marker("slow"):
        monkeypatch.setattr(page, "render", lambda figure, kind: b"")
