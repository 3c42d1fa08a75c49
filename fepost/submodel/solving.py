"""Many submodels of one parent: those of one shape together, on all cores, and from disk if they were solved before."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np
from threadpoolctl import threadpool_limits

from fepost.arrays import Floats
from fepost.geometry.topology import Topology
from fepost.model.model import SolvedModel
from fepost.model.results import LoadCase
from fepost.submodel import parent_check
from fepost.submodel.inputs import ParentResults
from fepost.submodel.parts import Cutter, Part
from fepost.submodel.pieces import Piece, Site, solve_piece
from fepost.submodel.records import SubmodelError
from fepost.submodel.sharing import Shape, carried_over, property_keys, shape_of
from fepost.submodel.solution import Solution
from fepost.submodel.submodel import FINE_ROWS, KeptResults, Submodel
from fepost.work import chunks, progress, spread

MAX_COLUMNS = 4096
"""Details times load cases in one piece of work."""
MAX_PENDING = 64
"""Pieces that an executor holds at one time. Each may have some megabytes."""


@dataclass(frozen=True, eq=False)
class Member:
    """One site's share of a submodel."""

    site: int
    """Its position in the request."""
    part: Part
    mirror: Floats
    """(3,): the signs that turn a vector at the site into the same vector in the submodel."""
    refusals: dict[int, str]
    """The load cases whose stresses must not be used, with the reason."""


@dataclass(frozen=True, eq=False)
class Solved:
    """A submodel, with the details that share it."""

    node: int
    """The parent's, round which it was meshed."""
    members: list[Member]
    solution: Solution
    reused: bool
    """Whether it was read from disk."""
    kept: bool
    """Whether it is on disk now."""

    def model(self, member: int, cases: Sequence[LoadCase]) -> SolvedModel:
        """What was kept of the submodel, at one member's own place and with its stresses in the parent's `cases`."""
        part, mirror = self.members[member].part, self.members[member].mirror
        # A mirror image's shells face the other way.
        stress = self.solution.stress[member] * np.array([[1], [mirror.prod()]], np.float32)
        return KeptResults(cases, self.solution.shells, stress).on(self.solution.zone(part.mesh.xyz[part.spot], mirror))


@dataclass(frozen=True, eq=False)
class Refused:
    sites: list[int]
    reason: str


