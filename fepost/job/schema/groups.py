"""[material] and [group]: the parts of the model, and what varies over them."""

from fepost.job.schema.buckling import BucklingKeys
from fepost.job.schema.fatigue import FatigueKeys
from fepost.job.schema.screening import ScreeningKeys
from fepost.job.schema.values import Names, Point
from fepost.job.schema.yielding import Steel, YieldingKeys


class Group(Steel, FatigueKeys, ScreeningKeys, YieldingKeys, BucklingKeys):
    """The criteria that select its elements, and each check's keys for them."""

    sets: Names = ()
    properties: Names = ()
    materials: Names = ()
    elements: Names = ()
    box: tuple[Point, Point] | None = None
