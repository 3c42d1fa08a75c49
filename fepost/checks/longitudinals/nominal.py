"""A model's own stress at the ends of its longitudinals, as an axial stress and a moment. In N and mm.

A moment is about the neutral axis of the stiffener with plating of the whole spacing, and is positive when it
stretches the flange. A load per length is positive when it presses on the stiffener's side.
"""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from fepost.arrays import Bools, Floats, Ints, dot, length, spans, unit
from fepost.checks.longitudinals.found import Found
from fepost.geometry.pressures import PressureFinder
from fepost.geometry.stiffeners import section_reach
from fepost.loads.protocol import YOUNGS_MODULUS
from fepost.ship.profiles import stacked_section
from fepost.study.study import Study

MIN_SHELLS = 3
"""In a span of a stiffener that is made of shells, for a parabola through their moments."""
_BEAM = "beam theory"
SYMBOLS = {
    "side": ("the side of the frame that governs. Each side is tried as point A and as point B", "the model"),
    "element": ("the stiffener's element at the frame", "the model"),
    "elements": ("n, in that span", "the model"),
    "side_span": ("l_s, of that span, in mm", "the model"),
    "side_modulus": ("W_s: W, times the ratio of that span's modulus to the listed span's, in cm³", _BEAM),
    "beam_inertia": ("I_b, of the beam alone, in mm⁴", "the model"),
    "joint_inertia": ("I_j, with plating of the whole spacing, in mm⁴", _BEAM),
    "lever": ("e, from the neutral axis of both to the beam's centroid, in mm", _BEAM),
    "shear_distance": ("d, between the middles of the span's first and last element, in mm", "the model"),
    "nodal_load_term": (
        "c = Σ h³·(4 − 6·x/l_s)/(12·l_s) over the span's elements, of length h and with their middle at x. For equal "
        "ones it is l_s²/(12·n²): the part of the end moment that loads on the nodes leave out, in mm²",
        _BEAM,
    ),
    "centroid_stress": ("σ_c, in the element at the frame, in MPa", "the model"),
    "gradient": ("g, the mean rise of its stress towards the flange, in MPa/mm", "the model"),
    "beam_moment": ("M_b, of the beam alone at the frame, in N·mm", "the model"),
    "near_shear": ("V_1, the rise of M_b along the element at the frame, in N", "the model"),
    "far_shear": ("V_n, the same in the span's last element, in N", "the model"),
    "load": ("w = (V_n − V_1)/d, in N/mm. In a span of one element: the deck's pressure times the spacing", _BEAM),
    "moment": (
        "M = M_b + (I_j − I_b)·g + w·c, in N·mm. For a stiffener of shells: the end of the parabola that best fits "
        "I_j·g of its elements, with g from the strains at the foot and the top of the web",
        _BEAM,
    ),
    "axial_stress": ("σ_a = σ_c − e·g, at the neutral axis, in MPa", _BEAM),
    "bending_stress": ("σ_b = M/(1000·W_s), at the flange, in MPa", _BEAM),
}


