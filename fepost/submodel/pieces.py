"""One piece of work: a submodel is meshed and solved for all the details that share it, or is read from disk."""

from dataclasses import dataclass
from functools import cache
from pathlib import Path

import numpy as np

from fepost.arrays import Floats, Ints, dot, length, unit
from fepost.geometry.panel_finding import LEAST_SECTION, line_areas
from fepost.geometry.topology import Topology
from fepost.model.mesh import Mesh
from fepost.readout.lines import trace
from fepost.submodel import parent_check
from fepost.submodel.inputs import Inputs
from fepost.submodel.parts import Part, submesh
from fepost.submodel.records import Insert, Refined, SubmodelError
from fepost.submodel.sharing import digest, property_keys
from fepost.submodel.solution import Solution, load, save
from fepost.submodel.submodel import FINE_ROWS, Submodel
from fepost.version import __version__

BEAM_END_ROWS = 4
MAX_UNBALANCED = 0.35
"""The share of a line element's section that may stop at a node, or turn as it does by 20°."""
BEYOND = 4.5
"""In elements: the mesh that is kept beyond a read-out's last point. That is two to interpolate over, and a margin."""


@dataclass(frozen=True, eq=False)
class Site:
    """A request for a submodel."""

    node: int
    """The parent's."""
    size: float
    """In mm: of the elements at the spot."""
    insert: Insert | None = None
    rays: Floats | None = None
    """(n, 2, 3): the direction and the plate's normal of each read-out line. Stresses are kept along these only, and
    sites of one shape then share a submodel. With None they are kept in the fine zone, with the whole mesh."""
    reach: float = 2.4
    """In elements: the farthest point at which a stress is read."""
    twin: int | None = None
    """A node whose cut has the same shape. Its mesh is used, as it was when the two shared a submodel."""
    all_rows: bool = True
    """As in `meshing.refine`."""


@dataclass(frozen=True, eq=False)
class Piece:
    """All that another process needs."""

    part: Part
    site: Site
    inputs: Inputs
    """The members' cases, one member after the other."""
    members: int
    folder: Path | None


def solve_piece(piece: Piece) -> tuple[Solution, bool, bool] | str:
    """The solution, whether it was reused, and whether it is kept; or the reason why there is none."""
    path = piece.folder and piece.folder / f"{_file_key(piece)}.npz"
    if path and (solution := load(path)):
        return solution, True, True
    try:
        with np.errstate(all="ignore"):
            solution = _solution(piece)
    except SubmodelError as error:
        return str(error)
    except Exception as error:  # one bad detail costs only itself
        return f"the submodel could not be meshed or solved ({type(error).__name__}). Please report this model"
    return solution, False, path is not None and save(solution, path)


def _solution(piece: Piece) -> Solution:
    site = piece.site
    submodel = Submodel(piece.part, piece.inputs, site.size, site.insert, site.all_rows)
    mesh, spot = submodel.mesh, submodel.refined.spot
    _refuse_beam_ends(submodel.refined)
    rows = max(FINE_ROWS, site.reach + BEYOND)
    in_zone = np.arange(len(mesh.shells)) if site.rays is None else _rings(mesh.shells.nodes, spot, int(rows))
    reached = np.zeros(len(mesh.nodes), bool)
    reached[mesh.shells.nodes[in_zone]] = True
    zone, nodes = submesh(mesh, in_zone, np.flatnonzero(reached[mesh.lines.nodes].all(axis=1)))
    if site.rays is None:
        shells: Ints = np.flatnonzero(length(zone.centres - mesh.xyz[spot]) <= rows * site.size)
    else:
        shells = _read_along(zone, int(np.searchsorted(nodes, spot)), site.rays, site.reach * site.size)
    parents = submodel.refined.parent_shell[in_zone]
    stress, differences = submodel.stress(in_zone[shells]), parent_check.differences(piece.part, piece.inputs)
    return Solution(
        (zone.xyz - mesh.xyz[spot]).astype(np.float32),
        zone.shells.nodes.astype(np.int32),
        zone.shells.thickness,
        zone.shells.numbers.ids,
        np.where(parents < 0, -1, np.searchsorted(piece.part.cut.shells, parents)).astype(np.int32),
        zone.lines.nodes.astype(np.int32),
        zone.lines.numbers.ids,
        shells,
        stress.reshape(piece.members, -1, len(shells), 2, 3).astype(np.float32, order="C"),
        differences.reshape(piece.members, -1, 2),
        np.array([len(mesh.nodes), len(mesh.shells), len(mesh.lines)]),
        np.array(submodel.refined.remarks, str),
    )


