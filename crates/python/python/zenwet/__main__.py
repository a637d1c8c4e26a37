"""The `zenwet` command."""

import signal
import sys

from . import _native


def main() -> None:
    """Runs the program with this process's arguments, and exits with its status."""
    # Python's handler would put Ctrl-C off until the program had ended.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    sys.exit(_native.main(["zenwet", *sys.argv[1:]]))


if __name__ == "__main__":
    main()
