"""What the user stated, as frozen records in internal units. The reader validates them."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path

from greyxl.grey import Grey
from greyxl.plant_data import PlantData
from greyxl.program_data import GreyProgram
from greyxl.units import Unit, Units

DEFAULT_TIME_LIMIT = 20.0
ON_REQUEST = ("sensitivity", "sweep", "flexible", "alternatives", "pareto")
"""The steps that do not run unless they are asked for."""


@dataclass(frozen=True)
class Segment:
    """A stretch of a stream with one CP or one duty."""

    supply: Grey
    target: Grey
    size: Grey
    """The CP if `by_cp`, or else the duty."""
    by_cp: bool
    contribution: Grey | None = None

    @property
    def isothermal(self) -> bool:
        """Identical ranges are one uncertain temperature."""
        return self.supply == self.target


@dataclass(frozen=True)
class Stream:
    """A process stream. Each segment starts where the one before it ends."""

    name: str
    hot: bool
    segments: tuple[Segment, ...]


@dataclass(frozen=True)
class Utility:
    name: str
    hot: bool
    supply: Grey
    target: Grey
    price: Grey
    """Per kW and year."""
    capacity: float | None = None
    contribution: Grey | None = None
    price_unit: Unit | None = field(default=None, compare=False)
    """The unit in which the price was given."""


@dataclass(frozen=True)
class MatchRule:
    """Limits on the duty between two streams or utilities. A maximum of 0 forbids the match."""

    hot: str
    cold: str
    minimum: float = 0.0
    maximum: float | None = None


@dataclass(frozen=True)
class Goal:
    """Keep a criterion at or below its aspiration. Priority 1 comes first."""

    criterion: str
    priority: int
    aspiration: float
    weight: float = 1.0


@dataclass(frozen=True)
class Options:
    """Which steps to add to the usual ones, and how far to take them."""

    also_run: tuple[str, ...] = ()
    alternatives: int = 10
    sweep: Grey | None = None
    """The least and greatest minimum approach to try."""
    sweep_points: int = 21
    pareto_pollutant: str | None = None
    """A criterion of the plant; by default, its first pollutant."""
    pareto_points: int = 8


@dataclass(frozen=True)
class Origin:
    """Where a study came from: the files never to write over, and the input as it was typed."""

    name: str = ""
    paths: tuple[Path, ...] = ()
    tables: Mapping[str, list[list[object]]] = field(default_factory=dict)
    notes: tuple[tuple[str, str], ...] = ()
    """How each column was read, what was assumed, and each row that was skipped, by place."""
    solver_place: str = "Solver"


@dataclass(frozen=True)
class Study:
    """A checked set of inputs. Get one from `greyxl.read` and pass it to `greyxl.analyse`."""

    streams: tuple[Stream, ...]
    approach: Grey | None
    utilities: tuple[Utility, ...] = ()
    rules: tuple[MatchRule, ...] = ()
    plant: PlantData | None = None
    goals: tuple[Goal, ...] = ()
    program: GreyProgram | None = None
    options: Options = Options()
    units: Units = field(default_factory=Units)
    solver: str = "auto"
    time_limit: float = DEFAULT_TIME_LIMIT
    hours: float = 8000.0
    """Operating hours per year."""
    warnings: tuple[str, ...] = field(default=(), compare=False)
    origin: Origin = field(default_factory=Origin, compare=False, repr=False)

    @property
    def names(self) -> list[str]:
        """Of the streams and then the utilities."""
        return [s.name for s in self.streams] + [u.name for u in self.utilities]

    def contribution_of(self, item: Segment | Utility) -> Grey:
        """An item's own share of the approach, or else half the minimum approach."""
        if item.contribution is not None:
            return item.contribution
        if self.approach is None:
            raise ValueError("a minimum approach or a dT contribution is needed")
        return Grey(self.approach.low / 2, self.approach.high / 2)
