"""The add-in's text sources, and the list of buttons that they hold."""

from dataclasses import dataclass
from pathlib import Path
from xml.etree import ElementTree

_HERE = Path(__file__).resolve().parent
# A wheel carries the folder inside this package; a checkout has it at the top.
FOLDER = _HERE / "addin" if (_HERE / "addin").is_dir() else _HERE.parents[1] / "addin"


@dataclass(frozen=True)
class Button:
    label: str
    tip: str
    macro: str
    """The name of its function in `macros`."""


def source(name: str) -> str:
    return (FOLDER / name).read_text(encoding="ascii")


def buttons() -> list[Button]:
    return [
        Button(
            item.attrib["label"], item.attrib["supertip"], item.attrib["id"].removeprefix("greyxl_")
        )
        for item in ElementTree.fromstring(source("customUI.xml")).iterfind(".//{*}button")
    ]
