"""Stencils: a hot spot's stress as a weighted sum of element stresses."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, fields, replace

import numpy as np

from fepost.arrays import Bools, Floats, Ints, spans
from fepost.model.model import SolvedModel
from fepost.work import callee, chunks, kernel, threaded

MAX_PIECES = 16
"""Of work for the threads in one read-out. Handing over a piece can take longer than reading a load case."""


@dataclass(frozen=True, eq=False)
class Stencils:
    """The terms of all spots, in compressed sparse rows.

    A spot's membrane stress is Σ weight·membrane, and its bending stress Σ bending_weight·bending, with each
    element's stress turned into the spot's axes first: across the weld, along it, and shear.
    """

    start: Ints
    """(spots + 1,): spot i has the terms start[i] to start[i + 1]."""
    element: Ints
    is_line: Bools
    distance: Floats
    """Of the term's interpolation point from the hot spot."""
    weight: Floats
    bending_weight: Floats
    axis: Floats
    """(terms, 2). A shell: the read-out direction in its own x and y. A line: from its axis to the plate's top."""
    side: Floats
    """1 where a shell's top is the spot's top, and -1 where it is its bottom."""
    thickness_ratio: Floats
    """The point's thickness over the spot's.

    Force and moment pass a change of thickness, and stress does not. So the stress across and the shear are
    multiplied by this ratio where they are membrane stress, and by its square where they are bending.
    """

    def __len__(self) -> int:
        return len(self.start) - 1

    @classmethod
    def joined(cls, parts: Sequence["Stencils"]) -> "Stencils":
        """The spots of all parts, one after the other."""
        counts = np.concatenate([[0], *(np.diff(part.start) for part in parts)])
        return cls(np.cumsum(counts), *(np.concatenate([getattr(p, f.name) for p in parts]) for f in fields(cls)[1:]))

    def take(self, spots: Ints) -> "Stencils":
        """Those of some spots."""
        counts = self.start[spots + 1] - self.start[spots]
        terms = spans(self.start[spots], counts)
        return Stencils(np.append(0, np.cumsum(counts)), *(getattr(self, f.name)[terms] for f in fields(self)[1:]))

    def replaced(self, spots: Bools, other: "Stencils") -> "Stencils":
        """With the other's terms at these spots."""
        return Stencils.joined([self, other]).take(np.arange(len(self)) + len(self) * spots)

    def summed(self, terms: Floats | Bools) -> Floats:
        """For each spot, the sum of these values of its terms."""
        return np.diff(np.append(0, np.cumsum(terms))[self.start])

    def term_by_term(self) -> "Stencils":
        """One spot for each term, which reads that element's plain stress in the read-out axes."""
        ones = np.ones(len(self.element))
        return replace(self, start=np.arange(len(ones) + 1), weight=ones, bending_weight=ones, thickness_ratio=ones)


@callee
def _turned(xx: float, yy: float, xy: float, c: float, s: float) -> tuple[float, float, float]:
    across = c * c * xx + s * s * yy + 2 * c * s * xy
    return across, s * s * xx + c * c * yy - 2 * c * s * xy, c * s * (yy - xx) + (c * c - s * s) * xy


@kernel
def _apply(
    start: Ints, row: Ints, is_line: Bools, weights: tuple[Floats, Floats], axis: Floats, side: Floats, ratio: Floats,
    stress: Floats, out: Floats,
) -> None:  # fmt: skip
    on_membrane, on_bending = weights
    for spot in range(len(out)):
        across = along = shear = bent_across = bent_along = bent_shear = 0.0
        for term in range(start[spot], start[spot + 1]):
            at, c, s = row[term], axis[term, 0], axis[term, 1]
            # A stress that has no weight may be missing.
            if on_membrane[term] != 0 and is_line[term]:
                across += on_membrane[term] * (stress[at, 0, 0] + stress[at, 1, 0]) / 2
            elif on_membrane[term] != 0:
                xx, yy, xy = _turned(stress[at, 0, 0], stress[at, 0, 1], stress[at, 0, 2], c, s)
                weight, carried = on_membrane[term], on_membrane[term] * ratio[term]
                across, along, shear = across + carried * xx, along + weight * yy, shear + carried * side[term] * xy
            if on_bending[term] != 0 and is_line[term]:
                y, z = stress[at, 0, 1] + stress[at, 1, 1], stress[at, 0, 2] + stress[at, 1, 2]
                bent_across += on_bending[term] * (c * y + s * z) / 2
            elif on_bending[term] != 0:
                xx, yy, xy = _turned(stress[at, 1, 0], stress[at, 1, 1], stress[at, 1, 2], c, s)
                weight, carried = on_bending[term], on_bending[term] * ratio[term] * ratio[term]
                bent_across += carried * side[term] * xx
                bent_along += weight * side[term] * yy
                bent_shear += carried * xy
        for surface in range(2):
            sign = 1 - 2 * surface
            out[spot, surface, 0] = across + sign * bent_across
            out[spot, surface, 1] = along + sign * bent_along
            out[spot, surface, 2] = shear + sign * bent_shear


def applied(stencils: Stencils, row: Ints, stress: Floats) -> Floats:
    """(spots, 2, 3) on the top and bottom surface, from one load case's stresses (rows, 2, 3) and each term's row."""
    weights = np.ascontiguousarray(stencils.weight, float), np.ascontiguousarray(stencils.bending_weight, float)
    axis, out = np.ascontiguousarray(stencils.axis), np.empty((len(stencils), 2, 3))
    _apply(stencils.start, row, stencils.is_line, weights, axis, stencils.side, stencils.thickness_ratio, stress, out)
    return out


def case_reader(model: SolvedModel, stencils: Stencils) -> Callable[[int], Floats]:
    """A function from a load case to (spots, 2, 3): across, along and shear on the top and bottom surface.

    Only the stencils' elements are read.
    """
    is_line = stencils.is_line
    row = np.empty(len(is_line), np.int64)
    shells, row[~is_line] = np.unique(stencils.element[~is_line], return_inverse=True)
    lines, line_rows = np.unique(stencils.element[is_line], return_inverse=True)
    row[is_line] = len(shells) + line_rows

    def one_case(case: int) -> Floats:
        stress = model.shell_stress(case, shells) if len(shells) else np.zeros((0, 2, 3))
        if len(lines):
            stress = np.concatenate([stress, model.line_stress(case, lines)])
        return applied(stencils, row, stress)

    return one_case


def read_out(model: SolvedModel, stencils: Stencils, cases: Sequence[int]) -> Floats:
    """(cases, spots, 2, 3), with the cases on several threads."""
    out, read = np.empty((len(cases), len(stencils), 2, 3)), case_reader(model, stencils)

    def fill(part: slice) -> None:
        for index in range(part.start, part.stop):
            out[index] = read(cases[index])

    list(threaded("Reading hot spots", fill, chunks(len(cases), len(cases) // MAX_PIECES + 1)))
    return out
