"""Cores and memory, on fake trees of /proc and /sys."""

import os
import resource
import subprocess
import sys

import pytest

from adaptive.core.machine import usable_cores, usable_memory

TOP = "sys/fs/cgroup"
RAM = {"proc/meminfo": "MemTotal:  900 kB\nMemFree:  10 kB\nMemAvailable:     100 kB\n"}
V2 = {
    "proc/self/cgroup": "0::/a/b\n",
    "proc/self/mountinfo": f"1 0 0:1 / /{TOP} rw shared:4 - cgroup2 cgroup2 rw\n",
}
V1 = {
    "proc/self/cgroup": "3:memory:/a/b\n2:cpu,cpuacct:/a/b\n1:cpuset:/other\n0::/\n",
    "proc/self/mountinfo": f"1 0 0:1 / /{TOP}/cpu,cpuacct rw - cgroup cgroup rw,cpu,cpuacct\n"
    f"2 0 0:2 / /{TOP}/memory rw - cgroup cgroup rw,memory\n",
}


@pytest.fixture
def tree(tmp_path, monkeypatch):
    """A machine with eight cores, no limit on addresses, and the given files."""
    monkeypatch.setattr(os, "sched_getaffinity", lambda pid: set(range(8)), raising=False)
    monkeypatch.setattr(resource, "getrlimit", lambda kind: (resource.RLIM_INFINITY,) * 2)

    def with_files(files):
        for name, text in files.items():
            (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / name).write_bytes(text.encode("latin-1"))
        return tmp_path

    return with_files


def quota(group, microseconds):
    return {f"{group}/cpu.cfs_quota_us": microseconds, f"{group}/cpu.cfs_period_us": "100000\n"}


@pytest.mark.parametrize(
    ("own", "parent", "cores"),
    [
        ("max 100000\n", "max 100000\n", 8),
        ("290000 100000\n", "max 100000\n", 2),
        ("400000 100000\n", "150000 50000\n", 3),
        ("20000 100000\n", "", 1),
        ("6400000 100000\n", "", 8),
        *((odd, "500 100", 5) for odd in ("", "1 0", "1", "1 2 3", "-1 1", "\xff\0", "9" * 5000)),
    ],
    ids=lambda value: ascii(value)[:20],
)
def test_quotas_of_version_2(tree, own, parent, cores):
    files = {f"{TOP}/a/b/cpu.max": own, f"{TOP}/a/cpu.max": parent}
    assert usable_cores(tree(V2 | files)) == cores


@pytest.mark.parametrize(("parent", "cores"), [("-1\n", 8), ("350000\n", 3)])
def test_quotas_of_version_1(tree, parent, cores):
    top = f"{TOP}/cpu,cpuacct"
    files = quota(f"{top}/a/b", "-1\n") | quota(f"{top}/a", parent) | quota(f"{top}/other", "1")
    assert usable_cores(tree(V1 | files)) == cores


@pytest.mark.parametrize("own", ["/docker/c", "/docker/c/job", "/elsewhere", "/docker/c/../d"])
def test_a_container_whose_mount_begins_at_its_group(tree, own):
    files = {
        "proc/self/cgroup": f"1:cpu:{own}\n",
        "proc/self/mountinfo": "1 0 0:1 /docker/c /my\\040cpu ro - cgroup cgroup rw,cpu\n",
    }
    assert usable_cores(tree(files | quota("my cpu", "200000") | quota("d", "1"))) == 2


def test_the_usual_mount_point_serves_if_none_is_listed(tree):
    files = {"proc/self/mountinfo": "odd\n", f"{TOP}/cpu.max": "300 100"}
    assert usable_cores(tree(V2 | files)) == 3


@pytest.mark.parametrize(("count", "cores"), [(6, 6), (None, 1)])
def test_a_system_without_affinity_or_proc(tree, monkeypatch, count, cores):
    monkeypatch.delattr(os, "sched_getaffinity")
    monkeypatch.delattr(os, "process_cpu_count", raising=False)
    monkeypatch.setattr(os, "cpu_count", lambda: count)
    assert usable_cores(tree({})) == cores


@pytest.mark.parametrize(
    ("limit", "use", "room"),
    [
        ("max\n", "5000\n", 102_400),
        ("9000\n", "5000\n", 4700),
        ("9000\n", "odd", 9000),
        ("1000\n", "5000\n", 0),
        ("900000\n", "5000\n", 102_400),
    ],
)
def test_memory_of_version_2(tree, limit, use, room):
    files = {
        f"{TOP}/a/b/memory.max": "max\n",
        f"{TOP}/a/memory.max": limit,
        f"{TOP}/a/memory.current": use,
        f"{TOP}/a/memory.stat": "file 999\nshmem 299\nactive_file 200\ninactive_file 500\nodd\n",
    }
    assert usable_memory(tree(RAM | V2 | files)) == room


@pytest.mark.parametrize(("high", "room"), [("7000\n", 2000), ("9500\n", 4000), ("max\n", 4000)])
def test_the_level_at_which_a_group_is_throttled(tree, high, room):
    files = {"memory.max": "9000\n", "memory.high": high, "memory.current": "5000\n"}
    assert usable_memory(tree(RAM | V2 | {f"{TOP}/a/{k}": v for k, v in files.items()})) == room


def test_memory_of_version_1(tree):
    files = {
        f"{TOP}/memory/memory.limit_in_bytes": "9223372036854771712\n",
        f"{TOP}/memory/a/b/memory.limit_in_bytes": "9000\n",
        f"{TOP}/memory/a/b/memory.usage_in_bytes": "5000\n",
        f"{TOP}/memory/a/b/memory.stat": "inactive_file 1\ntotal_inactive_file 500\n",
    }
    assert usable_memory(tree(RAM | V1 | files)) == 4500


def test_a_limit_on_addresses(tree, monkeypatch):
    monkeypatch.setattr(resource, "getrlimit", lambda kind: (50 * 1024, resource.RLIM_INFINITY))
    assert usable_memory(tree(RAM | {"proc/self/status": "VmSize:\t   20 kB\n"})) == 30 * 1024


def test_a_kernel_that_does_not_say_what_is_available(tree):
    assert usable_memory(tree({"proc/meminfo": "MemFree: 1 kB\nCached: 2 kB\n"})) == 3072


@pytest.mark.parametrize(
    ("known", "room"), [({}, None), ({"SC_PHYS_PAGES": 10, "SC_PAGE_SIZE": 100}, 500)]
)
def test_memory_without_proc(tree, monkeypatch, known, room):
    monkeypatch.setattr(os, "sysconf", lambda name: int(known.get(name, "unknown")))
    assert usable_memory(tree({})) == room


def test_this_machine():
    assert 1 <= usable_cores() <= os.cpu_count()
    assert usable_memory() > 0


def test_start_up_does_not_load_them():
    code = "import sys, adaptive.cli.batch.delivery; print(*sys.modules)"
    ran = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True)
    assert "adaptive.core.machine" not in ran.stdout.split()
