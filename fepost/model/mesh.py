"""Nodes, shells and line elements, as arrays.

Everything refers to a node, an element, a property or a material by its index. The solver's own
numbers are kept in a `Numbering`, for messages and results.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from fepost.arrays import Bools, Floats, Ints, dot, unit
from fepost.errors import InputError, Note, listed
from fepost.model.units import Units
from fepost.text import folded
from fepost.work import chunks

INSTANCE_SPAN = 10**9
"""Numbers within an instance are below this."""
_MAX_SPREAD = 10


@dataclass(frozen=True, eq=False)
class Numbering:
    """The solver's numbers of nodes or elements, ascending.

    In an assembly each instance has numbers of its own. `ids` is then the instance's index times `INSTANCE_SPAN`, plus
    that number, and a user writes "HOLD-1.165" where 165 alone could mean two.
    """

    ids: Ints
    instances: tuple[str, ...] = ()

    def __len__(self) -> int:
        return len(self.ids)

    @property
    def numbers(self) -> Ints:
        """Each one's number within its instance."""
        return self.ids % INSTANCE_SPAN if self.instances else self.ids

    def locate(self, ids: ArrayLike) -> Ints:
        """The index of each value of `ids`; -1 where there is none."""
        wanted = np.asarray(ids, np.int64)
        if not len(self.ids):
            return np.full(wanted.shape, -1)
        if self.ids[-1] - self.ids[0] + 1 == len(self.ids):
            index = np.asarray(wanted - self.ids[0])
            index[index.view(np.uint64) >= len(self.ids)] = -1
            return index
        if wanted.size > 1000 and int(self.ids[-1]) - int(self.ids[0]) < _MAX_SPREAD * len(self.ids):
            return self._index_by_offset.take(wanted - (self.ids[0] - 1), mode="clip").astype(np.int64)
        index = np.minimum(np.searchsorted(self.ids, wanted), len(self.ids) - 1)
        return np.where(self.ids[index] == wanted, index, -1)

    def find(self, numbers: ArrayLike, instance: str = "") -> Ints:
        """The index of each number; -1 where there is none. Without `instance`, one that two have is refused."""
        wanted = np.asarray(numbers, np.int64)
        if not self.instances:
            return np.full(wanted.shape, -1) if instance else self.locate(wanted)
        if instance:
            which = self._instance_index.get(folded(instance), -1)
            return self.locate(np.where((wanted >= 0) & (wanted < INSTANCE_SPAN), which * INSTANCE_SPAN + wanted, -1))
        order, ascending = self._by_number
        first, end = np.searchsorted(ascending, wanted), np.searchsorted(ascending, wanted, "right")
        if (ambiguous := end - first > 1).any():
            at = int(np.argmax(ambiguous))
            rivals = order[first.flat[at] : end.flat[at]]
            cause = f"{len(rivals)} instances have the number {wanted.flat[at]}."
            names = listed(f'"{self.full_name(rival)}"' for rival in rivals)
            raise InputError("", cause, f"Write one of {names}.")
        return np.where(end > first, order[np.minimum(first, len(order) - 1)] if len(order) else -1, -1)

    def named(self, name: int | str) -> int | None:
        """The index of the one that a user names, as 165 or "HOLD-1.165", if it is here."""
        instance, _, word = str(name).strip().rpartition(".")
        index = int(self.find(int(word), instance.strip('"'))) if word.isdecimal() and len(word) < 18 else -1
        return index if index >= 0 else None

    def label(self, index: int | np.integer) -> int | str:
        """What a user calls this one: its number, with its instance's name where there are several."""
        return self.full_name(index) if len(self.instances) > 1 else int(self.ids[index])

    def full_name(self, index: int | np.integer) -> str:
        """Its number, after its instance's name if it has one."""
        if not self.instances:
            return str(self.ids[index])
        which, number = divmod(int(self.ids[index]), INSTANCE_SPAN)
        return f"{self.instances[which]}.{number}"

    @cached_property
    def _index_by_offset(self) -> Ints:
        """For each number from one below the first to one above the last. It is many times quicker than a search."""
        table = np.full(self.ids[-1] - self.ids[0] + 3, -1, np.int32)
        table[self.ids - (self.ids[0] - 1)] = np.arange(len(self.ids))
        return table

    @cached_property
    def _instance_index(self) -> dict[str, int]:
        return {folded(name): index for index, name in enumerate(self.instances)}

    @cached_property
    def _by_number(self) -> tuple[Ints, Ints]:
        numbers = self.numbers
        order = np.argsort(numbers, kind="stable")
        return order, numbers[order]


