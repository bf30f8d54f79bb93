"""The entry point, which loads little before it can answer Ctrl-C or a lack of memory."""

import os
import signal
import sys
from typing import NoReturn

from adaptive.core.errors import NO_MEMORY, is_for_lack_of_memory

# These are in `cli.terminal` too, which may fail to load.
_ERROR, _INTERRUPTED = 2, 130


def main() -> NoReturn:
    try:
        # Before and after the command, which has its own handler, there is nothing to report.
        if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
            signal.signal(signal.SIGINT, lambda *_: os._exit(_INTERRUPTED))
        from adaptive import cli

        cli.main()
    except KeyboardInterrupt:
        sys.exit(_INTERRUPTED)
    except Exception as error:
        if not is_for_lack_of_memory(error):
            raise
        print(f"error: {NO_MEMORY}", file=sys.stderr)
        sys.exit(_ERROR)


if __name__ == "__main__":
    main()
