"""Rewrite what is kept in the repository but made from the schema: python docs/generate.py"""

import re
from pathlib import Path

from greyxl.units import Units
from greyxl.workbook.examples import EXAMPLES
from greyxl.workbook.fields import Field, Holds, TableSpec
from greyxl.workbook.layout import SHEETS
from greyxl.workbook.template import create

ROOT = Path(__file__).resolve().parents[1]
REFERENCE = ROOT / "docs" / "workbook.md"
_GENERATED = re.compile(r"(<!-- columns of (.+?) -->\n).*?(<!-- end -->)", re.DOTALL)


def _line(field: Field) -> str:
    unit = field.usual_unit(Units())
    name = field.name + " ±" * (field.holds is Holds.GREY)
    choices = f" One of: {', '.join(field.choices)}." if field.choices else ""
    default = "" if field.default is None else field.default
    return f"| {name} | {unit.symbol if unit else ''} | {default} | {field.help}{choices} |\n"


def _table(spec: TableSpec) -> str:
    fields = spec.settings or (*spec.columns, *filter(None, [spec.open_column]))
    heading = f"| {'Setting' if spec.settings else 'Column'} | Unit | Default | Meaning |\n"
    return heading + "|---|---|---|---|\n" + "".join(map(_line, fields))


def with_tables(text: str) -> str:
    return _GENERATED.sub(lambda m: m[1] + "\n".join(map(_table, SHEETS[m[2]])) + m[3], text)


def main() -> None:
    REFERENCE.write_text(with_tables(REFERENCE.read_text(encoding="utf-8")), "utf-8", newline="\n")
    for example in (None, *EXAMPLES):
        path = ROOT / "templates" / f"{example or 'blank'}.xlsx"
        path.unlink(missing_ok=True)
        create(path, example)


if __name__ == "__main__":
    main()
