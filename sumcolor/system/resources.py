"""The cores and the memory that this process may use, which can be less than the machine has."""

from __future__ import annotations

import math
import os
import sys
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path, PurePosixPath

_ROOT = Path("/")


def available_cores(root: Path = _ROOT) -> int:
    """The cores that it may run on, but no more than its container's CPU quota, rounded up."""
    allowed = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min([allowed or 1, *_quotas(root)])


@cache  # Reading these files takes as long as solving a small instance.
def _quotas(root: Path) -> list[int]:
    counts = []
    for group in _control_groups("cpu", root):
        match _numbers(group, "cpu.max", "cpu.cfs_quota_us", "cpu.cfs_period_us"):
            case [quota, period] if quota > 0 and period > 0:
                counts.append(math.ceil(quota / period))
    return counts


def available_memory(root: Path = _ROOT) -> float:
    """The bytes of the machine or of its container, whichever is less; infinite if unknown."""
    sizes = [math.inf]
    with suppress(AttributeError, ValueError, OSError):
        sizes.append(os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE"))
    for group in _control_groups("memory", root):
        sizes += _numbers(group, "memory.max", "memory.limit_in_bytes")
    return min(size for size in sizes if size > 0)


def address_space_left() -> float:
    """The bytes that `ulimit -v` still allows. Threads and libraries count before they are used."""
    if sys.platform != "linux":
        return math.inf
    import resource

    limit = resource.getrlimit(resource.RLIMIT_AS)[0]
    if limit == resource.RLIM_INFINITY:
        return math.inf
    pages = _numbers(Path("/proc/self"), "statm") or [0]
    return limit - pages[0] * resource.getpagesize()


def _control_groups(controller: str, root: Path) -> Iterator[Path]:
    """The folders of this process's group and all above it, in cgroup versions 1 and 2."""
    for line in _text(root / "proc/self/cgroup").splitlines():
        controllers, _, path = line.partition(":")[2].partition(":")
        if not controllers or controller in controllers.split(","):
            mount = root / "sys/fs/cgroup" / (controllers and controller)
            own = PurePosixPath(path.lstrip("/"))
            # A container sees its own group at the top, whatever the path says.
            yield from (mount / group for group in (own, *own.parents))


def _numbers(folder: Path, *files: str) -> list[int]:
    """The numbers in these files. "max" and "-1", which stand for no limit, are left out."""
    words = (word for file in files for word in _text(folder / file).split())
    return [int(word) for word in words if word.isdecimal()]


def _text(path: Path) -> str:
    try:
        return path.read_text(errors="replace")
    except OSError:
        return ""
