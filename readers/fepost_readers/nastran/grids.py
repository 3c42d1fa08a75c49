"""The grids and coordinate systems of a deck."""

from functools import partial

import numpy as np

from fepost.errors import InputError
from fepost_readers.nastran.bulk import Grids
from fepost_readers.nastran.cards import Deck
from fepost_readers.nastran.systems import Definition


def read_grids(deck: Deck) -> Grids:
    cards, defaults = deck["GRID"], deck["GRDSET"]
    system, output = (cards.integers(field, int(defaults.integers(field, 0).max(initial=0))) for field in (1, 5))
    return Grids(cards.integers(0), system, cards.real_columns(2, 3), output, cards.place)


def read_systems(deck: Deck) -> dict[int, Definition]:
    found: dict[int, Definition] = {}

    def add(number: int, card: Definition) -> None:
        other = found.setdefault(number, card)
        compared = ("shape", "reference", "points", "grids")
        if any(np.any(getattr(other, name) != getattr(card, name)) for name in compared):
            cause = f"coordinate system {number} is also defined, otherwise, at {other.place()}."
            raise InputError(card.place(), cause, "Give each system a number of its own.")

    for shape in "RCS":
        cards = deck[f"CORD2{shape}"]
        on, points = cards.integers(1, 0), cards.real_columns(2, 9).reshape(-1, 3, 3)
        for row, number in enumerate(cards.integers(0).tolist()):
            add(number, Definition(shape, partial(cards.place, row), int(on[row]), points=points[row]))
        cards = deck[f"CORD1{shape}"]
        for row, pair in enumerate(cards.integer_columns(0, 8, 0).reshape(-1, 2, 4)):
            for entry in pair[pair[:, 0] > 0]:
                add(int(entry[0]), Definition(shape, partial(cards.place, row), grids=entry[1:]))
    return found
