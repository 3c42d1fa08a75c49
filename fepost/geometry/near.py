"""What lies near what, and what hangs together."""

import numpy as np

from fepost.arrays import Floats, Ints
from fepost.work import callee, kernel

_OBLIQUE = np.array([0.7313, 0.5514, 0.4014])
"""Points are sorted along this unit vector, which is square to no plate of a ship."""


@kernel
def _first(points: Floats, order: Ints, keys: Floats, at: Floats, key: Floats, radius: Floats, skip: Ints) -> Ints:
    found = np.full(len(at), -1)
    for row in range(len(at)):
        index = np.searchsorted(keys, key[row] - radius[row])
        while index < len(keys) and keys[index] <= key[row] + radius[row]:
            x, y, z = points[index, 0] - at[row, 0], points[index, 1] - at[row, 1], points[index, 2] - at[row, 2]
            near = x * x + y * y + z * z <= radius[row] ** 2 and order[index] != skip[row]
            if near and not 0 <= found[row] < order[index]:
                found[row] = order[index]
            index += 1
    return found


def first_within(points: Floats, at: Floats, radius: Floats | float, skip: Ints | int = -1) -> Ints:
    """For each of `at`, the first of the points within the radius other than `skip`; -1 if there is none."""
    keys, key = (np.einsum("ij,j->i", xyz, _OBLIQUE) for xyz in (points, at))
    order = np.argsort(keys)
    each = np.full(len(at), radius, float), np.full(len(at), skip, np.int64)
    return _first(points[order], order, keys[order], np.ascontiguousarray(at), key, *each)


@callee
def _root(parent: Ints, item: int) -> int:
    while parent[item] != item:
        parent[item] = parent[parent[item]]
        item = parent[item]
    return item


@kernel
def _join(parent: Ints, rows: Ints) -> None:
    for row in range(len(rows)):
        for column in range(1, rows.shape[1]):
            root_a, root_b = _root(parent, rows[row, 0]), _root(parent, rows[row, column])
            parent[max(root_a, root_b)] = min(root_a, root_b)
    for item in range(len(parent)):
        parent[item] = parent[parent[item]]


def pieces(count: int, *links: Ints) -> Ints:
    """For each of so many items, the lowest one that it is linked to. Each row of `links` links its items."""
    parent = np.arange(count, dtype=np.int32)
    for rows in links:
        _join(parent, np.ascontiguousarray(rows, np.int32))
    return parent


def components(count: int, links: Ints) -> Ints:
    """The `pieces`, numbered from 0 in the order of their lowest items."""
    lowest = pieces(count, links)
    return (np.cumsum(lowest == np.arange(count)) - 1)[lowest]
