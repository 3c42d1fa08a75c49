"""The load cards of a deck, gathered by their set numbers, in the basic system."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from functools import cached_property, partial

import numpy as np

from fepost.arrays import Floats, Ints, dot, length, unit
from fepost.errors import InputError
from fepost.model.loading import CaseLoads, UnreadLoad
from fepost.model.mesh import Mesh
from fepost_readers.nastran.assembly import Nodes, by_value
from fepost_readers.nastran.cards import Cards, Deck
from fepost_readers.nastran.grids import read_grids, read_systems
from fepost_readers.nastran.references import Fields, References, listed_ranges, within
from fepost_readers.nastran.systems import from_axes
from fepost_readers.nastran.tokens import INTEGER

_ON_GRIDS: dict[str, Fields] = {
    **dict.fromkeys(("FORCE1", "FORCE2", "MOMENT1", "MOMENT2"), slice(1, 2)),
    **dict.fromkeys(("SPCD", "DAREA"), (1, 4)),
    "SLOAD": (1, 3, 5),
    "ACCEL1": slice(8, None),
}
_ON_ELEMENTS = ("PLOAD1", "PLOADB3", "PLOADE1", "PLOADX1")
_OTHER_LOADS = ("PLOAD", "FORCE", "MOMENT", "MOMAX", "RFORCE", "ACCEL", "GRAV", "PRESAX", "LOADCY", "LOADADD", "BOLT")
"""How the names of all other load cards begin."""


def combined(parts: Iterable[tuple[float, CaseLoads]]) -> CaseLoads:
    """The sum of loads, each times its factor."""
    parts = [(1.0, CaseLoads()), *((factor, loads) for factor, loads in parts if factor)]
    return CaseLoads(
        np.concatenate([loads.shells for _, loads in parts]),
        np.concatenate([factor * loads.pressures for factor, loads in parts]),
        np.concatenate([loads.nodes for _, loads in parts]),
        np.concatenate([factor * loads.forces for factor, loads in parts]),
        np.sum([factor * loads.acceleration for factor, loads in parts], axis=0),
        tuple(dict.fromkeys(unread for _, loads in parts for unread in loads.unread)),
    )


def not_read(name: str, nodes: Ints | None = None) -> CaseLoads:
    return CaseLoads(unread=(UnreadLoad(name, nodes),))


def _is_load(name: str) -> bool:
    return name == "LOAD" or name in _ON_GRIDS or name.startswith(_OTHER_LOADS)


def _by_set(cards: Cards) -> Iterator[tuple[int, Cards]]:
    kinds, values = cards.column(0)
    for number, rows in by_value(np.where(kinds == INTEGER, np.clip(values, 0, 1e15), 0).astype(np.int64), 0):
        yield number, cards[rows]


class LoadSets:
    """Reads each set when it is first asked for."""

    def __init__(self, deck: Deck, mesh: Mesh) -> None:
        self._deck, self._mesh, self._references = deck, mesh, References(deck, mesh)
        self._cards: dict[int, list[Cards]] = defaultdict(list)
        self._known: dict[int, CaseLoads] = {}
        for name in deck.counts:
            if _is_load(name) and name.isalnum():
                for number, cards in _by_set(deck.without_check(name)):
                    self._cards[number].append(cards)
        unplaced = [cards.name for cards in self._cards.pop(0, [])] + list(filter(_is_load, deck.out_of_columns()))
        self.unplaced = combined((1.0, not_read(f"{name} whose set is not known")) for name in unplaced)
        """The load cards that may belong to any set."""

    def get(self, number: int, chain: tuple[int, ...] = ()) -> CaseLoads:
        """All the loads of the set that LOAD = number selects."""
        if number in chain or len(chain) > 50:
            return not_read(f"LOAD {number}, which includes itself")
        if number not in self._cards:
            return not_read(f"load set {number}, which has no card that fepost knows")
        if number not in self._known:
            self._known[number] = combined((1.0, self._read(cards, (*chain, number))) for cards in self._cards[number])
        return self._known[number]

    def temperatures(self, number: int | None) -> CaseLoads:
        """A set of TEMP cards alone acts on their grids. With a default or a card for elements it may act anywhere."""
        cards = self._of_set("TEMP", number)
        others = (name for name in self._deck.counts if name.startswith("TEMP") and name != "TEMP")
        if not len(cards) or any(name == "TEMPD" or len(self._of_set(name, number)) for name in others):
            return not_read("TEMP")
        return not_read("TEMP", self._references.grids(cards, (1, 3, 5)))

    def deformations(self, number: int | None) -> CaseLoads:
        cards = self._of_set("DEFORM", number)
        return not_read("DEFORM", self._references.elements(cards, (1, 3, 5)) if len(cards) else None)

    def _of_set(self, name: str, number: int | None) -> Cards:
        cards = self._deck.without_check(name)
        return cards[cards.column(0)[1] == (number or np.nan)]

    def _read(self, cards: Cards, chain: tuple[int, ...]) -> CaseLoads:
        readers: dict[str, Callable[[Cards], CaseLoads]] = {
            "LOAD": partial(self._combination, chain=chain),
            "FORCE": self._on_nodes,
            "MOMENT": self._on_nodes,
            "GRAV": self._gravity,
            "PLOAD": self._pload,
            "PLOAD2": self._pload2,
            "PLOAD4": self._pload4,
        }
        if cards.name in readers:
            try:
                return readers[cards.name](cards)
            except InputError as fault:
                return not_read(f"{cards.name} ({fault.place}: {fault.cause.splitlines()[0].rstrip(':.')})")
        if cards.name in _ON_GRIDS:
            return not_read(cards.name, self._references.grids(cards, _ON_GRIDS[cards.name]))
        if cards.name in _ON_ELEMENTS:
            return not_read(cards.name, self._references.elements(cards, slice(1, 2)))
        return not_read(cards.name)

    def _combination(self, cards: Cards, chain: tuple[int, ...]) -> CaseLoads:
        parts = []
        for field in range(2, int(cards.count.max()), 2):
            factors, numbers = cards.reals(1, None) * cards.reals(field), cards.integers(field + 1, 0)
            parts += [(float(factors[row]), self.get(int(numbers[row]), chain)) for row in np.flatnonzero(numbers)]
        return combined(parts)

    @cached_property
    def _nodes(self) -> Nodes:
        return Nodes(read_grids(self._deck), read_systems(self._deck))

    def _in_basic(self, cards: Cards, system_field: int, vectors: Floats, at: Floats) -> Floats:
        """Vectors in each card's system, whose axes are taken at the given points. NaN where it has none there."""
        vectors = vectors.copy()
        for number, rows in by_value(cards.integers(system_field, 0)):
            system = self._nodes.systems.get(number, partial(cards.place, rows[0]))
            vectors[rows] = from_axes(vectors[rows], system.axes_at(at[rows]))
        return vectors

    def _grids(self, cards: Cards, ids: Ints) -> Ints:
        nodes = self._mesh.nodes.locate(ids)
        if (nodes < 0).any():
            row = int(np.argwhere(nodes < 0)[0][0])
            raise InputError(cards.place(row), f"GRID {ids[nodes < 0][0]} is not defined.", "Add the GRID.")
        return nodes

    def _on_nodes(self, cards: Cards) -> CaseLoads:
        nodes = self._grids(cards, cards.integers(1))
        vectors = self._in_basic(cards, 2, cards.reals(3)[:, None] * cards.real_columns(4, 3), self._mesh.xyz[nodes])
        known = np.isfinite(vectors).all(axis=1)
        forces = np.pad(vectors[known], ((0, 0), (0, 3) if cards.name == "FORCE" else (3, 0)))
        unread = {
            "on the axis of its system": nodes[~known],
            "on a mid-side node": self._references.corners_beside(nodes),
        }
        notes = tuple(UnreadLoad(f"{cards.name} {where}", some) for where, some in unread.items() if len(some))
        return CaseLoads(nodes=nodes[known], forces=forces, unread=notes)

    def _gravity(self, cards: Cards) -> CaseLoads:
        """Only a rectangular system has the same axes everywhere."""
        nowhere = np.full((len(cards), 3), np.nan)
        total = self._in_basic(cards, 1, cards.reals(2)[:, None] * cards.real_columns(3, 3), nowhere).sum(axis=0)
        if np.isnan(total).any():
            return not_read("GRAV in a system that is not rectangular")
        return CaseLoads(acceleration=total)

    def _on_shells(self, name: str, rows: Ints, first: Ints, last: Ints) -> tuple[Ints, Ints, CaseLoads]:
        """The card's row and the shell, for each shell in the ranges; and the load on other elements, as not read."""
        ranges, shells = within(self._mesh.shells.numbers, first, last)
        partly = np.bincount(ranges, minlength=len(first)) <= last - first
        others = self._references.skipped_nodes(first[partly], last[partly])
        rest = not_read(f"{name} on an element that is not read", others) if len(others) else CaseLoads()
        return rows[ranges], shells, rest

    def _pload2(self, cards: Cards) -> CaseLoads:
        rows, shells, rest = self._on_shells("PLOAD2", *listed_ranges(cards, slice(2, None)))
        return CaseLoads(shells, np.repeat(cards.reals(1)[rows, None], 4, axis=1), unread=rest.unread)

    def _pload4(self, cards: Cards) -> CaseLoads:
        """A load with a direction of its own is a pressure only where that direction is the shell's normal."""
        mesh, first = self._mesh, cards.integers(1)
        last = np.where(cards.holds(6, "THRU"), cards.integers(7, 0), first)
        rows, shells, rest = self._on_shells("PLOAD4", np.arange(len(cards)), first, last)
        pressures = cards.real_columns(2, 4, np.nan)
        pressures[:, 0] = np.nan_to_num(pressures[:, 0])
        pressures = np.where(np.isnan(pressures), pressures[:, :1], pressures)[rows]
        triangles = mesh.is_triangle(shells)
        pressures[triangles, 3] = pressures[triangles, 2]
        known = ~cards.holds(12, "LINE")[rows]
        directions = cards.real_columns(9, 3)[rows]
        if len(aimed := np.flatnonzero(directions.any(axis=1))):
            way = unit(self._in_basic(cards[rows[aimed]], 8, directions[aimed], mesh.centres[shells[aimed]]))
            cosine = dot(way, mesh.frames(shells[aimed])[:, 2])
            pressures[aimed] *= cosine[:, None]
            known[aimed] &= np.abs(cosine) > 1 - 1e-6
        if not known.all():
            name = "PLOAD4 on an edge, or not along the normal"
            rest = combined([(1, rest), (1, not_read(name, np.unique(mesh.shells.nodes[shells[~known]])))])
        return CaseLoads(shells[known], pressures[known], unread=rest.unread)

    @cached_property
    def _shell_by_corners(self) -> tuple[np.ndarray, Ints]:
        keys = _corner_keys(self._mesh.shells.nodes)
        order = np.argsort(keys)
        return keys[order], order

    def _pload(self, cards: Cards) -> CaseLoads:
        """A pressure on a shell where the grids are its corners, and otherwise forces on the grids."""
        mesh, ids, pressure = self._mesh, cards.integer_columns(2, 4, 0), cards.reals(1)
        ids[:, 3] = np.where(ids[:, 3] == 0, ids[:, 2], ids[:, 3])
        nodes = self._grids(cards, ids)
        at = mesh.xyz[nodes]
        (keys, order), wanted = self._shell_by_corners, _corner_keys(nodes)
        places = np.searchsorted(keys, wanted)
        found = places < len(keys)
        found[found] = keys[places[found]] == wanted[found]
        shells = order[places[found]]
        area = np.cross(at[:, 2] - at[:, 0], at[:, 3] - at[:, 1]) / 2
        along_normal = pressure[found] * dot(area[found], mesh.frames(shells)[:, 2]) / length(area[found])
        # Each of the four triangles on a quadrilateral's corners takes half the pressure, a third at each of its grids.
        triangles = np.cross(np.roll(at, -1, axis=1) - at, np.roll(at, 1, axis=1) - at)[~found] / 2
        forces = (triangles.sum(axis=1, keepdims=True) - np.roll(triangles, 2, axis=1)) / 6
        forces = np.pad((forces * pressure[~found, None, None]).reshape(-1, 3), ((0, 0), (0, 3)))
        return CaseLoads(shells, np.repeat(along_normal[:, None], 4, axis=1), nodes[~found].ravel(), forces)


def _corner_keys(corners: Ints) -> np.ndarray:
    """One value for each row of four nodes, whatever their order. A triangle repeats its third."""
    corners = corners.astype(np.int64)
    corners[corners[:, 3] == corners[:, 2], 3] = -1
    return np.sort(corners, axis=1).view("V32").ravel()
