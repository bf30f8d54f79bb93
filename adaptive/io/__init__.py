"""Model files and plans, in and out."""

from adaptive.io.reader import read
from adaptive.io.source import Source, read_bytes, source_name

__all__ = ["Source", "read", "read_bytes", "source_name"]
