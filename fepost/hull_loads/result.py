"""A rule's loads for a job's ship, and the loads on its mesh. In kN, t and m, in ship axes."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, NamedTuple

from fepost.arrays import Floats, Ints
from fepost.errors import Note
from fepost.records.values import NOT_IN_JSON, Label, Vector

if TYPE_CHECKING:
    from fepost.hull_loads.local_loads import LocalLoads


class NodalForces(NamedTuple):
    """A node may come more than once."""

    nodes: Ints
    forces: Floats


@dataclass(frozen=True)
class CargoLoad:
    """What containers or vehicles put on the ship in one load case."""

    name: str
    condition: str
    case: str
    unit: str
    load: Vector


@dataclass(frozen=True)
class MeshSpace:
    """The part of a tank or a hold that is in the mesh."""

    name: str
    volume: float
    centre: Vector
    x: Vector
    """Its aft and its fore end."""
    shells: int
    measured: dict[str, float]
    """The keys of a hold that were taken from the mesh."""


@dataclass(frozen=True)
class SpaceLoad:
    """The contents of one space in one case, as far as the space is in the model."""

    name: str
    mass: float
    weight: float
    force: Vector
    """The resultant on the plating, with the inertia."""
    friction_left_out: float
    """The weight that the rule's pressures lose on sloping plates."""


@dataclass(frozen=True, kw_only=True)
class Balance:
    name: str
    draught: float
    displacement: float
    """The weight of the water that the model displaces at that draught."""
    sea_force: Vector
    internal_force: Vector
    spaces: list[SpaceLoad]
    force: Vector
    local: "LocalLoads" = field(metadata=NOT_IN_JSON, repr=False, compare=False)

    @property
    def title(self) -> str:
        return self.name


@dataclass(frozen=True, kw_only=True)
class SolverCase(Balance):
    """The pressures of one of the rule's load cases, and the hull girder moments that go with them."""

    condition: str
    vertical_moment: float
    horizontal_moment: float
    reaction: Vector
    """Of all supports together, in the local run."""

    @property
    def title(self) -> str:
        """Its name in cases.toml."""
        return self.name if self.condition == self.name else f"{self.condition} {self.name}"

    @property
    def pressures(self) -> Floats:
        """For each of the loaded shells, in kPa along its own normal. This and `cargo` are kept for scripts."""
        return self.local.pressures

    @property
    def cargo(self) -> list[NodalForces]:
        return self.local.forces


@dataclass(frozen=True)
class Curves:
    x: Vector
    shear_force: Vector
    vertical_moment: Vector
    horizontal_moment: Vector


@dataclass(frozen=True)
class Target:
    quantity: str
    x: float
    at: float
    """The same place as the mesh's coordinate, for `fepost section`."""
    target: float
    before: float
    after: float


@dataclass(frozen=True, kw_only=True)
class StrengthCase(Balance):
    """`force` is that of the local loads with the own weight. The reactions are those after the adjustment."""

    own_weight: float
    aft_reaction: Vector
    fore_reaction: Vector
    torque_reaction: float
    end_moments: list[Vector]
    """On the aft and the fore independent node."""
    frame_load: float
    """Upward, on all frames of the middle hold together."""
    targets: list[Target]
    before: Curves
    after: Curves
    added: list[NodalForces] = field(metadata=NOT_IN_JSON, repr=False, compare=False)
    """The frame loads and the own weight."""


@dataclass(frozen=True)
class Spring:
    """What each node has where a member meets a bulkhead. In N and mm, but for `x` in m."""

    group: str
    x: float
    direction: str
    shear_area: float
    stiffness: float
    """The rule's, in N/mm."""
    area_per_length: float
    """Of ABS's rods (4/5.1)."""
    nodes: list[Label]
    indices: Ints = field(metadata=NOT_IN_JSON, repr=False, compare=False)


@dataclass(frozen=True)
class RuleLoads:
    rules: str | None
    """None if the job has only strength cases of its own."""
    station: float
    conditions: list[dict[str, Any]]
    warnings: list[Note]
    sources: list[str]
    cases: list[SolverCase] = field(default_factory=list)
    springs: list[Spring] = field(default_factory=list)
    cargo: list[CargoLoad] = field(default_factory=list)
    own_weight: float | None = None
    """Of the model in kN, if the local run has it."""
    spaces: list[MeshSpace] = field(default_factory=list)
    strength_cases: list[StrengthCase] = field(default_factory=list)
    limits: list[str] = field(default_factory=list)
    """What these loads leave out."""
    decks: list[str] = field(default_factory=list)
    """The files that the solver can run as they are."""
    deck_with_loads: str | None = None
    """The file to name as the mesh when their results are assessed. It has the loads of every run."""
