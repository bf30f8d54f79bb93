"""The entry point, which loads nothing before it can answer Ctrl-C."""

import os
import sys

# These are in `cli.terminal` too, which may fail to load.
_ERROR, _INTERRUPTED = 2, 130


def main() -> None:
    try:
        import signal

        # Before and after the command, which has its own handler, there is nothing to report.
        if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
            signal.signal(signal.SIGINT, lambda *_: os._exit(_INTERRUPTED))
        _load_and_run()
    except KeyboardInterrupt:
        sys.exit(_INTERRUPTED)


def _load_and_run() -> None:
    from adaptive.core.errors import NO_MEMORY, is_for_lack_of_memory

    try:
        from adaptive import cli

        cli.main()
    except Exception as error:
        if not is_for_lack_of_memory(error):
            raise
        print(f"error: {NO_MEMORY}", file=sys.stderr)
        sys.exit(_ERROR)


if __name__ == "__main__":
    main()
