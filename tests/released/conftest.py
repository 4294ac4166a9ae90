"""Each folder here holds what one release offered and wrote. Its files are never edited."""

import shutil
from pathlib import Path

import pytest

RELEASES = sorted(path.parent for path in Path(__file__).parent.glob("*/surface.txt"))


@pytest.fixture(params=RELEASES, ids=lambda folder: folder.name)
def release(request, tmp_path):
    """A copy of a release's folder."""
    return shutil.copytree(request.param, tmp_path / "release")


@pytest.fixture
def plain_day(release):
    """An instance with the paper's rules alone, on which the release ran a user's solver."""
    return next(release.glob("hill-climbing-store/instances/*.json"))


@pytest.fixture
def since_tuning(release):
    """A release that has tuning files, and the `Decoder`'s batches."""
    if not (release / "tuning.toml").exists():
        pytest.skip("this release had neither")
    return release
