"""Starts the simulated Excel in a process of its own, without loading pytest into it."""

import sys


class LastingPatch:
    """As much of pytest's monkeypatch as the simulation uses. Nothing is undone."""

    def setitem(self, mapping, key, value):
        mapping[key] = value

    def setattr(self, target, *name_and_value, raising=True):
        if isinstance(target, str):
            module, _, name = target.rpartition(".")
            # What the product has not loaded stays unloaded.
            if module in sys.modules:
                setattr(sys.modules[module], name, *name_and_value)
        else:
            setattr(target, *name_and_value)
