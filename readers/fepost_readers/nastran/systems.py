"""Rectangular, cylindrical and spherical coordinate systems, defined on one another and on grids."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from fepost.arrays import Floats, Ints, unit
from fepost.errors import InputError


@dataclass(frozen=True)
class Definition:
    """A CORD1 or CORD2 card: an origin, a point on z, and a point in the x-z plane."""

    shape: str
    """R, C or S."""
    place: Callable[[], str]
    reference: int = 0
    points: Floats | None = None
    grids: Ints | None = None


@dataclass(frozen=True)
class System:
    shape: str
    origin: Floats
    axes: Floats

    def to_basic(self, coordinates: Floats) -> Floats:
        """(n, 3) points. Angles are in degrees."""
        radius, second, third = coordinates.T
        theta, phi = np.radians(second), np.radians(third)
        if self.shape == "C":
            coordinates = np.column_stack([radius * np.cos(theta), radius * np.sin(theta), third])
        elif self.shape == "S":
            flat = radius * np.sin(theta)
            coordinates = np.column_stack([flat * np.cos(phi), flat * np.sin(phi), radius * np.cos(theta)])
        return self.origin + coordinates @ self.axes

    def axes_at(self, xyz: Floats) -> Floats:
        """(n, 3, 3): the directions of the three components at basic points, as rows.

        On the system's own axis no direction is radial. Solvers differ in what they take, so those rows are NaN.
        """
        if self.shape == "R":
            return np.broadcast_to(self.axes, (len(xyz), 3, 3))
        x, y, z = ((xyz - self.origin) @ self.axes.T).T
        flat = np.hypot(x, y)
        on_axis = flat <= 1e-8 * (np.abs(xyz).max(axis=1) + np.abs(self.origin).max())
        phi = np.where(on_axis, np.nan, np.arctan2(y, x))
        outward = np.column_stack([np.cos(phi), np.sin(phi), 0 * phi])
        around = np.column_stack([-np.sin(phi), np.cos(phi), 0 * phi])
        up = np.broadcast_to([0.0, 0.0, 1.0], around.shape)
        if self.shape == "C":
            return np.stack([outward, around, up], axis=1) @ self.axes
        theta = np.arctan2(flat, z)[:, None]
        radial, south = np.sin(theta) * outward + np.cos(theta) * up, np.cos(theta) * outward - np.sin(theta) * up
        return np.stack([radial, south, around], axis=1) @ self.axes


def from_axes(vectors: Floats, axes: Floats) -> Floats:
    """(n, 3) vectors from their components along (n, 3, 3) axes. A component of zero needs no direction."""
    return np.einsum("ni,nij->nj", vectors, np.where(vectors[..., None] == 0, 0.0, axes))


class Systems:
    """Resolves each system when it is first used."""

    def __init__(self, definitions: dict[int, Definition], grid: Callable[[int], tuple[int, Floats] | None]) -> None:
        """`grid` gives a grid's system and coordinates, by its number."""
        self._definitions, self._grid = definitions, grid
        self._known = {0: System("R", np.zeros(3), np.eye(3))}

    def get(self, number: int, place: Callable[[], str], chain: tuple[int, ...] = ()) -> System:
        """The system with this number, which the card at `place` refers to."""
        if number in self._known:
            return self._known[number]
        if number not in self._definitions:
            raise InputError(
                place(), f"coordinate system {number} is not defined.", "Add its CORD card, or its INCLUDE."
            )
        card = self._definitions[number]
        if number in chain or len(chain) > 200:
            raise InputError(card.place(), f"coordinate system {number} is defined on itself.", "Break the circle.")
        if card.points is not None:
            given = [(card.reference, point) for point in card.points]
        else:
            given = [self._corner(int(grid), card) for grid in np.asarray(card.grids)]
        a, b, c = (self.get(on, card.place, (*chain, number)).to_basic(point[None])[0] for on, point in given)
        z = unit(b - a)
        y = unit(np.cross(z, c - a))
        if not np.isfinite(y).all():
            raise InputError(card.place(), f"the three points of coordinate system {number} lie in line.", "Move one.")
        self._known[number] = System(card.shape, a, np.array([np.cross(y, z), y, z]))
        return self._known[number]

    def _corner(self, grid: int, card: Definition) -> tuple[int, Floats]:
        found = self._grid(grid)
        if found is None:
            raise InputError(card.place(), f"this coordinate system's grid {grid} is not defined.", "Add the GRID.")
        return found
