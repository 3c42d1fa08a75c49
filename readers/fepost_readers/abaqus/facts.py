"""What a deck says beyond its mesh, kept for the readers of its results."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from fepost.arrays import Bools, Floats, Ints
from fepost.model.mesh import Mesh
from fepost_readers.abaqus.keywords import Keyword
from fepost_readers.abaqus.regions import Regions


@dataclass(frozen=True, eq=False)
class Step:
    number: int
    name: str = ""
    procedure: str = "STATIC"
    perturbation: bool = False
    nonlinear: bool = False
    """Whether displacements are large: NLGEOM."""
    carries_earlier: bool = False
    """Whether loads of the steps before it may still act."""
    load_cases: tuple[str, ...] = ()
    keywords: tuple[Keyword, ...] = ()
    """All from *STEP to *END STEP."""

    @property
    def static(self) -> bool:
        return self.procedure == "STATIC"

    @property
    def period(self) -> float:
        """The time at which a static step's loads are fully applied; NaN if the deck does not say."""
        static = next((keyword for keyword in self.keywords if keyword.name == "STATIC"), None)
        if static is None or "RIKS" in static or np.isinf(static.table().values).any():
            return np.nan
        return float(static.numbers(0, 2, 0.0)[1]) or 1.0


@dataclass(frozen=True, eq=False)
class SectionPoints:
    """Where a section's numbered points are."""

    through: tuple[float, ...] = ()
    """A shell's, from -1 at the bottom to 1 at the top."""
    across: Mapping[int, tuple[float, float]] = field(default_factory=dict)
    """A beam's, as y and z from the centroid."""
    balanced: tuple[int, ...] = ()
    """Points of a beam whose mean is its axial stress, wherever each one of them is."""
    wall_areas: tuple[float, ...] = ()
    """Of a box's four walls, along which CalculiX has its points."""


@dataclass(frozen=True, eq=False)
class DeckFacts:
    is_deck: bool = False
    steps: tuple[Step, ...] = ()
    section_points: tuple[SectionPoints, ...] = ()
    """For each of `Mesh.properties`."""
    shell_midside: Ints | None = None
    """(shells, 4): node indices, or -1. None if no shell has any."""
    line_midside: Ints | None = None
    shell_oriented: Bools | None = None
    """The shells whose section names an *ORIENTATION."""
    shell_axes_uncertain: Bools | None = None
    """The shells whose local axes are not certain from the deck alone."""
    shell_offset: Floats | None = None
    """From the mid-plane to the nodes, over the thickness."""
    element_ids: Ints | None = None
    """The ids of all elements, including skipped ones, ascending."""
    element_sets: Mapping[str, Ints] = field(default_factory=dict)
    """By name in upper case, as values of `Numbering.ids`."""
    node_sets: Mapping[str, Ints] = field(default_factory=dict)
    radius_assumed: tuple[int, ...] = ()
    """The properties whose round section was read from one number, as a radius."""
    nonlinear: tuple[str, ...] = ()
    """The keywords that make every general step nonlinear."""
    regions: Regions | None = None
    amplitudes: Mapping[str, Keyword] = field(default_factory=dict)
    initial_stress: tuple[str, ...] = ()
    """The keywords that give the model a stress or a strain before its first step."""

    def step(self, number: int) -> Step | None:
        return self.steps[number - 1] if 0 < number <= len(self.steps) else None

    def asks_global(self, number: int, request: str, default: bool) -> bool | None:
        """Whether the displacements of a step's *NODE FILE or *NODE PRINT are in global axes. None if some are not.

        A request holds until a later step makes another.
        """
        for step in reversed(self.steps[: max(number, 0)]):
            if requests := [keyword for keyword in step.keywords if keyword.name == request]:
                answers = {
                    keyword.get("GLOBAL", "YES" if default else "NO") != "NO"
                    for keyword in requests
                    if any(word.upper()[:1] == "U" for row in keyword.rows() for word in row)
                }
                return None if len(answers) > 1 else answers.pop() if answers else default
        return default


def facts_of(mesh: Mesh) -> DeckFacts:
    """Empty if the mesh comes from another kind of file."""
    return mesh.output.deck if isinstance(mesh.output.deck, DeckFacts) else DeckFacts()
