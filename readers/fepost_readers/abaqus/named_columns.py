"""Rows whose columns are named as Abaqus names its variables, put into a frame."""

from collections.abc import Mapping

import numpy as np

from fepost.arrays import Floats, Ints
from fepost_readers.abaqus.beams import FORCE
from fepost_readers.abaqus.frames import Frame
from fepost_readers.abaqus.matching import Translation
from fepost_readers.abaqus.plates import Where

STRESSES, DISPLACEMENTS = ("S11", "S22", "S12"), ("U1", "U2", "U3", "UR1", "UR2", "UR3")
WANTED = frozenset({*STRESSES, *DISPLACEMENTS, "SF1"})


def position(has_element: bool, has_point: bool, has_node: bool) -> Where:
    """From the columns that say which row is which."""
    if not has_element:
        return Where.NODES
    return Where.ELEMENT_NODES if has_node else Where.POINTS if has_point else Where.CENTROID


def add_columns(
    frame: Frame,
    to: Translation,
    where: Where,
    ids: Ints,
    point: Ints,
    columns: Mapping[str, Floats],
    section: Ints | int = 0,
    fraction: float | None = None,
    directions: Floats | None = None,
    is_global: bool | None = True,
) -> None:
    """`ids` are of nodes at `Where.NODES`, and `point` is a node's id at `Where.ELEMENT_NODES`."""

    def gathered(names: tuple[str, ...]) -> Floats:
        return np.column_stack([columns.get(name, np.full(len(ids), np.nan)) for name in names])

    section = np.broadcast_to(section, len(ids))
    point = to.nodes(point) if where == Where.ELEMENT_NODES else point
    if columns.keys() & STRESSES:
        index = (to.nodes if where == Where.NODES else to.shells)(ids)
        level = section.astype(float) if fraction is None else np.full(len(ids), fraction)
        frame.shell_stress(where, index, point, level, gathered(STRESSES), directions, fraction is not None)
    if "S11" in columns:
        frame.line_stress(where, to.lines(ids), point, section, columns["S11"])
    if "SF1" in columns:
        frame.line_stress(where, to.lines(ids), point, np.full(len(ids), FORCE), columns["SF1"])
    if columns.keys() & DISPLACEMENTS and where in (Where.NODES, Where.ELEMENT_NODES):
        frame.displacement(to.nodes(ids) if where == Where.NODES else point, gathered(DISPLACEMENTS), is_global)


def whole(values: Floats) -> Ints:
    """A column of numbers of nodes, elements or points. What is no such number becomes 0, which nothing has."""
    return np.where((values > 0) & (values < 1e9) & (values == np.floor(values)), values, 0).astype(np.int64)
