"""What a buckling rule is told of each panel and its stiffeners, from the mesh and the job's keys.

Where a panel's shells differ, it takes the most conservative value.
"""

from collections.abc import Callable, Mapping
from dataclasses import fields, replace
from typing import Any

import numpy as np

from fepost import strength
from fepost.arrays import Bools, Floats, Ints, dot, length
from fepost.checks.buckling.panels import JobPanels
from fepost.checks.buckling.pressures import Pressures, pressures
from fepost.checks.buckling.reduction import Mixture
from fepost.checks.buckling.schema import Buckling, Profile
from fepost.checks.buckling.side_stiffeners import SideStiffeners, plating_beside
from fepost.checks.strength import STRUCTURES, Setting, elastic_constants, structure_number
from fepost.errors import listed
from fepost.geometry.panel_cylinders import Cylinders
from fepost.geometry.panel_finding import LEAST_SECTION, PLATE, STIFFENER, UNSUPPORTED, line_areas
from fepost.geometry.panel_outlines import QUIET_SKEW
from fepost.ship.line_profiles import NO_KIND, UNKNOWN, Sizes, bulb_sizes, modelled_sizes
from fepost.ship.profiles import ANGLE, BULB, KINDS, TEE
from fepost.strength.protocol import ColumnRule
from fepost.study.study import Study

SUPPORT_DEPTH = 2.0
"""A line element supports the stiffeners that end at it if it is so many times as deep."""
_CLAMPED = ("none", "short", "long", "all")
_WEAKEST_FIRST = ("flat-bar", "bulb", "angle", "tee")


def _given_sizes(profile: Profile) -> Sizes:
    if profile.kind == "bulb":
        return bulb_sizes(*profile.web)
    return KINDS.index(profile.kind), *profile.web, *(profile.flange or (0.0, 0.0))


def _kinds(ranks: Floats) -> Ints:
    """Indices into KINDS from those into _WEAKEST_FIRST, which are NaN where none is given."""
    return np.array([*map(KINDS.index, _WEAKEST_FIRST), NO_KIND])[np.nan_to_num(ranks, nan=-1).astype(int)]