class Nominal:
    """An end is one side of a crossing: its index is twice the crossing's, plus 1 for the span ahead."""

    def __init__(self, study: Study, found: Found) -> None:
        self._study, self._found, self._model, mesh = study, found, study.model, study.mesh
        self._segments, self._spans, self._lengths = found.segments, found.spans, found.crossings.lengths
        self._span, self._near, self._is_aft = found.span.ravel(), found.segment.ravel(), found.side.ravel() == 0
        self._far = np.where(self._is_aft, self._spans.first[self._span], self._spans.last[self._span])
        self.is_beam: Bools = self._segments.line[self._near] >= 0
        sections = [next(iter(card.sections), None) for card in mesh.properties]
        self._sections = np.array(
            [(s.area, *(s.inertia[:3] or (np.nan,) * 3)) if s else (np.nan,) * 4 for s in sections]
        )
        self._deck_loads: dict[int, Floats] = {}

        each = np.repeat(np.arange(len(self._spans.first)), self._spans.count)
        before = np.cumsum(self._lengths) - self._lengths
        self._middles = (before - before[self._spans.first][each] + self._lengths / 2) / self._spans.length[each]
        """Of each segment, as a share of its span from aft."""
        terms = [np.bincount(each, self._lengths**3 * (4 - 6 * x)) for x in (self._middles, 1 - self._middles)]
        self._load_term = (np.array(terms) / (12 * self._spans.length))[self._is_aft.astype(int), self._span]

    def faults(self) -> np.ndarray:
        """For each crossing: why the model's stresses will not do there; or empty."""
        mesh, segments, count = self._study.mesh, self._segments, self._spans.count[self._span]
        is_beam, bends = segments.line >= 0, np.zeros(len(segments), bool)
        lines, axis = segments.line[is_beam], (~segments.web_along_y[is_beam]).astype(int)
        depth = np.ptp(section_reach(mesh, lines), axis=1)[np.arange(len(lines)), axis]
        bends[is_beam] = (depth > 0) & mesh.lines.orientation[lines].any(axis=1)
        beams = np.add.reduceat(is_beam.astype(int), self._spans.first)[self._span]
        by_rule = 'or give stresses = "rule"'
        reasons = {
            f"its span is made partly of beams and partly of shells. Model it in one way, {by_rule}": (
                (beams > 0) & (beams < count)
            ),
            "the stiffener is a rod, or a beam without stress points, so the model gives no bending stress. Give it "
            f"a section with stress points, {by_rule}": self.is_beam & ~(bends[self._near] & bends[self._far]),
            f"the stiffener has fewer than {MIN_SHELLS} shells along its span. Refine the mesh, {by_rule}": (
                ~self.is_beam & (count < MIN_SHELLS)
            ),
        }
        return np.select([holds.reshape(-1, 2).any(axis=1) for holds in reasons.values()], list(reasons), "")

    def has_one_element(self) -> Bools:
        """For each crossing: whether a span beside it has only one."""
        return np.asarray((self._spans.count[self._found.span] == 1).any(axis=1))

    def _profile(self, ends: Ints, plate_breadth: Floats) -> tuple[Floats, Floats]:
        """The centroid above the plating's mid-plane, and the inertia, from the profile's sizes."""
        _, height, web, width, flange = self._found.sizes.reshape(-1, 5)[ends].T
        plate = self._found.plate.ravel()[ends]
        return stacked_section(
            (plate_breadth * plate, plate, 0.0),
            (height * web, height, (plate + height) / 2),
            (width * flange, flange, plate / 2 + height + flange / 2),
        )

    @cached_property
    def _pressure_finder(self) -> PressureFinder:
        return PressureFinder(self._study.topology)

    def _deck_load(self, case: int, span: Ints) -> Floats:
        """On spans of one element, whose beam no pressure bends. NaN if the files do not have the loads."""
        single = np.flatnonzero(self._spans.count == 1)
        if case not in self._deck_loads:
            segments, loads = self._segments[self._spans.first[single]], self._model.loads(case)
            self._deck_loads[case] = np.full(len(single), np.nan)
            if loads is not None:
                facing = np.sign(dot(self._study.topology.normals[segments.plating], segments.outward[:, None]))
                pressure = -facing * self._pressure_finder.lateral_pressure(loads)[segments.plating]
                self._deck_loads[case] = segments.spacing * np.mean(pressure, axis=1, where=segments.plating >= 0)
        return self._deck_loads[case][np.searchsorted(single, span)]

    def _beams(self, ends: Ints, segment: Ints, cases: Sequence[int]) -> tuple[Floats, Floats, Floats, Floats, Floats]:
        """Area and inertia; then for each case σ_c, g, and the beam's own moment at its nearer and further end."""
        mesh, beams = self._study.mesh, self._segments[segment]
        rows, web = np.arange(len(ends)), (~beams.web_along_y).astype(int)
        section = self._sections[mesh.lines.property[beams.line]]
        inertia, product = section[rows, 1 + web], np.nan_to_num(section[:, 3])
        inertia = np.where(np.isnan(inertia), self._profile(ends, np.zeros(len(ends)))[1], inertia)
        sign = np.sign(dot(mesh.line_frames(beams.line)[rows, 1 + web], beams.outward))
        is_reversed = (mesh.lines.nodes[beams.line, 0] == beams.nodes[:, 0]) == self._is_aft[ends]
        lines, which = np.unique(beams.line, return_inverse=True)
        stress = np.array([self._model.line_stress(case, lines) for case in cases], float)[:, which]
        rise, sideways = (
            sign[:, None] * np.where(beams.web_along_y[:, None], stress[..., a], stress[..., b])
            for a, b in ((1, 2), (2, 1))
        )
        moments = inertia[:, None] * rise + product[:, None] * sideways
        moments = np.where(is_reversed[:, None], moments[..., ::-1], moments)
        return section[:, 0], inertia, stress[..., 0].mean(axis=-1), rise.mean(axis=-1), moments

    def _of_beams(self, ends: Ints, cases: Sequence[int]) -> dict[str, Floats]:
        near, far, span = self._near[ends], self._far[ends], self._span[ends]
        area, inertia, centroid_stress, gradient, moments = self._beams(ends, near, cases)
        near_shear = np.diff(moments)[..., 0] / self._lengths[near]
        far_shear = np.diff(self._beams(ends, far, cases)[-1])[..., 0] / self._lengths[far]
        distance = self._spans.length[span] - (self._lengths[near] + self._lengths[far]) / 2
        load = (far_shear - near_shear) / np.where(near == far, np.nan, distance)
        if (near == far).any():
            load[:, near == far] = [self._deck_load(case, span[near == far]) for case in cases]
        offset, plating = self._segments.offset[near], (self._found.spacing * self._found.plate).ravel()[ends]
        lever = offset * plating / (area + plating)
        joint = inertia + area * offset * lever
        return {
            "beam_inertia": inertia,
            "joint_inertia": joint,
            "lever": lever,
            "shear_distance": distance,
            "nodal_load_term": self._load_term[ends],
            "centroid_stress": centroid_stress,
            "gradient": gradient,
            "beam_moment": moments[..., 0],
            "near_shear": near_shear,
            "far_shear": far_shear,
            "load": load,
            "moment": moments[..., 0] + (joint - inertia) * gradient + load * self._load_term[ends],
            "axial_stress": centroid_stress - lever * gradient,
        }

    def _of_shells(self, ends: Ints, cases: Sequence[int]) -> dict[str, Floats]:
        """Loads on the nodes leave each element's mean moment right, so the parabola needs no correction."""
        mesh, span = self._study.mesh, self._span[ends]
        counts = self._spans.count[span]
        rows, end = spans(self._spans.first[span], counts), np.repeat(np.arange(len(ends)), counts)
        starts, webs = np.cumsum(counts) - counts, self._segments[rows]
        nodes = np.stack([webs.nodes, webs.top], axis=1)
        steps = np.diff(mesh.xyz[nodes], axis=2)[:, :, 0]
        moduli = np.array([*(material.youngs_modulus for material in mesh.materials), np.nan])
        modulus = np.nan_to_num(moduli[mesh.material_of(mesh.shells)[webs.web]], nan=YOUNGS_MODULUS)
        moved = np.array([self._model.displacement(case, nodes.ravel()).reshape(-1, 2, 2, 3) for case in cases], float)
        stress = modulus[:, None] * dot(np.diff(moved, axis=3)[:, :, :, 0], unit(steps)) / length(steps)
        gradient = (stress[..., 1] - stress[..., 0]) / webs.offset

        x = np.where(self._is_aft[ends][end], 1 - self._middles[rows], self._middles[rows])
        size = self._lengths[rows] / self._spans.length[span][end]
        means = np.column_stack([np.ones(len(x)), x, x**2 + size**2 / 12])
        normal = np.add.reduceat(size[:, None, None] * means[:, :, None] * means[:, None], starts)
        weights = size * dot(np.linalg.inv(normal)[end, 0], means)
        centroid, inertia = self._profile(ends, self._found.spacing.ravel()[ends])
        near = starts + np.where(self._is_aft[ends], counts - 1, 0)
        return {
            "joint_inertia": inertia,
            "moment": inertia * np.add.reduceat(weights * gradient, starts, axis=1),
            "axial_stress": stress[:, near, 0] + centroid * gradient[:, near],
        }

    def read(self, crossings: Ints, cases: Sequence[int]) -> dict[str, Floats]:
        """The steps of `SYMBOLS`, each (crossings, 2) or (cases, crossings, 2). NaN where a step does not apply."""
        ends, found = np.stack([2 * crossings, 2 * crossings + 1], axis=1).ravel(), dict[str, Floats]()
        for read, holds in ((self._of_beams, self.is_beam[ends]), (self._of_shells, ~self.is_beam[ends])):
            for key, values in read(ends[holds], cases).items() if holds.any() else ():
                found.setdefault(key, np.full((*values.shape[:-1], len(ends)), np.nan))[..., holds] = values
        return {key: values.reshape(*values.shape[:-1], -1, 2) for key, values in found.items()}