def _read_along(zone: Mesh, spot: int, rays: Floats, reach: float) -> Ints:
    """The shells that any rule may read within `reach` mm on these lines. Each costs six solutions with many cases.

    They lie left and right of a line. At t/2, which is a third of the reach, the CSR reads their neighbours too.
    """
    topology, starts = Topology(zone), np.full(len(rays), spot)
    thickness = trace(topology, starts, rays[:, 0], rays[:, 1]).thickness
    lines = trace(topology, starts, rays[:, 0], rays[:, 1], np.fmax(reach - 1.5 * thickness, 0))
    last = np.maximum(np.count_nonzero(lines.distance < reach / 3, axis=1), 1)
    line, point, side = np.nonzero(
        (np.arange(lines.distance.shape[1]) <= last[:, None])[..., None] & (lines.shells >= 0)
    )
    beside = topology.edges.across[lines.shells[line, point, side]]
    ahead = dot(zone.centres[beside] - zone.xyz[spot], lines.direction[line, None]) > 0
    return np.setdiff1d(np.append(lines.shells, beside[ahead]), -1)


def _refuse_beam_ends(refined: Refined) -> None:
    """A line element that ends on plating loads one node, whose stress grows without limit as the mesh is refined."""
    mesh = refined.mesh
    ends, area = mesh.lines.nodes, np.nan_to_num(line_areas(mesh))
    pulls = area[:, None] * unit(mesh.xyz[ends[:, 1]] - mesh.xyz[ends[:, 0]])
    unbalanced, largest = np.zeros((len(mesh.nodes), 3)), np.zeros(len(mesh.nodes))
    for end, sign in enumerate((1, -1)):
        np.add.at(unbalanced, ends[:, end], sign * pulls)
        np.maximum.at(largest, ends[:, end], area)
    largest[refined.links[:, 1]] = 0  # it goes on as shells
    near = (length(mesh.xyz - mesh.xyz[refined.spot]) <= BEAM_END_ROWS * refined.size) & (largest >= LEAST_SECTION)
    if (length(unbalanced[near]) > MAX_UNBALANCED * largest[near]).any():
        raise SubmodelError(
            "a beam or rod that cannot be made of shells ends or turns at the detail, which would give a false peak. "
            "Model it with shells there"
        )


def _rings(corners: Ints, node: int, rings: int) -> Ints:
    """The shells within so many elements of a node."""
    reached = np.zeros(corners.max() + 1, bool)
    reached[node] = True
    for _ in range(rings - 1):
        reached[corners[reached[corners].any(axis=1)]] = True
    return np.flatnonzero(reached[corners].any(axis=1))


def _file_key(piece: Piece) -> str:
    """All that the solution depends on."""
    part, site, inputs = piece.part, piece.site, piece.inputs
    mesh, cut, keys = part.mesh, part.cut, property_keys(part.mesh)
    shells, lines, insert = mesh.shells, mesh.lines, site.insert
    return digest(
        np.frombuffer(_program(), np.uint8),
        *(mesh.xyz, shells.nodes, shells.thickness, keys[shells.property]),
        *(lines.nodes, lines.orientation, lines.offsets, keys[lines.property]),
        *(cut.shells, cut.lines, cut.driven, part.supports),
        np.array([part.spot, site.size, site.reach, site.all_rows, piece.members]),
        np.array([insert.thickness, insert.reach, *insert.normal] if insert else []),
        np.zeros(0) if site.rays is None else site.rays,
        *(inputs.present, inputs.values, inputs.membrane),
    ).hex()[:32]


@cache
def _program() -> bytes:
    """A change to the mesher or the solver makes the kept submodels stale, even within one version."""
    sources = sorted(Path(__file__).parent.rglob("*.py"))
    return __version__.encode() + digest(*(np.frombuffer(path.read_bytes(), np.uint8) for path in sources))
