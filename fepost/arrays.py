"""Array types, and the small pieces of vector and tensor algebra that every stage uses."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.floating[Any]]
Ints = NDArray[np.integer[Any]]
Bools = NDArray[np.bool_]


def dot(a: Floats, b: Floats) -> Floats:
    """Dot product over the last axis."""
    return np.einsum("...i,...i->...", a, b)


def length(vectors: Floats) -> Floats:
    """Length over the last axis."""
    return np.sqrt(dot(vectors, vectors))


def unit(vectors: Floats) -> Floats:
    """Unit vectors; NaN where there is no length."""
    with np.errstate(invalid="ignore", divide="ignore"):
        return vectors / length(vectors)[..., None]


def area_vectors(corners: Floats) -> Floats:
    """Each shell's area times its normal, from its corners (n, 4, 3). A triangle repeats its third."""
    return np.cross(corners[:, 2] - corners[:, 0], corners[:, 3] - corners[:, 1]) / 2


def spelled(vector: ArrayLike, digits: int = 3) -> str:
    """A vector as a message shows it."""
    return "(" + ", ".join(f"{value + 0.0:.10g}" for value in np.round(np.asarray(vector, float), digits)) + ")"


def spans(starts: Ints, counts: Ints) -> Ints:
    """The indices start, start + 1, ... of each span, one span after the other."""
    before = np.cumsum(counts) - counts
    return np.repeat(starts - before, counts) + np.arange(int(np.sum(counts)))


def turned(stress: Floats, cos: Floats, sin: Floats) -> Floats:
    """Plane stress (..., 3) as xx, yy, xy, in axes whose x is (cos, sin) in the old ones."""
    xx, yy, xy = np.moveaxis(stress, -1, 0)
    cc, ss, cs = cos * cos, sin * sin, cos * sin
    return np.stack(
        [cc * xx + ss * yy + 2 * cs * xy, ss * xx + cc * yy - 2 * cs * xy, cs * (yy - xx) + (cc - ss) * xy], axis=-1
    )


def von_mises(stress: Floats) -> Floats:
    """Of plane stress (..., 3) as xx, yy, xy."""
    xx, yy, xy = np.moveaxis(stress, -1, 0)
    return np.sqrt(xx * (xx - yy) + yy * yy + 3 * xy * xy)


def principal(stress: Floats) -> tuple[Floats, Floats, Floats]:
    """The principal stress within 45° of x, the other one, and the first one's angle from x in radians."""
    xx, yy, xy = np.moveaxis(stress, -1, 0)
    centre, half = (xx + yy) / 2, (xx - yy) / 2
    # At exactly 45° both qualify, and the larger is taken.
    sign = np.where(np.where(half == 0, centre, half) < 0, -1.0, 1.0)
    radius = sign * np.hypot(half, xy)
    return centre + radius, centre - radius, np.arctan2(sign * xy, np.abs(half)) / 2


def column(values: ArrayLike, kind: type | None = None) -> Any:
    """One value, or one for each place, in a shape that broadcasts over places and their cases or surfaces."""
    array: np.ndarray = np.asarray(values, kind)
    array = array.astype(float) if kind is None and array.dtype.kind in "iuO" else array
    return array if array.ndim == 2 else array.reshape(-1, 1)


def given_or(values: ArrayLike, default: ArrayLike) -> Floats:
    """A `column` of the values, with the default where they are NaN."""
    return np.where(np.isnan(column(values)), column(default), column(values))
