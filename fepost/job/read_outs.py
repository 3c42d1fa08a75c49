"""From read-out lines to stencils, the way a rule reads them. Named spots and screening both come through here."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from fepost.arrays import Bools, Ints
from fepost.fatigue.protocol import FatigueRule, Joints, Reading
from fepost.geometry.topology import Topology
from fepost.readout import sides
from fepost.readout.interpolation import interpolated
from fepost.readout.lines import ReadOutLines
from fepost.readout.stencil import Stencils

AT_KNUCKLE = ("cruciform", "bent-knuckle")
"""The methods that may depend on the abutting plate."""


@dataclass(frozen=True, eq=False)
class LineReadOut:
    sides: list[Stencils]
    """One, or left and right where the rule reads them apart. Each has a spot for every line."""
    enough: Bools
    """Whether the line was long enough. The others have no terms."""
    reading: Reading


def joints(
    thickness: ArrayLike,
    weld_leg: ArrayLike = np.nan,
    angle: ArrayLike = np.nan,
    lateral_load: ArrayLike = True,
    abutting_thickness: ArrayLike = np.nan,
    screening_factor: ArrayLike = np.nan,
) -> Joints:
    """From one value for all, or one for each."""
    given = thickness, weld_leg, angle, lateral_load, abutting_thickness, screening_factor
    return Joints(*np.broadcast_arrays(*map(np.atleast_1d, given)))


def line_read_out(
    topology: Topology,
    rule: FatigueRule,
    method: str,
    lines: ReadOutLines,
    nodes: Ints,
    *,
    weld_leg: ArrayLike = np.nan,
    angle: ArrayLike = np.nan,
    lateral_load: ArrayLike = True,
    screening_factor: ArrayLike = np.nan,
    abutting_thickness: ArrayLike | None = None,
    offset: float = 0.0,
) -> LineReadOut:
    """The stencils of the lines that start at these nodes. The abutting plate is measured unless it is given."""
    if abutting_thickness is None:
        angles = np.broadcast_to(angle, len(nodes))
        abutting_thickness = (
            sides.abutting_thickness(topology, lines, nodes, angles) if method in AT_KNUCKLE else np.nan
        )
    known = joints(lines.thickness, weld_leg, angle, lateral_load, abutting_thickness, screening_factor)
    reading = rule.reading(method, known)
    terms = [(offset + distance, factor) for distance, factor in reading.terms]
    if reading.sides == "mean":
        stencils, enough = interpolated(lines, terms, reading.points, reading.bending_share)
        return LineReadOut([stencils], enough, reading)
    both, enough = sides.side_by_side(topology, lines, nodes, terms, reading.points, reading.sides == "extrapolated")
    return LineReadOut(both, enough, reading)
