"""Heat recovery and utility plant planning, for data known only as ranges.

    study = greyxl.read("plant.xlsx")
    results = greyxl.analyse(study)
    greyxl.write(results, "plant-results.xlsx")

The names here are the public interface. The modules below them may change.
"""

from greyxl.analysis import analyse
from greyxl.errors import InputError
from greyxl.grey import Grey
from greyxl.report.book import write
from greyxl.results import Results
from greyxl.study import Study
from greyxl.version import __version__
from greyxl.workbook.reader import read

__all__ = ["Grey", "InputError", "Results", "Study", "__version__", "analyse", "read", "write"]
