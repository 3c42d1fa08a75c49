"""Panels under one buckling rule, from values that are already read. It holds no mesh and no open file."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from fepost import strength
from fepost.arrays import Bools, Floats, Ints
from fepost.checks.buckling.parts import Parts, taken, thicknesses
from fepost.checks.buckling.pressures import Pressures
from fepost.checks.buckling.reduction import Mixture
from fepost.strength.inputs import of_edges
from fepost.strength.protocol import CornerRule
from fepost.strength.stress_fit import StressFit
from fepost.work import threaded

CHUNK_ROWS = 30_000
"""Parts times combinations that a thread works on at once. So few stay in the processor's cache."""


@dataclass(frozen=True, eq=False)
class Answer:
    """The rule's answer for the parts of some panels. Arrays are (parts, combinations), unless they say otherwise."""

    parts: Ints
    first: Ints
    """Where each panel starts among `parts`."""
    inputs: strength.Panels
    stresses: strength.PanelStresses
    checked: strength.Buckling
    """With the stresses from the corners, where the job takes those."""
    element_stresses: strength.PanelStresses
    by_elements: strength.Buckling
    movement: Floats | None
    """(parts, combinations, 4, 2)."""

    @cached_property
    def elements_govern(self) -> Bools:
        """Where the elements fail a part that its corners do not."""
        return (self.by_elements.utilisation > 1) & ~(self.checked.utilisation > 1)

    @cached_property
    def utilisation(self) -> Floats:
        if self.by_elements is self.checked:
            return self.checked.utilisation
        return np.where(self.elements_govern, self.by_elements.utilisation, self.checked.utilisation)

    def worst(self, utilisation: Floats) -> Floats:
        """(panels, combinations). A failure stands whatever is missing; a pass needs every part."""
        if len(self.first) == len(self.parts):
            return utilisation
        known = np.fmax.reduceat(utilisation, self.first)
        return np.where(known > 1, known, np.maximum.reduceat(utilisation, self.first))

    @cached_property
    def governing(self) -> Ints:
        """(panels, combinations): the worst part, as an index into `parts`."""
        index = np.broadcast_to(np.arange(len(self.parts))[:, None], self.utilisation.shape)
        if len(self.first) == len(self.parts):
            return index
        known = np.nan_to_num(self.utilisation, nan=-1)
        worst = np.repeat(np.maximum.reduceat(known, self.first), np.diff(self.first, append=len(index)), axis=0)
        return np.minimum.reduceat(np.where(known == worst, index, len(index)), self.first)


@dataclass(frozen=True, eq=False)
class Change:
    """Other scantlings, for each of some panels. NaN leaves a value as it is."""

    thickness: Floats
    yield_stress: Floats
    keep_forces: bool


@dataclass(frozen=True, eq=False)
class Assessment:
    """Its rows are the panels of `parts`."""

    rule: strength.BucklingRule
    parts: Parts
    shell_thickness: Floats
    """For each entry of `parts.shells`, as is the yield stress."""
    shell_yield_stress: Floats
    fit: StressFit
    """In each solver case, as is the movement."""
    movement: Floats | None
    has_corners: Bools
    """Which parts take their stresses from `movement`."""
    pressures: Pressures
    mixture: Mixture
    static: Bools

    def __len__(self) -> int:
        return len(self.parts.start) - 1

    def chunks(self, rows: Ints) -> list[Ints]:
        """Positions in `rows`."""
        cost = np.cumsum(np.diff(self.parts.start)[rows]) * max(len(self.static), 4)
        return np.split(np.arange(len(rows)), np.flatnonzero(np.diff(cost // CHUNK_ROWS)) + 1) if len(rows) else []

    def _changed(
        self, parts: Ints, first: Ints, inputs: strength.Panels, change: Change
    ) -> tuple[strength.Panels, Floats]:
        """The inputs, and the factor on each part's stresses."""
        entries, start = self.parts.entries(parts)
        index = np.repeat(np.arange(len(first)), np.diff(start[first], append=len(entries)))
        thickness, steel = (
            np.where(np.isnan(new[index]), old[entries], new[index])
            for new, old in ((change.thickness, self.shell_thickness), (change.yield_stress, self.shell_yield_stress))
        )
        sizes, steel = thicknesses(thickness, self.parts.areas[entries], start), np.minimum.reduceat(steel, start)
        reduction = np.where(steel == inputs.yield_stress, inputs.strength_reduction, np.nan)
        scale = (
            np.asarray(inputs.mean_thickness) / sizes["mean_thickness"] if change.keep_forces else np.ones(len(parts))
        )
        return replace(inputs, **sizes, yield_stress=steel, strength_reduction=reduction), scale

    def answer(self, rows: Ints, change: Change | None = None) -> Answer:
        (parts, first), rule = self.parts.of(rows), self.rule
        inputs = taken(self.parts.inputs, parts)
        scale: Floats = np.ones(len(parts))
        pressure, either_side = self.pressures.on(self.parts.panel[parts], self.mixture)

        def check(stresses: strength.PanelStresses) -> strength.Buckling:
            loaded = replace(stresses, pressure=pressure, either_side=either_side, static=self.static[None])
            return rule.buckling(inputs, loaded)

        with np.errstate(invalid="ignore", divide="ignore"):
            if change:
                inputs, scale = self._changed(parts, first, inputs, change)
            terms = self.mixture(self.fit.terms[:, parts] * scale[:, None])
            elements = rule.from_fit(inputs, StressFit(terms, self.fit.regular[parts], self.fit.narrow[parts]))
            by_elements = check(elements)
            if self.movement is None or not isinstance(rule, CornerRule):
                return Answer(parts, first, inputs, elements, by_elements, elements, by_elements, None)
            movement = np.moveaxis(self.mixture(self.movement[parts] * scale[:, None, None, None]), -1, 1)
            edges = zip(rule.from_corners(inputs, movement).edges(), elements.edges(), strict=True)
            corners = of_edges(np.where(self.has_corners[parts, None], *pair) for pair in edges)
            return Answer(parts, first, inputs, corners, check(corners), elements, by_elements, movement)

    def utilisation(self, rows: Ints, change: Change) -> Iterator[Floats]:
        """(panels, combinations), a chunk of the rows at a time."""

        def chunk(some: Ints) -> Floats:
            answer = self.answer(rows[some], taken(change, some))
            return answer.worst(answer.utilisation)

        return threaded("Checking panels again", chunk, self.chunks(rows))
