"""Models, solutions and supports, in and out of files.

`reader` tells a file's format and `writer` picks one. It may use only `core` and `sparse`.
"""

from adaptive.io.reader import read
from adaptive.io.text.source import Source, read_bytes, source_name

__all__ = ["Source", "read", "read_bytes", "source_name"]
