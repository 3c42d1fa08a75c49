"""The properties and materials of a deck."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np

from fepost.errors import InputError
from fepost.model.mesh import Material, Section
from fepost_readers.nastran.bulk import PropertyCard, isotropic
from fepost_readers.nastran.cards import Cards, Deck
from fepost_readers.nastran.sections import DIMENSIONS, library_section

UNKNOWN_SECTIONS = (Section(np.nan),) * 2
_STATIONS = ("YES", "YESA", "NO")


@dataclass(frozen=True)
class _Card:
    cards: Cards
    row: int
    entries: list[float | str | None]

    def real(self, field: int, default: float = 0.0) -> float:
        entry = self.entries[field] if field < len(self.entries) else None
        if isinstance(entry, str):
            raise self.cards.fault(self.row, field, "a number")
        return default if entry is None else entry

    def word(self, field: int) -> str:
        entry = self.entries[field] if field < len(self.entries) else None
        return entry if isinstance(entry, str) else ""

    def points(self, field: int) -> np.ndarray:
        return np.array([self.real(field + step) for step in range(8)]).reshape(4, 2)

    def made(
        self, material: int | None = 1, thickness: float = np.nan, sections: tuple[Section, ...] = ()
    ) -> PropertyCard:
        """The property, with the material that stands in the given field."""
        number = None if material is None else int(self.real(material))
        return PropertyCard(self.cards.name, number, partial(self.cards.place, self.row), thickness, sections=sections)


def _pshell(card: _Card) -> PropertyCard:
    made = card.made(1 if card.real(1) else 3, card.real(2, np.nan))
    made.fibres = card.real(8, np.nan), card.real(9, np.nan)
    made.smeared = card.real(3) not in (0, made.material) or abs(card.real(4, 1.0) - 1) > 1e-3
    return made


def _laminate(card: _Card, stride: int, first: int) -> PropertyCard:
    """A ply that gives no thickness repeats that of the one before."""
    total = ply = 0.0
    for start in range(8, len(card.entries), stride):
        if any(entry is not None for entry in card.entries[start : start + stride]):
            ply = card.real(start + first, ply)
            total += ply
    return card.made(None, total * (2 if card.word(7) == "SYM" else 1))


def _pbeam(card: _Card) -> PropertyCard:
    """The stress points' line may be left out, and each later station begins with a word."""
    area_a = area_b = card.real(2)
    at = 8
    points_a = points_b = np.zeros((4, 2))
    if card.word(at) not in _STATIONS:
        points_a = points_b = card.points(at)
        at += 8
    while (option := card.word(at)) in _STATIONS:
        if card.real(at + 1) == 1:
            area_b = card.real(at + 2, area_a)
            points_b = card.points(at + 8) if option == "YES" else points_a
        at += 16 if option == "YES" else 8
    centroid_a = np.array([card.real(at + 12), card.real(at + 13)])
    centroid_b = np.array([card.real(at + 14, centroid_a[0]), card.real(at + 15, centroid_a[1])])
    return card.made(sections=(Section(area_a, points_a - centroid_a), Section(area_b, points_b - centroid_b)))


def _library(card: _Card) -> PropertyCard:
    shape = card.word(3)
    if shape not in DIMENSIONS or card.word(2) not in ("", "MSCBML0", "MSCBMLO", "MYSTRAN"):
        return card.made(sections=UNKNOWN_SECTIONS)
    count = DIMENSIONS[shape]
    end_a = end_b = [card.real(8 + step) for step in range(count)]
    for at in range(9 + count, len(card.entries), count + 3):
        if card.real(at + 1, 1.0) == 1:
            end_b = [card.real(at + 2 + step, end_a[step]) for step in range(count)]
            break
    return card.made(sections=(library_section(shape, end_a), library_section(shape, end_b)))


_READERS: dict[str, Callable[[_Card], PropertyCard]] = {
    "PSHELL": _pshell,
    "PCOMP": lambda card: _laminate(card, 4, 1),
    "PCOMPG": lambda card: _laminate(card, 8, 2),
    "PLPLANE": lambda card: card.made(None),
    "PROD": lambda card: card.made(sections=(Section(card.real(2)),) * 2),
    "PBAR": lambda card: card.made(sections=(Section(card.real(2), card.points(8)),) * 2),
    "PBEAM": _pbeam,
    "PBARL": _library,
    "PBEAML": _library,
}
_ARBITRARY_SECTIONS = ("PBCOMP", "PBRSECT", "PBMSECT")


def _each(cards: Cards, seen: dict[int, _Card]) -> list[tuple[int, _Card]]:
    """Each card with its number. A card may be repeated, but not contradicted."""
    found = []
    for row, number in enumerate(cards.integers(0).tolist()):
        card = _Card(cards, row, cards.entries(row))
        while card.entries[-1] is None:
            card.entries.pop()
        other = seen.setdefault(number, card)
        if (other.cards.name, other.entries) != (cards.name, card.entries):
            cause = f"{cards.name} {number} has the number of the {other.cards.name} at {other.cards.place(other.row)}."
            raise InputError(cards.place(row), cause, "Give each a number of its own.")
        found.append((number, card))
    return found


def read_properties(deck: Deck) -> dict[int, PropertyCard]:
    """The properties that shells and line elements can have."""
    seen: dict[int, _Card] = {}
    found = {number: read(card) for name, read in _READERS.items() for number, card in _each(deck[name], seen)}
    for cards in (deck[name] for name in _ARBITRARY_SECTIONS):
        for row, (number, material) in enumerate(
            zip(cards.integers(0).tolist(), cards.integers(1).tolist(), strict=True)
        ):
            found[number] = PropertyCard(cards.name, material, partial(cards.place, row), sections=UNKNOWN_SECTIONS)
    return found


def read_materials(deck: Deck) -> dict[int, Material]:
    """Isotropic materials with their constants, and the others by number alone."""
    found = {number: Material(number) for name in ("MAT2", "MAT8") for number in deck[name].integers(0).tolist()}
    for number, card in _each(deck["MAT1"], {}):
        found[number] = isotropic(number, *(card.real(field, np.nan) for field in (1, 2, 3)))
    return found
