"""Each folder here holds what one release offered and wrote. Its files are never edited."""

import shutil
from pathlib import Path

import pytest

RELEASES = sorted(path.parent for path in Path(__file__).parent.glob("*/surface.txt"))


@pytest.fixture(params=RELEASES, ids=lambda folder: folder.name)
def release(request, tmp_path):
    """A copy of a release's folder."""
    return shutil.copytree(request.param, tmp_path / "release")
