"""The cores and the memory that this process may really use.

Both can change while it runs, so each call looks anew, at the cost of reading a few small files.
`root` is the root of the file system, which tests replace.
"""

import os
import sys
from contextlib import suppress
from pathlib import Path

from adaptive.core.cgroups import core_quotas, figures_of, memory_rooms

_ROOT = Path("/")


def usable_cores(root: Path = _ROOT) -> int:
    """Return the least that affinity and cgroup quotas allow, rounded down but at least 1."""
    return max(1, min([_scheduled_cores(), *core_quotas(root)]))


def usable_memory(root: Path = _ROOT, mapped: int = 0) -> int | None:
    """Return the bytes that the process may still take, or None if nothing tells.

    `mapped` bytes are set aside from a limit on the address space, but will hardly be touched.
    """
    address_room = _address_room(root)
    address_room = None if address_room is None else address_room - mapped
    rooms = (_available_ram(root), address_room, *memory_rooms(root))
    return min((max(0, room) for room in rooms if room is not None), default=None)


def _scheduled_cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        with suppress(OSError):
            return len(os.sched_getaffinity(0))
    # From Python 3.13 on, the first of these knows the affinity on some other systems.
    return getattr(os, "process_cpu_count", os.cpu_count)() or 1


def _available_ram(root: Path) -> int | None:
    figures = figures_of(root / "proc/meminfo")
    if "MemAvailable" in figures:
        return figures["MemAvailable"]
    if "MemFree" in figures:
        return figures["MemFree"] + figures.get("Cached", 0)
    return _ram_without_proc()


if sys.platform == "win32":

    def _ram_without_proc() -> int | None:
        import ctypes

        # MEMORYSTATUSEX: its length and the load in one word, then total and available bytes.
        status = (ctypes.c_uint64 * 8)(64)
        return int(status[2]) if ctypes.windll.kernel32.GlobalMemoryStatusEx(status) else None

    def _address_room(root: Path) -> int | None:
        return None

else:

    def _ram_without_proc() -> int | None:
        """macOS tells only the whole RAM, of which other processes are taken to hold half."""
        for name, divisor in (("SC_AVPHYS_PAGES", 1), ("SC_PHYS_PAGES", 2)):
            with suppress(OSError, ValueError):
                if (pages := os.sysconf(name)) > 0:
                    return pages * os.sysconf("SC_PAGE_SIZE") // divisor
        return None

    def _address_room(root: Path) -> int | None:
        import resource

        limit, _ = resource.getrlimit(resource.RLIMIT_AS)
        if limit == resource.RLIM_INFINITY or limit < 0:
            return None
        return limit - figures_of(root / "proc/self/status").get("VmSize", 0)
