"""The properties and materials of a deck."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np

from fepost.errors import InputError
from fepost.model.mesh import Material, Section
from fepost_readers.nastran.bulk import PropertyCard, isotropic, with_library_sections
from fepost_readers.nastran.cards import Cards, Deck
from fepost_readers.nastran.sections import DIMENSIONS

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
    made.plain = card.real(1) > 0 and card.real(3) > 0 and not card.real(10)
    made.added_mass = card.real(7) != 0
    return made


def _laminate(card: _Card, stride: int, first: int) -> PropertyCard:
    """A ply that gives no thickness repeats that of the one before."""
    total = ply = 0.0
    for start in range(8, len(card.entries), stride):
        if any(entry is not None for entry in card.entries[start : start + stride]):
            ply = card.real(start + first, ply)
            total += ply
    return card.made(None, total * (2 if card.word(7) == "SYM" else 1))


def _prod(card: _Card) -> PropertyCard:
    made = card.made(sections=(Section(card.real(2), inertia=(0.0, 0.0, 0.0, card.real(3))),) * 2)
    made.added_mass = card.real(5) != 0
    return made


def _pbar(card: _Card) -> PropertyCard:
    """The solver leaves out the shear factors of a section that has a product of inertia."""
    area, inertia = card.real(2), (card.real(3), card.real(4), card.real(18), card.real(5))
    shear_areas = () if inertia[2] else (card.real(16) * area, card.real(17) * area)
    made = card.made(sections=(Section(area, card.points(8), inertia=inertia, shear_areas=shear_areas),) * 2)
    made.added_mass = card.real(6) != 0
    return made


def _pbeam(card: _Card) -> PropertyCard:
    """The stress points' line may be left out, and each later station begins with a word."""
    end_a = end_b = [card.real(2 + step) for step in range(6)]  # A, I1, I2, I12, J and NSM
    at, stations = 8, []
    points_a = points_b = np.zeros((4, 2))
    if card.word(at) not in _STATIONS:
        points_a = points_b = card.points(at)
        at += 8
    while (option := card.word(at)) in _STATIONS:
        if card.real(at + 1) == 1:
            end_b = [card.real(at + 2 + step, value) for step, value in enumerate(end_a)]
            points_b = card.points(at + 8) if option == "YES" else points_a
        else:
            stations.append((card.real(at + 1), card.real(at + 2, np.nan)))
        at += 16 if option == "YES" else 8
    centroid_a = [card.real(at + 12), card.real(at + 13)]
    centroids = np.array([centroid_a, [card.real(at + 14, centroid_a[0]), card.real(at + 15, centroid_a[1])]])
    factors = card.real(at, 1.0), card.real(at + 1, 1.0)
    made = card.made(
        sections=tuple(
            Section(end[0], points - centroid, inertia=tuple(end[1:5]), shear_areas=tuple(k * end[0] for k in factors))
            for end, points, centroid in zip((end_a, end_b), (points_a, points_b), centroids, strict=True)
        )
    )
    made.centroids, made.added_mass = centroids, end_a[5] != 0 or end_b[5] != 0
    made.stations = [(x, (1 - x) * end_a[0] + x * end_b[0] if np.isnan(area) else area) for x, area in stations]
    return made


def _library(card: _Card) -> PropertyCard:
    shape = card.word(3)
    if shape not in DIMENSIONS or card.word(2) not in ("", "MSCBML0", "MSCBMLO", "MYSTRAN"):
        return card.made(sections=UNKNOWN_SECTIONS)
    count = DIMENSIONS[shape]
    stations = [(0.0, [card.real(8 + step) for step in range(count)])]
    for at in range(9 + count, len(card.entries), count + 3):
        stations.append((card.real(at + 1, 1.0), [card.real(at + 2 + step, np.nan) for step in range(count)]))
    made = with_library_sections(card.made(), shape, stations)
    made.added_mass = card.real(8 + count) != 0
    return made


_READERS: dict[str, Callable[[_Card], PropertyCard]] = {
    "PSHELL": _pshell,
    "PCOMP": lambda card: _laminate(card, 4, 1),
    "PCOMPG": lambda card: _laminate(card, 8, 2),
    "PLPLANE": lambda card: card.made(None),
    "PROD": _prod,
    "PBAR": _pbar,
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
        for row, (number, material) in enumerate(cards.integer_columns(0, 2).tolist()):
            found[number] = PropertyCard(cards.name, material, partial(cards.place, row), sections=UNKNOWN_SECTIONS)
    return found


def read_materials(deck: Deck) -> dict[int, Material]:
    """Isotropic materials with their constants, and the others by number alone."""
    found = {number: Material(number) for name in ("MAT2", "MAT8") for number in deck[name].integers(0).tolist()}
    to_mass = deck.parameter("WTMASS")
    for number, card in _each(deck["MAT1"], {}):
        youngs, shear, poissons = (card.real(field, np.nan) for field in (1, 2, 3))
        density = card.real(4) * (to_mass if isinstance(to_mass, float) else 1.0)
        found[number] = isotropic(number, youngs, shear, poissons, density)
    return found
