"""Where the stiffeners that run along the ship cross a frame or a bulkhead, and their spans between."""

from dataclasses import dataclass

import numpy as np

from fepost.arrays import Bools, Floats, Ints, dot, length, unit
from fepost.geometry.bulkheads import TRANSVERSE
from fepost.geometry.near import components
from fepost.geometry.stiffeners import Segments, find_segments, line_depths
from fepost.geometry.topology import Topology

FRAME_REACH, USUAL_SPACING = 2.0, 1000.0
"""A transverse plate ends a span if it reaches over so many spacings, of at most so many mm. Others are brackets."""
FRAME_DEPTH = 2.0
"""A transverse beam ends a span if it is so many times as deep as the stiffener."""
TAPER = 0.1
"""A web of shells whose height varies by more than this share in a span is a bracket's or a girder's."""


@dataclass(frozen=True, eq=False)
class Spans:
    """Runs of segments, each from a support or an end of the stiffener to the next. Lengths are in mm."""

    first: Ints
    last: Ints
    """A span's segments are those from `first` to `last`, aft to fore."""
    length: Floats
    spacing: Floats
    is_whole: Bools
    """Whether it has a support at both ends."""

    @property
    def count(self) -> Ints:
        return self.last - self.first + 1


@dataclass(frozen=True, eq=False)
class Crossings:
    segments: Segments
    lengths: Floats
    """Of the segments."""
    spans: Spans
    node: Ints
    span: Ints
    """(crossings, 2): the span aft and the one ahead; -1 where the stiffener ends."""

    def __len__(self) -> int:
        return len(self.node)

    @property
    def segment(self) -> Ints:
        """(crossings, 2): the segment of each of those spans that lies at the crossing; or -1."""
        ends = np.stack([self.spans.last[self.span[:, 0]], self.spans.first[self.span[:, 1]]], axis=1)
        return np.where(self.span >= 0, ends, -1)

    @property
    def has_span(self) -> Bools:
        """(crossings, 2): whether the stiffener goes on to another support, aft and ahead."""
        return (self.span >= 0) & self.spans.is_whole[self.span]


def _plate_reach(topology: Topology, axes: Floats) -> Floats:
    """For each shell that may be transverse: the diagonal of its plate, seen along the ship."""
    plates, shells = topology.edges.regions(), np.flatnonzero(np.abs(topology.normals @ axes[0]) > 0.1)
    corners = (topology.mesh.xyz @ axes[1:].T)[topology.shape[1][shells]]
    low, high = np.full((2, int(plates.max(initial=0)) + 1, 2), np.array([np.inf, -np.inf])[:, None, None])
    np.minimum.at(low, plates[shells], corners.min(axis=1))
    np.maximum.at(high, plates[shells], corners.max(axis=1))
    return length(np.maximum(high - low, 0))[plates]


def _supported(topology: Topology, axes: Floats, segments: Segments) -> Bools:
    """For each node: whether a frame or a bulkhead holds a stiffener there."""
    mesh, ends = topology.mesh, segments.nodes.ravel()
    tangents = unit(mesh.xyz[segments.nodes[:, 1]] - mesh.xyz[segments.nodes[:, 0]])
    found = np.zeros(len(mesh.nodes), bool)
    end, shells = topology.shells.each(ends)
    is_across = np.abs(dot(topology.normals[shells], tangents[end // 2])) > TRANSVERSE
    end, shells = end[is_across], shells[is_across]
    reach = FRAME_REACH * np.minimum(segments.spacing[end // 2], USUAL_SPACING)
    found[ends[end[_plate_reach(topology, axes)[shells] > reach]]] = True

    depths = np.append(line_depths(mesh, np.arange(len(mesh.lines))), 0.0)
    depth = np.where(segments.line >= 0, depths[segments.line], segments.offset)
    end, lines = topology.lines.each(ends)
    is_deep = (depths[lines] >= FRAME_DEPTH * depth[end // 2]) & (depth[end // 2] > 0)
    end, lines = end[is_deep], lines[is_deep]
    way = mesh.line_frames(lines)[:, 0]
    in_plating = np.abs(dot(way, segments.outward[end // 2])) < 0.5
    found[ends[end[in_plating & (np.abs(dot(way, tangents[end // 2])) < 0.5)]]] = True
    return found


def _places(segments: Segments, axes: Floats) -> Ints:
    """(n, 2): a number for each end, which the segments that follow each other share.

    A node may have more than one stiffener, as on the two sides of a plate.
    """
    leaning, places = segments.outward @ (axes[2] + 0.31 * axes[1]), []
    for nodes in segments.nodes.T:
        order, rank = np.lexsort((leaning, nodes)), np.empty(len(nodes), np.int64)
        rank[order] = np.arange(len(nodes)) - np.searchsorted(nodes[order], nodes[order])
        places.append(rank + 64 * nodes.astype(np.int64))
    return np.unique(np.stack(places, axis=1), return_inverse=True)[1].reshape(-1, 2)


def _crossings(topology: Topology, axes: Floats, segments: Segments, is_supported: Bools) -> Crossings:
    xyz, places = topology.mesh.xyz, _places(segments, axes)
    meeting = np.full((2, int(places.max(initial=-1)) + 1), -1)
    meeting[0, places[:, 1]] = meeting[1, places[:, 0]] = np.arange(len(segments))
    node = np.zeros(meeting.shape[1], np.int64)
    node[places] = segments.nodes
    span = components(len(segments), meeting.T[(meeting >= 0).all(axis=0) & ~is_supported[node]])

    order = np.lexsort((xyz[segments.nodes[:, 0]] @ axes[0], span))
    segments, counts = segments[order], np.bincount(span)
    lengths, first = length(xyz[segments.nodes[:, 1]] - xyz[segments.nodes[:, 0]]), np.cumsum(counts) - counts
    last, total = first + counts - 1, np.add.reduceat(lengths, first)
    is_whole = is_supported[segments.nodes[first, 0]] & is_supported[segments.nodes[last, 1]]
    spans = Spans(first, last, total, np.bincount(span[order], lengths * segments.spacing) / total, is_whole)

    at = np.flatnonzero(is_supported[node])
    at = at[np.lexsort(np.round((xyz[node[at]] - xyz[node[at[:1]]]) @ axes[::-1].T, 1).T)] if len(at) else at
    return Crossings(segments, lengths, spans, node[at], np.where(meeting[:, at] >= 0, span[meeting[:, at]], -1).T)


def find_crossings(topology: Topology, axes: Floats) -> Crossings:
    """`axes` are forward, to port and up, as rows. The crossings are sorted by x, then y, then z."""
    segments = find_segments(topology, axes)
    is_supported = _supported(topology, axes, segments)
    found = _crossings(topology, axes, segments, is_supported)
    segments, spans = found.segments, found.spans
    if (segments.line >= 0).all():
        return found
    low, high = (extreme.reduceat(segments.offset, spans.first) for extreme in (np.minimum, np.maximum))
    is_stiffener = np.repeat(spans.is_whole & (high - low <= TAPER * high), spans.count)
    return _crossings(topology, axes, segments[(segments.line >= 0) | is_stiffener], is_supported)
