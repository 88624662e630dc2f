"""What lets a process that exists only to run greyxl start, and end, sooner."""

import gc
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any


@contextmanager
def lasting_imports() -> Iterator[None]:
    """Modules are never garbage, so spare the collector searching them, now or later."""
    collecting = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        gc.freeze()
        if collecting:
            gc.enable()


@contextmanager
def hidden(*packages: str) -> Iterator[None]:
    """Let libraries imported meanwhile take optional packages for absent, if not yet loaded."""
    absent: dict[str, Any] = {name: None for name in packages if name not in sys.modules}
    sys.modules.update(absent)
    try:
        yield
    finally:
        for name in absent:
            del sys.modules[name]