class Submodels:
    """The submodels of one parent. `folder` keeps them for later runs."""

    def __init__(self, topology: Topology, model: SolvedModel, folder: Path | None = None) -> None:
        self._topology, self._model = topology, model
        self._folder = folder and folder.absolute()  # a worker may run in another folder
        self._cutter = Cutter(topology)
        self._parent: ParentResults | None = None

    def _results(self, parts: Sequence[Part]) -> ParentResults:
        """Those of the last request serve again, as when some of its submodels are wanted in full."""
        if not (self._parent and self._parent.covers(parts)):
            self._parent = ParentResults(self._topology, self._model, self._cutter, parts)
        return self._parent

    def whole(self, site: Site, cases: Sequence[int]) -> tuple[Submodel, Floats]:
        """One submodel with all its elements, and its `parent_check.differences` in all the parent's load cases.

        Raises `SubmodelError` if it cannot be made, or gives no verdict in one of these `cases`.
        """
        part = self._cutter.part(site.node)
        parent = self._results([part])
        inputs = parent.inputs([parent.rows(part)])
        differences = parent_check.differences(part, inputs)
        refusals = parent_check.failures(differences) | parent.refusals(part, site.size, FINE_ROWS * site.size)
        if reason := self.refusal(refusals, cases):
            raise SubmodelError(reason)
        return Submodel(part, inputs, site.size, site.insert, site.all_rows), differences

    def refusal(self, refusals: dict[int, str], cases: Sequence[int]) -> str:
        """Why a submodel gives no verdict with these load cases; or nothing."""
        failed = next((case for case in cases if case in refusals), None)
        return "" if failed is None else f"in load case {self._model.cases[failed].id}, {refusals[failed]}"

    def solve(self, sites: Sequence[Site], cases: Sequence[int]) -> Iterator[Solved | Refused]:
        """Each site comes once, in no fixed order. All the parent's load cases are solved, so that a later run may use
        others; a site is refused unsolved if one of these `cases` cannot give a verdict."""
        parts: dict[int, tuple[Part, Shape]] = {}
        yield from self._cut(sites, parts)
        if not parts:
            return
        parent = self._results([part for part, _ in parts.values()])
        alike: dict[Any, list[tuple[int, dict[int, str]]]] = defaultdict(list)
        for index, site in enumerate(sites):
            if site.node in parts:
                part, shape = parts[site.node]
                refusals = parent.refusals(part, site.size, FINE_ROWS * site.size)
                if reason := self.refusal(refusals, cases):
                    yield Refused([index], reason)
                else:
                    alike[index if site.rays is None else _sharing_key(site, shape)].append((index, refusals))
        size = max(MAX_COLUMNS // max(len(self._model.cases), 1), 1)
        groups = [group[span] for group in alike.values() for span in chunks(len(group), size)]

        def meshed_at(number: int) -> int:
            site = sites[groups[number][0][0]]
            return site.node if site.twin is None else site.twin

        def members(number: int) -> list[Member]:
            mirror = parts[meshed_at(number)][1].mirror
            found = [(index, *parts[sites[index].node], refusals) for index, refusals in groups[number]]
            return [Member(index, part, shape.mirror * mirror, refusals) for index, part, shape, refusals in found]

        def piece(number: int) -> Piece:
            sharing, meshed = members(number), parts[meshed_at(number)]
            site = sites[sharing[0].site]
            rows = [carried_over(parent.rows(m.part), parts[sites[m.site].node], meshed) for m in sharing]
            if site.insert:
                site = replace(site, insert=replace(site.insert, normal=site.insert.normal * sharing[0].mirror))
            if site.rays is not None:
                rays = np.concatenate([np.asarray(sites[m.site].rays) * m.mirror for m in sharing])
                site = replace(site, rays=np.unique(np.round(rays, 3) + 0.0, axis=0))
            return Piece(meshed[0], site, parent.inputs(rows), len(sharing), self._folder)

        pieces: Any = _MadeOnDemand(piece, range(len(groups)))
        # Each thread has a piece of its own. Further threads inside a matrix product would only wait for a core.
        with threadpool_limits(1, "blas"):
            for number, found in enumerate(spread("Solving submodels", solve_piece, pieces, MAX_PENDING)):
                if isinstance(found, str):
                    yield Refused([index for index, _ in groups[number]], found)
                    continue
                failures = zip(members(number), map(parent_check.failures, found[0].differences), strict=True)
                checked = [replace(member, refusals=more | member.refusals) for member, more in failures]
                yield Solved(meshed_at(number), checked, *found)

    def _cut(self, sites: Sequence[Site], parts: dict[int, tuple[Part, Shape]]) -> Iterator[Refused]:
        at_node, properties, show = defaultdict(list), property_keys(self._topology.mesh), progress.get()
        for index, site in enumerate(sites):
            at_node[site.node].append(index)
            at_node.setdefault(site.node if site.twin is None else site.twin, [])
        for done, (node, indices) in enumerate(at_node.items(), 1):
            try:
                part = self._cutter.part(node)
                parts[node] = part, shape_of(part, properties)
            except SubmodelError as error:
                yield Refused(indices, str(error))
            if show and len(at_node) > 1:
                show("Cutting submodels", done, len(at_node))


@dataclass(frozen=True)
class _MadeOnDemand:
    """A list of pieces that holds none of them, since together they would fill the memory."""

    make: Callable[[int], Piece]
    numbers: range

    def __len__(self) -> int:
        return len(self.numbers)

    def __getitem__(self, index: int | slice) -> Any:
        return [*map(self.make, self.numbers[index])] if isinstance(index, slice) else self.make(self.numbers[index])


def _sharing_key(site: Site, shape: Shape) -> tuple[Any, ...]:
    insert = site.insert
    if insert is None:
        return shape.key, site.size, site.reach
    plane = np.round(np.outer(insert.normal * shape.mirror, insert.normal * shape.mirror), 2) + 0.0
    return shape.key, site.size, site.reach, insert.thickness, insert.reach, plane.tobytes()
