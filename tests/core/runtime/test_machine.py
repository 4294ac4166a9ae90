"""Quotas of control groups, in folders that stand for /proc and /sys."""

import os

import psutil
import pytest
from engine import write_files

from paintsched.runtime import machine

GIGABYTE = 2**30
GROUPS = {
    "none": ("", {}, 16, 64),
    "unlimited": ("0::/", {"cpu.max": "max 100000\n", "memory.max": "max\n"}, 16, 64),
    "container": ("0::/", {"cpu.max": "150000 100000\n", "memory.max": f"{GIGABYTE}\n"}, 2, 1),
    "above the machine": ("0::/", {"cpu.max": "99 1", "memory.max": f"{99 * GIGABYTE}"}, 16, 64),
    "batch job": (
        "0::/slurm/job/step",
        {"slurm/job/cpu.max": "4 1", "slurm/cpu.max": "8 1", "slurm/job/step/cpu.max": "max 1"}
        | {"slurm/job/memory.max": f"{2 * GIGABYTE}", "other/memory.max": "1"},
        4,
        2,
    ),
    "version 1, whose container sees its own group as the root": (
        "4:memory:/docker/abc\n2:cpu,cpuacct:/docker/abc",
        {"cpu/cpu.cfs_quota_us": "50000\n", "cpu/cpu.cfs_period_us": "100000\n"}
        | {"memory/memory.limit_in_bytes": f"{3 * GIGABYTE}\n"},
        1,
        3,
    ),
    "version 1, unlimited": (
        "4:memory:/\n2:cpu,cpuacct:/",
        {"cpu/cpu.cfs_quota_us": "-1\n", "cpu/cpu.cfs_period_us": "100000\n"}
        | {"memory/memory.limit_in_bytes": "9223372036854771712\n"},
        16,
        64,
    ),
}


@pytest.mark.parametrize("name", GROUPS)
def test_the_least_of_the_machine_and_all_quotas_is_available(name, tmp_path, monkeypatch):
    memberships, files, cores, gigabytes = GROUPS[name]
    write_files(tmp_path, {"memberships": memberships, **files})
    monkeypatch.setattr(machine, "_MEMBERSHIPS", tmp_path / "memberships")
    monkeypatch.setattr(machine, "_GROUPS", tmp_path)
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: range(16), raising=False)
    memory = psutil.virtual_memory()._replace(total=64 * GIGABYTE)
    monkeypatch.setattr(psutil, "virtual_memory", lambda: memory)
    assert (machine.available_cores(), machine.available_memory()) == (cores, gigabytes * GIGABYTE)