@dataclass(frozen=True)
class Material:
    """An isotropic material. Any other has NaN constants. `id` is None where the solver only names it."""

    id: int | None
    name: str = ""
    youngs_modulus: float = np.nan
    poissons_ratio: float = np.nan
    density: float = np.nan
    """Mass per volume, consistent with the force and length: t/mm³ in N and mm."""


@dataclass(frozen=True, eq=False)
class Section:
    """A line element's cross-section."""

    area: float
    points: Floats = field(default_factory=lambda: np.zeros((0, 2)))
    """(n, 2): y and z, from the centroid, of the points where the solver gives stress."""
    shape: str = ""
    """The shape, if it comes from a library. Height is along y, width along z, and the dimensions of these are fixed:

    BAR: width, height. T and L: the flange's width, the whole height, the flange's and the web's thickness.
    I: height, bottom and top width, then the thickness of web, bottom and top; a flange of zero makes a tee.
    BOX: width, height, thickness of top and bottom, and of the sides. TUBE: outer and inner radius. ROD: radius.
    """
    dimensions: tuple[float, ...] = ()
    inertia: tuple[float, ...] = ()
    """∫y² dA, ∫z² dA and ∫yz dA about the centroid, then the torsion constant. Empty if unknown."""
    shear_areas: tuple[float, ...] = ()
    """For shear along y and along z. Empty, or 0, where the solver took the beam as rigid in shear."""

    def scaled(self, length: float) -> "Section":
        return replace(
            self,
            area=self.area * length**2,
            points=self.points * length,
            dimensions=tuple(size * length for size in self.dimensions),
            inertia=tuple(inertia * length**4 for inertia in self.inertia),
            shear_areas=tuple(area * length**2 for area in self.shear_areas),
        )


@dataclass(frozen=True, eq=False)
class Property:
    """What the solver's elements share. It has a number, a name or both, unless an element carries its own."""

    id: int | None
    kind: str
    material: int
    """Index into `Mesh.materials`, or -1."""
    name: str = ""
    thickness: float = np.nan
    sections: tuple[Section, ...] = ()
    """A line element's sections, at ends A and B."""
    waist: tuple[float, ...] = ()
    """Of a section between the ends that is smaller than both: its distance from A over the length, and its area."""


@dataclass(frozen=True, eq=False)
class Elements:
    """What shells and line elements have alike."""

    numbers: Numbering
    nodes: Ints
    kind: Ints
    """Index into `Mesh.kinds`."""
    property: Ints
    """Index into `Mesh.properties`."""

    def __len__(self) -> int:
        return len(self.numbers)


@dataclass(frozen=True, eq=False)
class Shells(Elements):
    """`nodes` (n, 4) are the corners; a triangle repeats its third. Mid-side nodes are left out."""

    thickness: Floats
    """At the centre."""


@dataclass(frozen=True, eq=False)
class Lines(Elements):
    """`nodes` (n, 2) are ends A and B."""

    orientation: Floats
    """(n, 3): a vector in the element's x-y plane. Zero for a rod, which does not bend."""
    offsets: Floats
    """(n, 2, 3): from each end's node to the beam's axis."""


@dataclass(frozen=True, eq=False)
class ElementSet:
    """A set that the solver's file names or numbers."""

    id: int | None
    name: str
    shells: Ints
    lines: Ints


@dataclass(frozen=True, eq=False)
class Attachment:
    """Something in the solved model that its plain shells and beams do not describe."""

    kind: str
    """One of "support", "mass", "tie" (rigid elements, constraint equations, springs) and "structure": solids, other
    elements that are not read, and shells or beams whose stiffness the mesh does not give, as with pin flags."""
    name: str
    """The solver's own word for it, such as "RBE2"."""
    nodes: Ints


@dataclass(frozen=True, eq=False)
class SolverOutput:
    """How the deck's solver writes results. Only readers of results look at this."""

    shell_angle: Floats | None = None
    """For each shell, the angle in radians from fepost's x axis to the solver's."""
    fibres: Floats | None = None
    """(shells, 2): where the solver gives stress, from the mid-plane, over the thickness. NaN if unknown."""
    smeared: Bools | None = None
    """The shells that stand for something other than a solid plate, so that stress cannot be carried to ±t/2."""
    turned_nodes: Ints = field(default_factory=lambda: np.zeros(0, np.int64))
    """The nodes, ascending, whose displacements are not written in global axes."""
    node_axes: Floats = field(default_factory=lambda: np.zeros((0, 3, 3)))
    """The three axes of each of those, as rows."""
    material_angle: Floats | None = None
    """Like `shell_angle`, to the material's x axis, if the deck asks for output in those axes. NaN if unknown."""
    deck: object = None
    """Whatever else the deck's reader leaves for the readers of the same solver's results. A store does not keep it."""


