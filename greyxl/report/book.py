"""The results workbook."""

import os
import zipfile
from collections.abc import Iterable, Iterator
from dataclasses import replace
from pathlib import Path

from openpyxl import Workbook

from greyxl.errors import Fault, InputError
from greyxl.report.blocks import Note, Page
from greyxl.report.heat_pages import cost_page, heat_pages
from greyxl.report.reading_page import reading_page
from greyxl.report.sheets import write_page
from greyxl.report.stamp import Stamp
from greyxl.report.summary import summary_page
from greyxl.results import Results
from greyxl.study import Study
from greyxl.workbook.files import check_destination, empty_workbook, save
from greyxl.workbook.formats.loading import OLD_OFFICE_SIGNATURE
from greyxl.workbook.input_sheets import add_input_sheets

_MARK = "greyxl results"
PAGE_NAMES = (
    "Summary",
    "Targets",
    "Curves",
    "Problem table",
    "Utility cost",
    "Cost range",
    "Witness low",
    "Witness high",
    "Unserved scenario",
    "What to measure",
    "Approach sweep",
    "Matches",
    "Subnetworks",
    "Network picture",
    "Flexible network",
    "Alternatives",
    "Plant design",
    "Plant drawing",
    "Payoff table",
    "Goal results",
    "Pareto front",
    "Program results",
    "How it was read",
)


def write(results: Results, path: str | os.PathLike[str]) -> None:
    """Write the results, with a copy of the inputs, as a workbook.

    It replaces earlier results whole or not at all. It raises `InputError` rather than replace
    the input or any other workbook.
    """
    check_results_path(results.study, Path(path))
    book = render(pages(results), Stamp.of(results.study))
    book.properties.keywords = _MARK
    add_input_sheets(book, results.study.origin.tables)
    save(book, Path(path))


def render(content: Iterable[Page], stamp: Stamp | None = None) -> Workbook:
    book = empty_workbook()
    for page in content:
        blocks = [Note(str(stamp)), *page.blocks] if stamp else page.blocks
        write_page(book.create_sheet(page.name), replace(page, blocks=blocks))
    return book


def pages(results: Results) -> Iterator[Page]:
    study = results.study
    yield summary_page(results)
    if results.targets:
        yield from heat_pages(study, results.targets)
    if results.cost:
        yield cost_page(study, results.cost)
    if results.cost_range or results.sensitivity or results.sweep:
        from greyxl.report.range_pages import range_sheets

        yield from range_sheets(results)
    if results.matches:
        from greyxl.report.network_pages import network_pages

        yield from network_pages(study, results.matches)
    if results.picture:
        from greyxl.report.network_picture import picture_page

        yield picture_page(study, results.picture)
    if results.flexible and results.matches:
        from greyxl.report.choice_pages import flexible_page

        yield flexible_page(study, results.flexible, results.matches)
    if results.alternatives:
        from greyxl.report.choice_pages import alternatives_page

        yield alternatives_page(study, results.alternatives)
    if results.plant:
        from greyxl.report.plant_summary import plant_sheets

        yield from plant_sheets(results)
    if results.program:
        from greyxl.report.program_pages import program_page

        yield program_page(study, results.program)
    yield reading_page(study)


def check_results_path(study: Study, path: Path) -> None:
    check_destination(path)
    remedy = "Choose another name for the results"
    if path.exists() and any(own.exists() and path.samefile(own) for own in study.origin.paths):
        raise InputError(Fault(str(path), "this is the input, which is never written over", remedy))
    if _is_another_workbook(path):
        problem = "this workbook is not one of greyxl's results, so it is not written over"
        raise InputError(Fault(str(path), problem, remedy))


def _is_another_workbook(path: Path) -> bool:
    try:
        with zipfile.ZipFile(path) as archive:
            return _MARK.encode() not in archive.read("docProps/core.xml")
    except KeyError:
        return True
    except zipfile.BadZipFile:
        # A workbook with a password is not a zip file, but has this signature.
        return path.read_bytes().startswith(OLD_OFFICE_SIGNATURE)
    except OSError:
        return False
