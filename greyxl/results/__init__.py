"""What an analysis gives back, in the user's units."""

from dataclasses import dataclass, field

from greyxl.plant_data import COST
from greyxl.results.heat import Targets, UtilityCost
from greyxl.results.network import Matches
from greyxl.results.plant import Design, Goals, Plant
from greyxl.study import Study


@dataclass(frozen=True)
class Results:
    """The outcome of each step. A step that did not run, or found no solution, is None."""

    study: Study = field(repr=False)
    targets: Targets | None = None
    cost: UtilityCost | None = None
    matches: Matches | None = None
    plant: Plant | None = None
    goals: Goals | None = None
    warnings: tuple[str, ...] = ()
    failures: dict[str, str] = field(default_factory=dict)
    """Why each step that found no solution failed."""
    skipped: dict[str, str] = field(default_factory=dict)
    """Why each of the other missing steps did not run."""

    @property
    def chosen_plant(self) -> Design | None:
        """The plant that best meets the goals or, without goals, the cheapest."""
        if self.goals:
            return self.goals.design
        return self.plant.designs[COST] if self.plant else None
