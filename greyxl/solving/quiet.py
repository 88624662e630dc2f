"""Keep what solvers print from C off standard output, where the JSON goes."""

import ctypes
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path


def _flush() -> None:
    with suppress(OSError, AttributeError, ValueError):
        sys.stdout.flush()
    with suppress(OSError, AttributeError):
        ctypes.CDLL("ucrtbase" if sys.platform == "win32" else None).fflush(None)


@contextmanager
def silenced() -> Iterator[None]:
    _flush()
    try:
        original = os.dup(1)
    except OSError:  # A program with no console has no standard output to protect.
        yield
        return
    try:
        with Path(os.devnull).open("wb") as nowhere:
            os.dup2(nowhere.fileno(), 1)
        yield
    finally:
        _flush()
        os.dup2(original, 1)
        os.close(original)