@dataclass(frozen=True, eq=False)
class Mesh:
    """A shell and beam model, in global coordinates."""

    nodes: Numbering
    xyz: Floats
    shells: Shells
    lines: Lines
    kinds: tuple[str, ...]
    """The solver's names for the element types."""
    properties: tuple[Property, ...] = ()
    materials: tuple[Material, ...] = ()
    sets: tuple[ElementSet, ...] = ()
    skipped: Mapping[str, int] = field(default_factory=dict)
    """How many elements of each other type the file has."""
    unread: frozenset[str] = frozenset()
    """Those of the skipped types that are structure, unlike springs, masses and rigid links."""
    output: SolverOutput = field(default_factory=SolverOutput)
    warnings: tuple[Note, ...] = ()
    attachments: Sequence[Attachment] | None = None
    """None if the file does not tell. A reader may find them only when they are first looked at."""

    def in_millimetres(self, units: Units) -> "Mesh":
        """This mesh in N and mm, given that it is in `units` now."""
        size = units.length
        if (size, units.stress) == (1, 1):
            return self
        return replace(
            self,
            xyz=self.xyz * size,
            shells=replace(self.shells, thickness=_tidy(self.shells.thickness * size)),
            lines=replace(self.lines, offsets=self.lines.offsets * size),
            properties=tuple(
                replace(
                    p,
                    thickness=float(_tidy(p.thickness * size)),
                    sections=tuple(s.scaled(size) for s in p.sections),
                    waist=p.waist and (p.waist[0], p.waist[1] * size**2),
                )
                for p in self.properties
            ),
            materials=tuple(
                replace(m, youngs_modulus=m.youngs_modulus * units.stress, density=m.density * units.force / size**4)
                for m in self.materials
            ),
        )

    def corners(self, shells: Ints | slice) -> Floats:
        """(n, 4, 3): where the shells' corners are."""
        return self.xyz.take(self.shells.nodes[shells], axis=0)

    def corner_shares(self, shells: Ints | slice) -> Floats:
        """(n, 4): each corner's equal share of its shell. A triangle's fourth has none."""
        return np.where(self.is_triangle(shells)[:, None], [1 / 3, 1 / 3, 1 / 3, 0], 1 / 4)

    def is_triangle(self, shells: Ints | slice) -> Bools:
        nodes = self.shells.nodes[shells]
        return nodes[..., 2] == nodes[..., 3]

    @cached_property
    def centres(self) -> Floats:
        """(shells, 3): the mean of each shell's corners."""
        nodes, triangle = self.shells.nodes, self.is_triangle(slice(None))
        centres = np.empty((len(nodes), 3))
        for part in chunks(len(nodes), 8192):
            a, b, c, d = self.xyz.take(nodes[part].T, axis=0)
            d[triangle[part]] = 0
            centres[part] = (a + b + c + d) / np.where(triangle[part], 3.0, 4.0)[:, None]
        return centres

    def frames(self, shells: Ints | slice) -> Floats:
        """(n, 3, 3): x, y and the normal, as rows. Shell stresses are in these axes."""
        return shell_frames(self.corners(shells), self.is_triangle(shells))

    def line_frames(self, lines: Ints) -> Floats:
        """(n, 3, 3): x along the element, y and z, as rows. A rod's y and z are NaN."""
        ends = self.xyz[self.lines.nodes[lines]] + self.lines.offsets[lines]
        x = unit(ends[:, 1] - ends[:, 0])
        z = unit(np.cross(x, self.lines.orientation[lines]))
        return np.stack([x, np.cross(z, x), z], axis=1)

    def material_of(self, elements: Elements) -> Ints:
        """Each element's index into `materials`, or -1."""
        return np.array([p.material for p in self.properties], np.int32)[elements.property]


def shell_frames(corners: Floats, triangle: Bools) -> Floats:
    """A quad's x bisects its diagonals; a triangle's runs along side 1-2. The normal follows the corners."""
    p1, p2, p3, p4 = np.moveaxis(corners, -2, 0)
    normal = unit(np.cross(p3 - p1, p4 - p2))
    x = np.where(triangle[..., None], p2 - p1, unit(p3 - p1) + unit(p2 - p4))
    x = unit(x - dot(x, normal)[..., None] * normal)
    return np.stack([x, np.cross(normal, x), normal], axis=-2)


def _tidy(thickness: Floats | float) -> Floats:
    """Drop the noise of a change of units, so that 0.022 m is 22 mm on either side of a rule's limit."""
    return np.round(thickness, 5)
