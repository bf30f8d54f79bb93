"""Write a file so that what was there is replaced only by a complete one."""

import errno
import os
import stat


def check_writable(path: str) -> None:
    """Raise now the OSError that `write_whole` would raise after the work is done."""
    target = os.path.realpath(path)
    folder = os.path.dirname(target)
    if os.path.isdir(target):
        raise OSError(errno.EISDIR, "this is a directory")
    if not os.path.isdir(folder):
        raise OSError(errno.ENOENT, "its directory does not exist")
    needed = [target] if os.path.exists(target) else []
    if not _is_stream(target):
        needed.append(folder)
    if not all(os.access(place, os.W_OK) for place in needed):
        raise OSError(errno.EACCES, "permission denied")


def write_whole(path: str, content: bytes) -> None:
    """Write beside the file, then rename. Links are followed and permissions are kept."""
    if _is_stream(path):
        with open(path, "wb") as stream:
            stream.write(content)
        return
    target = os.path.realpath(path)
    draft = os.path.join(os.path.dirname(target), f".adaptive-{os.urandom(6).hex()}.tmp")
    try:
        with open(draft, "xb") as file:
            if os.path.exists(target):
                os.chmod(draft, stat.S_IMODE(os.stat(target).st_mode))
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        os.replace(draft, target)
    finally:
        if os.path.exists(draft):
            os.unlink(draft)


def _is_stream(path: str) -> bool:
    """A pipe or a device must be written to, not replaced."""
    return os.path.exists(path) and not os.path.isfile(path)
