"""The limits that Linux control groups, of version 1 or 2, put on this process.

A file that is missing or odd means no limit, so other systems have none. `root` is the root of the
file system, which tests replace.
"""

import re
from collections.abc import Iterator
from pathlib import Path, PurePosixPath

_NO_LIMIT = 2**60  # version 1 has no word for it, and writes nearly 2**63
# By version: the files of a limit and of the use, and the prefix of the keys in `memory.stat`.
_MEMORY_FILES = (
    ("memory.max", "memory.current", ""),
    ("memory.high", "memory.current", ""),  # beyond it the group is slowed to a crawl
    ("memory.limit_in_bytes", "memory.usage_in_bytes", "total_"),
)


def core_quotas(root: Path) -> Iterator[int]:
    """Yield the whole cores of each group that has a quota."""
    for group in _groups(root, "cpu"):
        words = text_of(group / "cpu.max").split() or [
            text_of(group / f"cpu.cfs_{name}_us") for name in ("quota", "period")
        ]
        match [whole(word) for word in words]:
            case [int(quota), int(period)] if quota and period:
                yield quota // period


def memory_rooms(root: Path) -> Iterator[int]:
    """Yield the bytes that are left under each limit of each group."""
    for group in _groups(root, "memory"):
        for limit_file, use_file, prefix in _MEMORY_FILES:
            limit = whole(text_of(group / limit_file))
            if limit is not None and limit < _NO_LIMIT:
                use = whole(text_of(group / use_file)) or 0
                yield limit - max(0, use - _cache(group, prefix))


def text_of(path: Path) -> str:
    try:
        return path.read_text(encoding="utf-8", errors="surrogateescape")
    except (OSError, ValueError):
        return ""


def whole(word: str) -> int | None:
    return int(word) if re.fullmatch(r"\s*[0-9]{1,30}\s*", word, re.ASCII) else None


def figures_of(path: Path) -> dict[str, int]:
    """Read lines such as `name 12` and `Name: 12 kB`, in bytes."""
    lines = re.findall(r"(?m)^(\w+):?[ \t]+([0-9]{1,30})( kB)?$", text_of(path))
    return {name: int(number) * (1024 if unit else 1) for name, number, unit in lines}


def _cache(group: Path, prefix: str) -> int:
    """The kernel drops pages of files before it kills. Shared memory is on neither list."""
    figures = figures_of(group / "memory.stat")
    return sum(figures.get(f"{prefix}{kind}_file", 0) for kind in ("active", "inactive"))


def _groups(root: Path, controller: str) -> Iterator[Path]:
    """Yield the directories of the process's groups and of all their visible parents."""
    own = _memberships(root)
    for name, top, mount_point in _mounts(root, controller):
        if name not in own:
            continue
        # In a container the mount may begin at the group itself, or under another name.
        parts = own[name].relative_to(top).parts if own[name].is_relative_to(top) else ()
        for depth in range(1 if ".." in parts else len(parts) + 1):
            yield root.joinpath(mount_point.lstrip("/"), *parts[:depth])


def _memberships(root: Path) -> dict[str, PurePosixPath]:
    """Return the group by controller; that of version 2 has the name ""."""
    lines = re.findall(r"(?m)^\d+:([^:\n]*):(/.*)$", text_of(root / "proc/self/cgroup"))
    return {name: PurePosixPath(path) for names, path in lines for name in names.split(",")}


def _mounts(root: Path, controller: str) -> list[tuple[str, str, str]]:
    """Return the controller's name, the topmost group and the mount point of each hierarchy."""
    line = r"(?m)^\S+ \S+ \S+ (\S+) (\S+) .* - cgroup(2?) \S* (\S+)$"
    found = [
        ("" if is_unified else controller, _unescaped(top), _unescaped(point))
        for top, point, is_unified, flags in re.findall(line, text_of(root / "proc/self/mountinfo"))
        if is_unified or controller in flags.split(",")
    ]
    return found or [("", "/", "/sys/fs/cgroup"), (controller, "/", f"/sys/fs/cgroup/{controller}")]


def _unescaped(field: str) -> str:
    return re.sub(r"\\([0-7]{3})", lambda code: chr(int(code[1], 8)), field)