class PanelInputs:
    def __init__(
        self,
        study: Study,
        table: Buckling,
        setting: Setting,
        panels: JobPanels,
        rule: strength.BucklingRule,
        curved: Cylinders,
    ):
        self._study, self._table, self._setting, self._panels = study, table, setting, panels
        self._set = geometry = panels.geometry
        self._rule, self._rolled = rule, ~np.isnan(curved.radius)
        self._checks = rule.checks_stiffeners if table.check_stiffeners is None else table.check_stiffeners
        self.remarks: dict[str, Bools] = {}
        self.unchecked: dict[str, Bools] = {}
        """Why some panels' stiffeners are left out."""
        long = geometry.quads.a >= geometry.quads.b
        self._sides = np.where(long[:, None], [0, 2, 1, 3], [1, 3, 0, 2])
        """The two longer sides, then the shorter."""
        self._supports = np.take_along_axis(geometry.supports, self._sides, axis=1)
        self._checked = np.zeros(self._sides.shape, bool)
        """Which of `_sides` have a stiffener that is checked."""
        self.side_stiffeners: SideStiffeners | None = None
        self.panels = self._members()
        self.remarks["it is curved, but is no piece of a cylinder, so it is checked as if rolled flat"] = np.isinf(
            curved.radius
        )

    def _value(
        self, key: str, worse: np.ufunc, default: float = np.nan, as_number: Callable[[Any], float] = float
    ) -> Floats:
        """A key for each panel: its own, or its groups', or that of [buckling] or [material]."""
        groups, whole = self._study.groups, getattr(self._table, key, None)
        default = default if whole is None else as_number(whole)
        values = np.full(len(self._set), default, float)
        if groups.gives(key):
            of_shells = groups.values(key, self._set.plating.elements, False, default, as_number)
            values = self._set.over_shells(worse, of_shells)
        for row, table in enumerate(self._panels.tables):
            if (own := getattr(table, key, None)) is not None:
                values[row] = as_number(own)
        return values

    def _of_lines(self, key: str, lines: Ints, worse: np.ufunc, as_number: Callable[[Any], float] = float) -> Floats:
        """A key for each panel's stiffener: from the stiffener's groups, or else as for the panel."""
        values, lined = self._value(key, worse, np.nan, as_number), lines >= 0
        of_lines = self._study.groups.values(key, lines[lined], True, np.nan, as_number)
        values[lined] = np.where(np.isnan(of_lines), values[lined], of_lines)
        return values

    def _sizes(self, lines: Ints) -> Floats:
        """(panels, 5): the `Sizes` of each one's line element."""
        mesh, lined = self._study.mesh, lines >= 0
        known = [
            [
                modelled_sizes(min(entry.sections, key=lambda end: end.area), way) if entry.sections else UNKNOWN
                for way in (False, True)
            ]
            for entry in mesh.properties
        ]
        off_plate = np.abs(dot(mesh.line_frames(lines[lined])[:, 1:], self._set.quads.frame[lined, None, 2]))
        sizes = np.tile(UNKNOWN, (len(lines), 1))
        way = (~(off_plate[:, 0] < off_plate[:, 1])).astype(int)
        sizes[lined] = np.array(known)[mesh.lines.property[lines[lined]], way]
        told = _kinds(self._of_lines("stiffeners", lines, np.fmin, _WEAKEST_FIRST.index))
        sizes[:, 0] = np.where(np.isin(sizes[:, 0], (BULB, ANGLE)) & np.isin(told, (BULB, ANGLE)), told, sizes[:, 0])
        profiles: list[Profile] = []

        def numbered(profile: Profile) -> float:
            profiles.append(profile)
            return len(profiles) - 1

        given = self._of_lines("profile", lines, np.fmax, numbered)
        if (has_profile := lined & ~np.isnan(given)).any():
            sizes[has_profile] = np.array([_given_sizes(profile) for profile in profiles])[
                given[has_profile].astype(int)
            ]
        return sizes

    def _stiffeners(self) -> tuple[strength.Stiffeners, ...]:
        """Those on the longer sides of panels with four corners. The others are `side_stiffeners`, or `unchecked`."""
        geometry, there = self._set, self._supports == STIFFENER
        polygon = (geometry.shape == "irregular") & (geometry.area <= geometry.quads.a**2)
        whole = (geometry.four_sided | (polygon & (self._supports != UNSUPPORTED).all(axis=1)))[:, None]
        lines = np.where(there, np.take_along_axis(self._set.lines, self._sides, axis=1), -1)
        sizes = np.stack([self._sizes(side) for side in lines.T], axis=1)
        spans = np.column_stack([self._of_lines("stiffener_span", side, np.fmax) for side in lines.T[:2]])
        depth = sizes[..., 1] + sizes[..., 4]
        supporting = depth >= SUPPORT_DEPTH * np.fmax(depth[:, :1], depth[:, 1:2])
        regular, known = there[:, :2] & whole, sizes[..., 0] != NO_KIND
        loose = (there & ~supporting)[:, 2:].any(axis=1, keepdims=True) & np.isnan(spans) & self._checks
        if self._checks:
            others = there & ~supporting & ~np.isin(lines, lines[:, :2][regular])
            if isinstance(self._rule, ColumnRule) and (others & known).any():
                self._add_side_stiffeners(others & known, lines, sizes)
            reasons = {
                "the model gives no flat bar, bulb, angle or tee for it: give profile": regular & ~known[:, :2],
                "it ends at a line element that is not twice as deep: give stiffener_span": (
                    regular & known[:, :2] & loose
                ),
                "it lies on the longer side of no panel with four corners. Elsewhere only the CSR check it, and only "
                "if it has a known profile and runs straight between two plates": others & ~self._checked,
            }
            self.unchecked = {reason: np.asarray(holds.any(axis=1)) for reason, holds in reasons.items()}
        lengths = length(geometry.quads.corners[:, [1, 2]] - geometry.quads.corners[:, [0, 3]])
        spans = np.where(np.isnan(spans) & polygon[:, None], lengths, spans)
        sizes[:, :2, 0][~regular | loose] = NO_KIND
        self._checked[:, :2] |= sizes[:, :2, 0] != NO_KIND
        return tuple(self._stiffener(lines[:, side], sizes[:, side], spans[:, side]) for side in (0, 1))

    def _add_side_stiffeners(self, wanted: Bools, lines: Ints, sizes: Floats) -> None:
        """The arrays are (panels, 4, ...), in the order of `_sides`."""
        position = np.argsort(self._sides, axis=1)
        plating = plating_beside(self._study.mesh, self._set, np.take_along_axis(wanted, position, axis=1))
        if not plating:
            return
        rows, sides = np.array(list(plating)).T
        sides = position[rows, sides]
        self._checked[rows, sides] = True
        every = [
            self._stiffener(lines[:, side], sizes[:, side], self._of_lines("stiffener_span", lines[:, side], np.fmax))
            for side in range(4)
        ]
        found = {
            key: np.array([np.broadcast_to(getattr(side, key), len(lines)) for side in every])[sides, rows]
            for key in (field.name for field in fields(strength.Stiffeners))
        }
        span = np.where(np.isnan(found["span"]), [patch.a for patch in plating.values()], found["span"])
        stiffeners = replace(strength.Stiffeners(**found), span=span)
        self.side_stiffeners = SideStiffeners(rows, list(plating.values()), stiffeners)

    def _stiffener(self, lines: Ints, sizes: Floats, span: Floats) -> strength.Stiffeners:
        kind, *size = sizes.T
        return strength.Stiffeners(
            kind=np.array([*KINDS[: BULB + 1], ""])[kind.astype(int)],
            web_height=size[0],
            web_thickness=size[1],
            flange_width=size[2],
            flange_thickness=size[3],
            yield_stress=self._of_lines("yield_stress", lines, np.minimum),
            corrosion_addition=self._of_lines("corrosion_addition", lines, np.maximum),
            span=span,
            tripping_spacing=self._of_lines("tripping_spacing", lines, np.fmax),
            sniped_ends=np.nan_to_num(self._of_lines("sniped_ends", lines, np.fmax)),
        )

    def _free_edges(self) -> Floats:
        free = (self._set.supports == UNSUPPORTED).sum(axis=1)
        told = self._value("free_edges", np.fmax, as_number=lambda word: float(word == "free"))
        unsaid = np.isnan(told) & (free > 0) & (not self._panels.tables)
        # A cut through the structure leaves rectangles. A bare edge of any other shape is a bracket's or a web's.
        cut = (self._set.outer_shape == "rectangular") | self._rolled | (self._set.four_sided & (free > 2))
        self._assumed_supported = unsaid & cut
        self.remarks[
            "it has an edge with nothing on it, which is taken to be supported, as at a cut through the structure. "
            'If it is really free, give free_edges = "free"'
        ] = self._assumed_supported
        return np.where((told == 1) | (unsaid & ~cut), free, 0)

    def _members(self) -> strength.Panels:
        mesh, geometry, value = self._study.mesh, self._set, self._value
        shells = geometry.plating.elements
        thickness = geometry.over_shells(np.minimum, mesh.shells.thickness[shells])
        modulus, nu = (
            geometry.over_shells(np.minimum, constant) for constant in elastic_constants(mesh, mesh.shells, shells)
        )
        stiffeners = self._stiffeners()
        flanged = np.column_stack([np.isin(side.kind, ("angle", "tee")) for side in stiffeners])
        modelled = flanged.any(axis=1) & (flanged | (self._supports[:, :2] == PLATE)).all(axis=1)
        told = _kinds(value("stiffeners", np.fmin, as_number=_WEAKEST_FIRST.index))
        slight = np.fmin.reduce(np.append(line_areas(mesh), np.inf)[geometry.lines], axis=1) < LEAST_SECTION
        self.remarks |= {
            f"a corner is over {QUIET_SKEW:g}° off a right angle, and it is checked as a rectangle": geometry.shape
            == "skewed",
            "it is more than its thickness out of flat, and is checked as a flat plate": (geometry.rise > thickness)
            & ~self._rolled,
            "it has several openings, and the plating between them is checked only with the whole panel": (
                geometry.openings > 1
            ),
            "a stiffener or a plate stands on it without bounding it, and is ignored": geometry.crossed,
            "one of its sides runs across plating with no stiffener, and is taken to be supported": geometry.goes_on,
            f"it is taken to be supported by a line element of under {LEAST_SECTION:g} mm²": slight,
            "its cut_out counts only in yielding, so it is checked as a whole plate, with the shear as modelled": (
                value("cut_out", np.maximum, 0, lambda _: 1.0) > 0
            ),
        }
        needed = "safety_factor" in self._rule.needs(self._study.job.ship.type)
        return strength.Panels(
            a=geometry.quads.a,
            b=geometry.quads.b,
            shape=geometry.shape,
            outline=geometry.outer_shape,
            area=geometry.outer_area,
            thickness=thickness,
            gross=self._setting.gross,
            yield_stress=value("yield_stress", np.minimum),
            strength_reduction=value("strength_reduction", np.minimum),
            corrosion_addition=value("corrosion_addition", np.maximum),
            youngs_modulus=modulus,
            poissons_ratio=nu,
            structure=STRUCTURES[value("structure", np.maximum, 0, structure_number).astype(int)],
            free_edges=self._free_edges(),
            bare_edges=(geometry.supports == UNSUPPORTED).sum(axis=1) * self._assumed_supported,
            free_along_a=(geometry.supports[:, ::2] == UNSUPPORTED).any(axis=1),
            opening_a=geometry.opening[:, 0],
            opening_b=geometry.opening[:, 1],
            face_plate_area=geometry.rim,
            reinforced=geometry.reinforced,
            flanged_stiffeners=np.where(told == NO_KIND, modelled, np.isin(told, (ANGLE, TEE))),
            double_hull=value("double_hull", np.minimum, 0.0),
            straight_edges=value("buckling_method", np.minimum, 0.0, lambda method: float(method == "a")),
            safety_factor=value("safety_factor", np.maximum, np.nan if needed else 1.0),
            clamped_edges=np.array(["", *_CLAMPED[1:]])[
                value("clamped_edges", np.minimum, 0, _CLAMPED.index).astype(int)
            ],
            long_edge_factor=np.where(geometry.four_sided, np.nan, 1),
            side_frames=value("side_frames", np.minimum, 0.0),
            tripping_brackets=value("tripping_brackets", np.minimum, 0.0),
            check_slenderness=self._table.check_slenderness,
            stiffeners=stiffeners,
            check_stiffeners=self._checks,
        )

    def _stiffened_side(self) -> Floats:
        """1 or -1 where the stiffeners are offset with or against the normal. 0 if not, and NaN if none is checked."""
        geometry, offsets = self._set, self._study.mesh.lines.offsets
        checked = self._checked & (self._checks and self._rule.uses_pressure)
        rows, _ = np.nonzero(checked)
        lines = np.take_along_axis(geometry.lines, self._sides, axis=1)[checked]
        height, sides = dot(offsets[lines].mean(axis=1), geometry.quads.frame[rows, 2]), np.full(checked.shape, np.nan)
        sides[checked] = np.sign(height) * (np.abs(height) > np.asarray(self.panels.thickness)[rows] / 2)
        low, high = np.fmin.reduce(sides, axis=1), np.fmax.reduce(sides, axis=1)
        return np.where(low < high, 0, low)

    def pressures(self, mixture: Mixture) -> Pressures:
        """Where groups with different pressures share a panel, the later one's holds."""
        tables: list[Mapping[str, float]] = [{}]

        def numbered(given: Mapping[str, float]) -> float:
            tables.append(given)
            return len(tables) - 1

        table, side = self._value("pressure", np.maximum, 0, numbered).astype(int), self._stiffened_side()
        found = pressures(self._study, self._setting, self._set, tables, table, side)
        for index, lacking in enumerate(found.unknown(mixture)):
            if lacking.any():
                cases = "" if lacking.all() else f" for {listed(np.array(self._setting.names)[lacking])}"
                text = (
                    f"no pressure is given{cases}, and the model's files do not hold the loads, so its stiffeners are "
                    "checked without lateral load. Name the deck that was solved as the mesh, or give pressure"
                )
                self.remarks[text] = self.remarks.get(text, False) | (~np.isnan(side) & (table == index))
        pressed = (np.nan_to_num(found.from_deck) * np.isnan(found.by_case[table])).any(axis=1)
        self.remarks[
            "the offsets of its stiffeners do not show on which side they stand, so the deck's pressure is taken to "
            "act on the worse side"
        ] = (side == 0) & pressed
        return found
