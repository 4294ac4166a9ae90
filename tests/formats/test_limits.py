"""Oversized and damaged files end in `InputError`, and in nothing else."""

import io
import json
import random
import re
import shutil
import zipfile
from contextlib import suppress

import openpyxl
import pytest
from support import serial_schedule

from paintsched import (
    InputError,
    read_instance,
    read_profile,
    read_schedule,
    write_instance,
    write_profile,
    write_schedule,
)
from paintsched.indexed import IndexedInstance
from paintsched.validation import limits

SCRAPS = [
    *(b"", b"-1", b"0", b"1e999", b"9" * 30, b"9" * 5000, b"NaN", b"null", b"true", b"[]", b"{}"),
    *(b"[[1]]", b'""', b'"', b"\\ud800", b"\x00", b"\xff", b"\xe5\xbc\xa0", b"\n", b",", b";"),
    *(b".", b"id", b"pump", b"tasks", b"25:61", b"1,000", b"=A1", b"<", b"'", b"#", b"2024-01-01"),
    b"W1: 5",
]


def mutated(content, rng):
    pieces = re.findall(rb'"[\w.-]*"|[\w.:-]+|.', content, re.DOTALL)
    words = [n for n, piece in enumerate(pieces) if piece.strip(b'"')[:1].isalnum()]
    for _ in range(rng.choice([1, 1, 2, 5])):
        place = rng.choice(words) if rng.random() < 0.8 else rng.randrange(len(pieces))
        pieces[place] = rng.choice(SCRAPS) if rng.random() < 0.6 else pieces[rng.choice(words)]
    return b"".join(pieces[: rng.randrange(len(pieces))] if rng.random() < 0.05 else pieces)


def repacked(content, change):
    result = io.BytesIO()
    with (
        zipfile.ZipFile(io.BytesIO(content)) as old,
        zipfile.ZipFile(result, "w") as new,
    ):
        for name in old.namelist():
            new.writestr(name, change(name, old.read(name)))
    return result.getvalue()


def mutated_workbook(content, rng):
    """Mostly one cell's value, so that the damage gets past the XML parser."""
    if rng.random() < 0.1:
        return mutated(content, rng)
    names = zipfile.ZipFile(io.BytesIO(content)).namelist()
    victim = rng.choice([name for name in names if "sheet" in name or "Strings" in name])

    def change(name, part):
        values = list(re.finditer(rb"(?<=<[tv]>)[^<]+", part))
        if name != victim or not values:
            return part
        if rng.random() < 0.2:
            return mutated(part, rng)
        value = rng.choice(values)
        return (
            part[: value.start()]
            + rng.choice([*SCRAPS, rng.choice(values)[0]])
            + part[value.end() :]
        )

    return repacked(content, change)


@pytest.fixture
def samples(originals, tmp_path):
    return shutil.copytree(originals, tmp_path / "samples")


@pytest.fixture(scope="module")
def originals(tmp_path_factory):
    tmp_path = tmp_path_factory.mktemp("originals")
    instance = read_instance("sp101")
    for name in ("day.json", "day.xlsx", "day"):
        write_instance(instance, tmp_path / name)
    for name in ("plan.json", "plan.csv", "plan.xlsx"):
        write_schedule(
            instance, serial_schedule(IndexedInstance(instance)), tmp_path / name, "07:30"
        )
    write_profile(read_profile(), tmp_path / "profile.toml")
    (tmp_path / "day.fjs").write_text("2 3 1.33\n2 2 1 5 3 4 1 2 7\n1 1 3 0\n")
    return tmp_path


SLOW_TO_READ = ("plan.xlsx", *(f"day/{t}.csv" for t in ("tasks", "workers", "parameters", "about")))


@pytest.mark.parametrize(
    "name",
    [
        *("day.json", "day.fjs", "day.xlsx", "plan.json", "plan.csv", "profile.toml"),
        *(pytest.param(name, marks=pytest.mark.slow) for name in SLOW_TO_READ),
    ],
)
def test_fuzzing(samples, name):
    read = {"day": read_instance, "pla": read_schedule, "pro": read_profile}[name[:3]]
    mutate, rounds = (mutated_workbook, 50) if name.endswith(".xlsx") else (mutated, 150)
    file, rng, accepted = samples / name, random.Random(name), 0
    original = file.read_bytes()
    for _ in range(rounds):
        file.write_bytes(mutate(original, rng))
        with suppress(InputError):
            read(file)
            accepted += 1
    assert accepted < rounds


def test_file_size(tmp_path):
    with (file := tmp_path / "day.json").open("wb") as stream:
        stream.truncate(limits.MAX_FILE_BYTES + 1)
    with pytest.raises(InputError, match="larger than the limit of 50,000,000 bytes"):
        read_instance(file)


def test_workbook_expansion(samples):
    archive = zipfile.ZipFile(samples / "day.xlsx", "a", zipfile.ZIP_DEFLATED, compresslevel=1)
    with archive, archive.open("padding", "w") as part:
        for _ in range(100):
            part.write(bytes(limits.MAX_UNPACKED_BYTES // 100))
    with pytest.raises(InputError, match="unpacks to more than the limit"):
        read_instance(samples / "day.xlsx")


def test_cells_far_apart(samples):
    book = openpyxl.load_workbook(file := samples / "day.xlsx")
    for row in range(20, 150):
        book["tasks"].cell(row, 16_384, "x")
    book.save(file)
    with pytest.raises(InputError, match="limit of 2,000,000 cells"):
        read_instance(file)


@pytest.mark.parametrize("depth", [limits.MAX_NESTING, 100_000])
def test_nesting(tmp_path, depth):
    nested = "[" * depth + "]" * depth
    for name, text in (
        ("a.json", f'{{"meta": {nested}}}'),
        ("a.toml", f"meta = {nested}"),
        ("b.toml", "a." * depth + "a = 1"),
    ):
        (tmp_path / name).write_text(text)
        with pytest.raises(InputError, match="nested deeper than the limit of 50"):
            read_profile(tmp_path / name)


@pytest.mark.parametrize(
    ("workers", "tasks", "minutes", "message"),
    [
        (1, limits.MAX_TASKS + 1, 1, "tasks: has more than the limit of 10,000"),
        (1, limits.MAX_LIST_ITEMS + 1, 1, "more than the limit of 100,000 items"),
        (limits.MAX_WORKERS + 1, 1, 1, "workers: has more than the limit of 1,000"),
        (1, 1, limits.MAX_MINUTES + 1, "less than or equal to 1000000"),
    ],
)
def test_sizes(tmp_path, workers, tasks, minutes, message):
    document = {
        "workers": [{"id": n} for n in range(workers)],
        "tasks": [{"id": n, "minutes": {"0": minutes}} for n in range(tasks)],
    }
    (file := tmp_path / "day.json").write_text(json.dumps(document))
    with pytest.raises(InputError, match=message):
        read_instance(file)
