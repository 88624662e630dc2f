"""Save a workbook whole or not at all."""

import os
import uuid
from contextlib import suppress
from pathlib import Path

from openpyxl import Workbook

from greyxl.errors import Fault, InputError


def empty_workbook() -> Workbook:
    book = Workbook()
    book.remove(book.worksheets[0])
    book.properties.creator = "greyxl"
    return book


def check_destination(path: Path) -> None:
    if path.suffix.lower() != ".xlsx":
        raise InputError(
            Fault(str(path), "greyxl writes .xlsx workbooks", "End the name with .xlsx")
        )
    if not path.parent.is_dir():
        raise InputError(
            Fault(str(path), "its folder does not exist", "Create it, or choose another")
        )


def save(book: Workbook, path: Path) -> None:
    """Whatever goes wrong, a file that was there before is left as it was."""
    draft = path.with_name(f".greyxl-{uuid.uuid4().hex[:12]}.tmp")
    try:
        with draft.open("xb") as file:
            book.save(file)
            file.flush()
            os.fsync(file.fileno())
        draft.replace(path)
    except OSError as error:
        remedy = (
            "Close it if it is open in Excel, and check the folder's permissions and free space"
        )
        raise InputError(
            Fault(str(path), f"it cannot be written ({error.strerror})", remedy)
        ) from None
    finally:
        with suppress(OSError):
            draft.unlink()
