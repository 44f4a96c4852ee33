"""Runs the command, and signals it at the worst moments: whenever its main thread takes a lock."""

import signal
import sys

from crewflow.cli.main import main


def signal_inside_locks(frame, event, _function):
    is_in_threading = frame.f_globals.get("__name__") == "threading"
    if event == "c_return" and is_in_threading and callable(signal.getsignal(signal.SIGTERM)):
        signal.raise_signal(signal.SIGTERM)


if __name__ == "__main__":
    sys.setprofile(signal_inside_locks)
    status = main()
    sys.setprofile(None)
    sys.exit(status)
