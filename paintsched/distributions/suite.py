"""The recipe of the 28 benchmark instances, which stand in for the paper's unpublished ones."""

from ..generator import generate
from ..instance import Instance
from ..profile import Profile

# Workers, tasks and blocks. The paper fixes 12×35, 12×40, and sp205's workers and blocks.
# From sp204 on, blocks have the dozen areas of a real one; smaller days have cut-down blocks.
SIZES = {
    "sp101": (3, 6, 1),
    "sp102": (3, 8, 1),
    "sp103": (4, 10, 2),
    "sp104": (4, 12, 2),
    "sp105": (5, 14, 2),
    "sp106": (5, 16, 2),
    "sp107": (6, 18, 2),
    "sp108": (7, 20, 2),
    "sp109": (8, 22, 3),
    "sp110": (8, 24, 3),
    "sp111": (9, 27, 3),
    "sp112": (10, 30, 3),
    "sp113": (11, 32, 4),
    "sp114": (12, 35, 4),
    "sp201": (12, 40, 4),
    "sp202": (12, 50, 4),
    "sp203": (13, 60, 5),
    "sp204": (14, 75, 5),
    "sp205": (15, 105, 7),
    "sp206": (16, 105, 7),
    "sp207": (18, 110, 7),
    "sp208": (20, 120, 8),
    "sp209": (20, 135, 9),
    "sp210": (22, 140, 9),
    "sp211": (24, 150, 10),
    "sp212": (26, 165, 11),
    "sp213": (28, 180, 12),
    "sp214": (30, 200, 13),
}


def suite_instance(name: str, profile: Profile | None = None) -> Instance:
    """Generate a benchmark instance anew. Its seed is the number in its name."""
    workers, tasks, blocks = SIZES[name]
    return generate(workers, tasks, blocks=blocks, seed=int(name[2:]), profile=profile, name=name)
