"""The line on every result sheet that says when it was computed, and from which inputs."""

import hashlib
import re
from dataclasses import dataclass, replace
from datetime import datetime

from greyxl.study import Study
from greyxl.version import __version__

STAMP_CELL = "A2"
# Workbooks keep this line, and it is how greyxl knows its own sheets. Do not change its form.
_FORM = re.compile(
    r"(?:Computed|Cleared) by greyxl \S+ on (\S+ at \S+?)(?: from .*, inputs (\w+))?\.", re.DOTALL
)


@dataclass(frozen=True)
class Stamp:
    when: str
    inputs: str | None = None
    """A fingerprint of the study; None once the results are cleared."""
    source: str = ""

    @classmethod
    def of(cls, study: Study) -> "Stamp":
        digest = hashlib.sha256(repr(replace(study, warnings=())).encode()).hexdigest()
        return replace(cls.cleared(), inputs=digest[:10], source=study.origin.name)

    @classmethod
    def cleared(cls) -> "Stamp":
        return cls(f"{datetime.now():%Y-%m-%d at %H:%M}")

    @classmethod
    def read(cls, text: object) -> "Stamp | None":
        found = _FORM.fullmatch(str(text))
        return cls(found[1], found[2]) if found else None

    def __str__(self) -> str:
        by = f"by greyxl {__version__} on {self.when}"
        return (
            f"Computed {by} from {self.source}, inputs {self.inputs}."
            if self.inputs
            else f"Cleared {by}."
        )
