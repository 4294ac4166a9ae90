"""A family of generated instances: a size, a profile and many seeds."""

from collections.abc import Mapping
from pathlib import Path
from typing import Annotated, Any

from pydantic import AfterValidator, BeforeValidator, StrictBool

from paintsched import InputError, Instance, Profile, generate, read_profile
from paintsched.solving import Seed
from paintsched.validation.documents import Document, Name, Whole
from paintsched.validation.values import plain

from ..store.digests import digest
from ..store.run import Tags

_MOST_SEEDS = 1_000_000


def _count_to_seeds(seeds: object) -> object:
    if isinstance(seeds := plain(seeds), bool) or not isinstance(seeds, int):
        return seeds
    if not 1 <= seeds <= _MOST_SEEDS:
        raise ValueError(f"should be a list of seeds, or their number from 1 to {_MOST_SEEDS}")
    return range(seeds)


def _distinct(seeds: tuple[int, ...]) -> tuple[int, ...]:
    if not seeds or len(set(seeds)) < len(seeds):
        raise ValueError("should list at least one seed, and none twice")
    return seeds


def _one_or_many(seed: object) -> object:
    return [seed] if isinstance(seed, str | int | float) else seed


_DistinctSeeds = Annotated[tuple[Seed, ...], AfterValidator(_distinct)]
Seeds = Annotated[_DistinctSeeds, BeforeValidator(_count_to_seeds)]


class Family(Document):
    """A table among an experiment's instances.

    seed: one, or a list. seeds: a list, or a number n for the seeds 0 to n - 1.
    profile: a file, a `Profile`, or a table of changes to the default profile.
    wages: whether to draw wages, even if the profile has none.
    """

    workers: Whole
    tasks: Whole
    blocks: Whole | None = None
    seed: Annotated[_DistinctSeeds, BeforeValidator(_one_or_many)] = (0,)
    seeds: Seeds | None = None
    name: Name | None = None
    profile: Any = None
    wages: StrictBool = False
    tags: Tags = {}  # noqa: RUF012

    def draw(self, folder: Path) -> list[Instance]:
        """An instance for each seed. The path of a profile starts from `folder`."""
        if self.seeds and "seed" in self.model_fields_set:
            raise InputError("generated instance: give seed or seeds, not both")
        profile, prefix = self._profile(folder)
        seeds, stem = self.seeds or self.seed, self.name or f"{prefix}g{self.workers}x{self.tasks}"
        return [
            generate(
                *(self.workers, self.tasks),
                blocks=self.blocks,
                seed=seed,
                profile=profile,
                wages=self.wages,
                name=self.name if self.name and len(seeds) == 1 else f"{stem}-{seed}",
            )
            for seed in seeds
        ]

    def _profile(self, folder: Path) -> tuple[Profile, str]:
        """With a start for the names, since two families may share their sizes and seeds."""
        match self.profile:
            case None:
                return read_profile(), ""
            case str(path):
                return read_profile(folder / path), f"{Path(path).stem}-"
            case Profile() as profile:
                return profile, f"{profile.name}-"
            case Mapping() as changes:
                name = changes.get("name") or digest(ascii(changes))[:6]
                return read_profile().model_copy(update=changes), f"{name}-"
        raise InputError(f"profile: should be a file or a table, got {self.profile!r:.60}")
