"""Read-outs that take the left and the right of a line each by itself."""

from collections.abc import Sequence

import numpy as np

from fepost.arrays import Bools, Floats, Ints, dot
from fepost.geometry.edges import SAME_PLATE
from fepost.geometry.topology import Topology
from fepost.readout.interpolation import lagrange
from fepost.readout.lines import ReadOutLines, in_element_axes
from fepost.readout.stencil import Stencils

SIDES = ("left", "right")
"""As seen from the spot's top, looking along the direction."""


def _next_outward(topology: Topology, shells: Ints, outward: Floats) -> Ints:
    """The shell of the same plate and thickness beyond the side that lies farthest out; or -1."""
    mesh, edges = topology.mesh, topology.edges
    reach = dot(mesh.corners(shells), outward[:, None])
    middle = np.where(edges.of_shell[shells] >= 0, reach + np.roll(reach, -1, axis=1), -np.inf)
    beyond = edges.across[shells, np.argmax(middle, axis=1)]
    alike = np.abs(mesh.shells.thickness[beyond] / mesh.shells.thickness[shells] - 1) < 0.01
    return np.where((beyond >= 0) & alike, beyond, -1)


def side_by_side(
    topology: Topology,
    lines: ReadOutLines,
    nodes: Ints,
    readings: Sequence[tuple[Floats, Floats | float]],
    points: int,
    sideways: bool,
) -> tuple[list[Stencils], Bools]:
    """As `interpolated`, with one stencil for each side. Where a line has a plate on one side only, both are that.

    With `sideways`, each point is extrapolated onto the line from the two nearest centres on its side.
    """
    mesh, rows = topology.mesh, np.arange(len(nodes))[:, None]
    windows = [lines.window(at, points) for at, _ in readings]
    enough = np.all([reached for _, reached in windows], axis=0)
    used = np.zeros(lines.distance.shape, bool)
    for window, _ in windows:
        used[rows, window] = enough[:, None]
    line, point = np.nonzero(used)
    pair = lines.shells[line, point]
    lone = np.where(pair[:, 0] >= 0, 0, 1)
    frames = mesh.frames(pair[np.arange(len(line)), lone])
    heading = np.einsum("ni,nij->nj", lines.axis[line, point, lone], frames[:, :2])
    top = lines.side[line, point, lone][:, None] * frames[:, 2]
    leftward = np.cross(top, heading)
    pair = np.where(pair >= 0, pair, pair[:, ::-1])

    def place(shells: Ints) -> tuple[Floats, Floats]:
        """Of the shells' centres: how far ahead, and how far to the left of the line."""
        offset = mesh.corners(shells)
        offset = np.where(mesh.is_triangle(shells)[:, None], offset[:, :3].mean(axis=1), offset.mean(axis=1))
        offset -= mesh.xyz[nodes[line]]
        return dot(offset, heading), dot(offset, leftward)

    ahead, aside = np.stack([place(pair[:, 0]), place(pair[:, 1])], axis=-1)
    left, each = np.argmax(aside, axis=1), np.arange(len(line))
    found = []
    for which, sign in ((left, 1.0), (1 - left, -1.0)):
        inner, inner_ahead, inner_aside = pair[each, which], ahead[each, which], aside[each, which]
        outer, share, shift = inner, np.zeros(len(line)), inner_ahead - ahead.mean(axis=1)
        if sideways:
            away = np.where(pair[:, 0] == pair[:, 1], np.copysign(1.0, inner_aside), sign)
            outer = _next_outward(topology, inner, away[:, None] * leftward)
            outer_ahead, outer_aside = place(outer)
            apart = away * (outer_aside - inner_aside)
            usable = (outer >= 0) & (apart > np.abs(inner_aside) / 2)
            np.divide(-away * inner_aside, apart, out=share, where=usable)
            shift = shift + share * (outer_ahead - inner_ahead)
        distance, weights = lines.distance.copy(), np.zeros(used.shape)
        distance[line, point] += shift
        for (at, factor), (window, _) in zip(readings, windows, strict=True):
            weights[rows, window] += np.reshape(factor, (-1, 1)) * lagrange(distance[rows, window], at)
        weight = weights[line, point][:, None] * np.column_stack([1 - share, share])
        # Rounding leaves a trace of weight on points that have none, where a missing stress would spoil the sum.
        weight[np.abs(weight) < 1e-9] = 0.0
        term, member = np.nonzero(np.column_stack([np.ones(len(line), bool), weight[:, 1] != 0]))
        shells = np.column_stack([inner, outer])[term, member]
        axis, side = in_element_axes(mesh, shells, heading[term], top[term])
        ratio = lines.point_thickness[line, point] / lines.point_thickness[line, 0]
        found.append(
            Stencils(
                start=np.append(0, np.cumsum(np.bincount(line[term], minlength=len(nodes)))),
                element=shells,
                is_line=np.zeros(len(term), bool),
                distance=distance[line, point][term],
                weight=weight[term, member],
                bending_weight=weight[term, member],
                axis=axis,
                side=side,
                thickness_ratio=ratio[term],
            )
        )
    return found, enough


def abutting_thickness(topology: Topology, lines: ReadOutLines, nodes: Ints, angle: Floats) -> Floats:
    """Of the plate that meets each line's plate along the weld line, nearest to this angle; NaN where none does.

    Where the angle leaves a choice or is NaN, the thinnest.
    """
    mesh = topology.mesh
    frames = mesh.frames(lines.shells[:, 0, 0])
    heading = np.einsum("ni,nij->nj", lines.axis[:, 0, 0], frames[:, :2])
    line, shells = topology.shells.each(nodes)
    normals = mesh.frames(shells)[:, 2]
    facing = np.abs(dot(normals, frames[line, 2]))
    meets = (facing < SAME_PLATE) & (np.abs(dot(normals, np.cross(frames[:, 2], heading)[line])) < 0.5)
    line, shells, facing = line[meets], shells[meets], facing[meets]
    off = np.nan_to_num(np.abs(facing - np.abs(np.cos(np.radians(angle[line])))))
    least, thickness = np.full(len(nodes), np.inf), np.full(len(nodes), np.nan)
    np.minimum.at(least, line, off)
    nearest = off <= least[line] + 0.05
    np.fmin.at(thickness, line[nearest], mesh.shells.thickness[shells[nearest]])
    return thickness
