import os

import pytest

from sumcolor.system.resources import available_cores, available_memory

VERSION_1 = {"cpu/cpu.cfs_period_us": "100000"}


@pytest.fixture
def machine(tmp_path, monkeypatch):
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: range(64), raising=False)

    def with_groups(membership, files):
        named = {f"sys/fs/cgroup/{name}": text for name, text in files.items()}
        for name, text in {"proc/self/cgroup": membership, **named}.items():
            (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / name).write_text(text + "\n")
        return tmp_path

    return with_groups


@pytest.mark.parametrize(
    ("membership", "files", "cores"),
    [
        ("", {}, 64),
        ("0::/", {"cpu.max": "max 100000"}, 64),
        ("0::/", {"cpu.max": "150000 100000"}, 2),
        ("0::/", {"cpu.max": "1000 100000"}, 1),
        ("0::/", {"cpu.max": "9000000 100000"}, 64),
        ("0::/", {"cpu.max": "nonsense"}, 64),
        ("0::/a/b", {"a/cpu.max": "300000 100000", "a/b/cpu.max": "800000 100000"}, 3),
        ("4:cpu,cpuacct:/docker/1f", VERSION_1 | {"cpu/cpu.cfs_quota_us": "400000"}, 4),
        ("4:cpu:/", VERSION_1 | {"cpu/cpu.cfs_quota_us": "-1"}, 64),
    ],
)
def test_cores_follow_the_tightest_quota(machine, membership, files, cores):
    assert available_cores(machine(membership, files)) == cores


@pytest.mark.parametrize(
    ("membership", "file"),
    [("0::/job", "job/memory.max"), ("5:memory:/job", "memory/job/memory.limit_in_bytes")],
)
def test_memory_follows_the_container(machine, membership, file):
    assert available_memory(machine(membership, {file: "max"})) > 2**26
    assert available_memory(machine(membership, {file: str(2**26)})) == 2**26
