"""For start_up.py: click Targets in a simulated Excel, and print the simulator's seconds.

Those are its set-up, opening files and copying sheets. Its small calls count against greyxl.
"""

import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager

spent: list[float] = []


@contextmanager
def simulating() -> Iterator[None]:
    started = time.perf_counter()
    yield
    spent.append(time.perf_counter() - started)


with simulating():
    from tests.support import simulated_excel
    from tests.support.lasting_patch import LastingPatch

    excel = simulated_excel.start(LastingPatch(), windows=True)
    book = excel.books.open(sys.argv[1])._data

simulated_excel.Books.open = simulating()(simulated_excel.Books.open)
simulated_excel.Sheet.copy = simulating()(simulated_excel.Sheet.copy)
if message := simulated_excel.click(excel, book, "targets"):
    sys.exit(message)
if not book["Curves"].charts:
    sys.exit("The click drew no curves.")
print(sum(spent))
