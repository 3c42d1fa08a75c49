"""The command line. Exit status: 0 passed, 1 failed or incomplete, 2 input refused, 3 a fault in fepost.

A command imports what it needs only when it runs, so that `--help` is quick.
"""

import argparse
import atexit
import errno
import gc
import io
import os
import sys
import traceback
from collections.abc import Sequence

from fepost import work
from fepost.cli import compare, damage, files, jobs, loads, submodels, views
from fepost.errors import InputError
from fepost.version import __version__

_SURROUNDINGS = {errno.ENOSPC, errno.EDQUOT, errno.EFBIG, errno.EROFS, errno.EACCES, errno.EIO, errno.ESTALE}
"""What the system may answer to any read or write, through no fault of fepost's."""


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="fepost",
        description="Fatigue, yielding and buckling checks on the finite-element results of ship structures.",
        epilog="Exit status: 0 all checks pass; 1 one fails or was not assessed; 2 input refused; 3 a fault in fepost.",
    )
    parser.add_argument("--version", action="version", version=f"fepost {__version__}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for module in (jobs, submodels, views, compare, files, damage, loads):
        module.register(commands)
    return parser


def _refuse(error: InputError) -> int:
    from fepost.text import printable

    print(printable(error, "?", "\n\t"), file=sys.stderr)
    return 2


def main(arguments: Sequence[str] | None = None) -> int:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    options = _parser().parse_args(arguments)
    if arguments is None:
        work.own_process = True
        gc.set_threshold(50_000)  # compiling makes very many objects, and a run makes few
        atexit.register(gc.freeze)  # or the last collection walks all of numba's objects
    try:
        return options.action(options)
    except InputError as error:
        return _refuse(error)
    except MemoryError:
        remedy = "Close other programs, or assess a part of the model or fewer load cases at a time."
        return _refuse(InputError("", "There is not enough memory for these files.", remedy))
    except KeyboardInterrupt:
        print("Stopped.", file=sys.stderr)
        return 130
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141
    except Exception as fault:
        if isinstance(fault, OSError) and fault.errno in _SURROUNDINGS:
            remedy = "Check that the disk is connected and has room, and that no other program holds the file."
            return _refuse(InputError(fault.filename or "", f"{fault.strerror}.", remedy))
        traceback.print_exc()
        print("This is a fault in fepost, not in your input. Please report it with the lines above.", file=sys.stderr)
        return 3
