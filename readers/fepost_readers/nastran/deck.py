"""The grids, systems and elements of a deck."""

import re
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np

from fepost.arrays import Floats, Ints
from fepost.errors import InputError
from fepost.model.mesh import Mesh
from fepost_readers.nastran import properties
from fepost_readers.nastran.assembly import assemble
from fepost_readers.nastran.bulk import CONNECTORS, OTHER_STRUCTURE, SHELLS, Bulk, Grids, LineBlock, ShellBlock, conrods
from fepost_readers.nastran.cards import Cards, Deck
from fepost_readers.nastran.names import Names
from fepost_readers.nastran.source import read_source
from fepost_readers.nastran.systems import Definition
from fepost_readers.nastran.tokens import BLANK, INTEGER

_THICKNESS_FIELDS = {"CQUAD8": (10, 16), "CTRIA6": (10, 13)}
"""Where T1 and TFLAG are; other shells have them at 10 and 9."""
_ANGLE_FIELDS = {"CQUAD4": 6, "CQUADR": 6, "CQUAD8": 14, "CTRIA3": 5, "CTRIAR": 5, "CTRIA6": 8}
_OMID = re.compile(rb"^[ \t]*PARAM[ \t,]+OMID[ \t,]+YES", re.IGNORECASE | re.MULTILINE)


def read_deck(path: Path) -> Mesh:
    """The mesh of a deck, in its own units."""
    deck = Deck(read_source(path))
    if "GRID" not in deck.counts:
        deck["GRID"]  # refuses GRID cards whose fields are parted by spaces
        raise InputError(path, "the deck has no GRID cards.", "Name the deck that holds or includes the whole mesh.")
    lines = [_beams(deck, kind, defaults) for kind, defaults in (("CBAR", "BAROR"), ("CBEAM", "BEAMOR"))]
    rods, own = deck["CROD"], deck["CONROD"]
    lines.append(LineBlock("CROD", rods.integers(0), _property(rods, 0), _integers(rods, 2, 2), rods.place))
    block, own_properties = conrods(own.integers(0), _integers(own, 1, 2), own.integers(3), own.reals(4), own.place)
    cards = properties.read_properties(deck)
    names = Names(deck, cards)
    materials = properties.read_materials(deck)
    bulk = Bulk(
        _grids(deck),
        _systems(deck),
        [_shells(one, _prints_material_axes(deck)) for kind in SHELLS if len(one := deck[kind])],
        [one for one in (*lines, block) if len(one.ids)],
        cards | own_properties,
        {number: replace(one, name=names.materials.get(number, "")) for number, one in materials.items()},
        {name: count for name, count in deck.counts.items() if name in OTHER_STRUCTURE or name in CONNECTORS},
        names.properties,
        names.sets,
        deck.source.warnings,
    )
    return assemble(bulk)


def _integers(cards: Cards, first: int, count: int, default: int | None = None) -> Ints:
    return np.column_stack([cards.integers(first + step, default) for step in range(count)])


def _reals(cards: Cards, first: int, count: int, default: float = 0.0) -> Floats:
    return np.column_stack([cards.reals(first + step, default) for step in range(count)])


def _property(cards: Cards, default: int) -> Ints:
    """An element that names no property has the default one, or else that of its own number."""
    given = cards.integers(1, default)
    return given if given.all() else np.where(given == 0, cards.integers(0), given)


def _grids(deck: Deck) -> Grids:
    cards, defaults = deck["GRID"], deck["GRDSET"]
    system, output = (cards.integers(field, int(defaults.integers(field, 0).max(initial=0))) for field in (1, 5))
    return Grids(cards.integers(0), system, _reals(cards, 2, 3), output, cards.place)


def _systems(deck: Deck) -> dict[int, Definition]:
    found: dict[int, Definition] = {}

    def add(number: int, card: Definition) -> None:
        other = found.setdefault(number, card)
        if any(
            np.any(getattr(other, name) != getattr(card, name)) for name in ("shape", "reference", "points", "grids")
        ):
            cause = f"coordinate system {number} is also defined, otherwise, at {other.place()}."
            raise InputError(card.place(), cause, "Give each system a number of its own.")

    for shape in "RCS":
        cards = deck[f"CORD2{shape}"]
        on, points = cards.integers(1, 0), _reals(cards, 2, 9).reshape(-1, 3, 3)
        for row, number in enumerate(cards.integers(0).tolist()):
            add(number, Definition(shape, partial(cards.place, row), int(on[row]), points=points[row]))
        cards = deck[f"CORD1{shape}"]
        for row, pair in enumerate(_integers(cards, 0, 8, 0).reshape(-1, 2, 4)):
            for entry in pair[pair[:, 0] > 0]:
                add(int(entry[0]), Definition(shape, partial(cards.place, row), grids=entry[1:]))
    return found


def _prints_material_axes(deck: Deck) -> bool:
    """Whether the case control or the bulk data has PARAM,OMID,YES."""
    cards, source = deck["PARAM"], deck.source
    in_bulk = ("OMID", "YES") in zip(cards.words(0), cards.words(1), strict=True)
    return in_bulk or _OMID.search(source.text, 0, source.bulk_start) is not None


def _shells(cards: Cards, with_material_axes: bool) -> ShellBlock:
    corners, count = SHELLS[cards.name]
    nodes = _integers(cards, 2, corners)
    if count > corners:
        nodes = np.hstack([nodes, _integers(cards, 2 + corners, count - corners, 0)])
    block = ShellBlock(cards.name, cards.integers(0), _property(cards, 0), nodes, cards.place)
    first, flag = _THICKNESS_FIELDS.get(cards.name, (10, 9))
    if (cards.count > first).any():
        given = _reals(cards, first, corners, np.nan)
        block.corner_thickness = np.where(given.any(axis=1, keepdims=True), given, np.nan)
        block.relative = cards.integers(flag, 0)
    if with_material_axes:
        field = _ANGLE_FIELDS[cards.name]
        given, is_system = cards.reals(field), cards.column(field)[0] == INTEGER
        block.material_angle, block.material_system = given, np.where(is_system, given, -1).astype(np.int64)
    return block


def _beams(deck: Deck, kind: str, defaults_name: str) -> LineBlock:
    cards, defaults = deck[kind], deck[defaults_name][:1]
    vector, toward, axes = _orientation(cards)
    if len(defaults):
        blank = np.all([cards.column(field)[0] == BLANK for field in (4, 5, 6)], axis=0)
        vector[blank], toward[blank], (default_axes,) = _orientation(defaults)
        axes = [word or default_axes for word in axes]
    which = _property(cards, int(defaults.integers(1, 0).max(initial=0)))
    offsets = _reals(cards, 10, 6).reshape(-1, 2, 3)
    return LineBlock(kind, cards.integers(0), which, _integers(cards, 2, 2), cards.place, vector, toward, offsets, axes)


def _orientation(cards: Cards) -> tuple[Floats, Ints, list[str]]:
    """A whole number alone in the vector's place is the grid G0."""
    vector = _reals(cards, 4, 3)
    by_grid = (cards.column(4)[0] == INTEGER) & (cards.column(5)[0] == BLANK) & (cards.column(6)[0] == BLANK)
    return vector, np.where(by_grid, vector[:, 0], 0).astype(np.int64), cards.words(7)
