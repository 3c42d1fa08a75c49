"""Read-out lines: the interpolation points ahead of each hot spot, from which the methods make stencils."""

from dataclasses import dataclass, fields

import numpy as np

from fepost.arrays import Bools, Floats, Ints, dot, unit
from fepost.geometry.edges import SAME_PLATE
from fepost.geometry.topology import Topology
from fepost.model.mesh import Mesh
from fepost.readout import walk
from fepost.readout.stencil import Stencils

MAX_POINTS = 512


@dataclass(frozen=True, eq=False)
class ReadOutLines:
    """Arrays over (lines, points), and over the shells left and right of each point where there is a third axis."""

    node: Ints
    direction: Floats
    normal: Floats
    count: Ints
    flags: Ints
    shells: Ints
    """-1 where there is none."""
    distance: Floats
    """Infinite past the last point."""
    point_thickness: Floats
    axis: Floats
    side: Floats
    shell: Ints
    """(lines,): the first on the line, the thinner where left and right differ; or -1."""
    thickness: Floats
    """Of that shell."""

    def take(self, rows: Ints | slice) -> "ReadOutLines":
        return ReadOutLines(*(getattr(self, f.name)[rows] for f in fields(self)))

    @property
    def remarks(self) -> dict[str, Bools]:
        """What a reader of the result should know about how the lines ran."""
        texts = {
            walk.CROSSES: "the read-out line crosses elements, so their centres were used, which lie beside it",
            walk.STRAYS: "the element sides that the read-out follows stray more than 5° from the direction",
            walk.PASSES_JOINT: "another plate crosses the read-out line before its last read-out point",
        }
        return {text: self.flags & flag > 0 for flag, text in texts.items()}

    def window(self, at: Floats, size: int) -> tuple[Ints, Bools]:
        """(lines, size): consecutive points with half on each side of `at`, as far as the line has them.

        Also whether the line has that many points, and reaches `at`.
        """
        last = np.take_along_axis(self.distance, np.maximum(self.count, 1)[:, None] - 1, axis=1)[:, 0]
        before = np.count_nonzero(self.distance < at[:, None], axis=1)
        first = np.clip(before - size // 2, 0, np.maximum(self.count - size, 0))
        return first[:, None] + np.arange(size), (self.count >= size) & (last >= at * (1 - 1e-6))

    def stencils(self, weights: Floats, used: Bools, bending_share: Floats | float = 1.0) -> Stencils:
        """From a weight for each point. The shells of a point share it equally."""
        present = (self.shells >= 0) & used[..., None]
        line, point, _ = np.nonzero(present)
        weight = weights[line, point] / np.count_nonzero(present, axis=2)[line, point]
        return Stencils(
            start=np.append(0, np.cumsum(np.count_nonzero(present, axis=(1, 2)))),
            element=self.shells[present],
            is_line=np.zeros(len(line), bool),
            distance=self.distance[line, point],
            weight=weight,
            bending_weight=weight * np.broadcast_to(bending_share, len(weights))[line],
            axis=self.axis[present],
            side=self.side[present],
            thickness_ratio=self.point_thickness[line, point] / self.point_thickness[line, 0],
        )


def in_element_axes(mesh: Mesh, shells: Ints, direction: Floats, normal: Floats) -> tuple[Floats, Floats]:
    """A stencil's `axis` and `side` for these shells."""
    frames = mesh.frames(shells)
    axis = unit(np.stack([dot(direction, frames[:, 0]), dot(direction, frames[:, 1])], axis=-1))
    return axis, np.sign(dot(normal, frames[:, 2]))


def trace(
    topology: Topology, nodes: Ints, directions: Floats, normals: Floats, offset: Floats | float = 0.0
) -> ReadOutLines:
    """Follow the plate with each normal from each node, far enough to read at `offset` + 3t/2."""
    mesh = topology.mesh
    shape = (*topology.shape, topology.shells.start, topology.shells.elements)
    normals = unit(normals)
    directions = unit(directions - dot(directions, normals)[:, None] * normals)

    origins, plate = nodes.astype(np.int64), np.ascontiguousarray(mesh.shells.thickness, float)
    points = 4
    while True:
        size = (len(nodes), points, 2)
        count, flags = np.zeros((2, len(nodes)), np.int64)
        shells, distance, axis, side = np.full(size, -1, np.int32), np.zeros(size), np.zeros((*size, 2)), np.zeros(size)
        out = count, flags, shells, distance, axis, side
        walk.walk(shape, origins, directions, normals, plate, np.full(len(nodes), offset, float), SAME_PLATE, *out)
        if points >= MAX_POINTS or not (flags & walk.UNFINISHED).any():
            break
        points *= 2
    left, right = shells[:, 0].T
    shell = np.where((right >= 0) & (plate[right] < plate[left]), right, left)
    thickness = np.where(shell >= 0, plate[shell], np.nan)
    present = shells >= 0

    def mean(values: Floats) -> Floats:
        left, right = values[..., 0], values[..., 1]
        return np.where(present[..., 1], (left + right) / 2, np.where(present[..., 0], left, np.inf))

    along = count, flags, shells, mean(distance), mean(plate[shells]), axis, side
    return ReadOutLines(nodes, directions, normals, *along, shell, thickness)
