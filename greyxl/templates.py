"""The workbooks that `greyxl new` makes."""

from pathlib import Path

from greyxl.errors import Fault, InputError
from greyxl.excel.demo import FORMULAS, formulas_workbook
from greyxl.workbook.examples import EXAMPLES
from greyxl.workbook.files import check_destination, save
from greyxl.workbook.layout import Contents
from greyxl.workbook.program_examples import GREY_PROGRAM
from greyxl.workbook.template import template

_STUDIES = {**EXAMPLES, "grey-program": GREY_PROGRAM}
EXAMPLE_NAMES = (*_STUDIES, FORMULAS)


def create(path: Path, example: str | None = None) -> None:
    if example is not None and example not in EXAMPLE_NAMES:
        remedy = f"Choose from {', '.join(EXAMPLE_NAMES)}"
        raise InputError(Fault("--example", f'there is no example called "{example}"', remedy))
    check_destination(path)
    if path.exists():
        raise InputError(
            Fault(str(path), "the file already exists", "Choose another name, or remove it")
        )
    save(
        formulas_workbook()
        if example == FORMULAS
        else template(_STUDIES.get(example or "", Contents())),
        path,
    )
