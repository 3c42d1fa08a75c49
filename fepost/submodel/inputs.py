"""What a cut takes from its parent in each load case: motion, loads, and the stresses to be checked against."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from fepost.arrays import Bools, Floats, Ints, length, von_mises
from fepost.geometry.pressures import PressureFinder
from fepost.geometry.topology import Topology
from fepost.model.loading import UnreadLoad
from fepost.model.model import SolvedModel
from fepost.submodel.motion import Motion
from fepost.submodel.parts import Cutter, Part
from fepost.work import chunks, threaded

NEGLIGIBLE = 0.05
"""A point load is ignored if, spread over t × t, it is under this share of the cut's largest membrane stress."""


@dataclass(frozen=True, eq=False)
class Rows:
    """Where `ParentResults` holds each input of a cut. Row 0 is zero, and row -r is row r with the other sign."""

    motion: Ints
    """(nodes, 6). This and the loads are in global axes, N and mm."""
    pressures: Ints
    """(shells, 4). This and the next two are those of `PlateLoads`."""
    distributed: Ints
    concentrated: Ints
    acceleration: Ints
    """(3,)."""
    membrane: Ints
    """(shells, 3): the parent's membrane stress."""
    turn: Floats
    """(shells, 3, 3): takes that stress into the axes of the cut's own shells."""

    @property
    def inputs(self) -> Ints:
        """The motion and the loads, one after the other."""
        parts = self.motion, self.pressures, self.distributed, self.concentrated, self.acceleration
        return np.concatenate(parts, axis=None)


@dataclass(frozen=True, eq=False)
class Inputs:
    """Of a cut, in single precision. The last axis is the load case."""

    present: Ints
    """Positions in `Rows.inputs`: all of the motion, and the loads that some case has."""
    values: Floats
    """(present, cases)."""
    membrane: Floats
    """(shells, 3, cases): the parent's membrane stress, in each shell's axes."""

    def __len__(self) -> int:
        return self.values.shape[1]


class ParentResults:
    """Every load case of the parent at some parts, read once and held in single precision."""

    def __init__(self, topology: Topology, model: SolvedModel, cutter: Cutter, parts: Sequence[Part]) -> None:
        self._model, self._cutter, self._finder = model, cutter, PressureFinder(topology)
        self._nodes = np.unique(np.concatenate([part.parent.nodes for part in parts]))
        self._shells = np.unique(np.concatenate([part.parent.shells for part in parts]))
        self._motion = Motion(topology, model, self._nodes)
        cases, nodes, shells = len(model.cases), len(self._nodes), len(self._shells)
        shapes = (nodes, 6), (shells, 4), (nodes, 3), (nodes, 6), (3,), (shells, 3)
        arrays: list[Floats] = [np.zeros((cases, *shape), np.float32) for shape in shapes]
        read = partial(self._read, arrays)
        with model.kept_open():
            self._unread = [read(0)] if cases else []
            self._unread += threaded("Reading displacements and loads", read, range(1, cases))
        self._peak = von_mises(arrays[-1]).T.copy()
        self._missing: Bools = np.isnan(arrays[0].reshape(cases, nodes, 2, 3).sum(axis=3)).T.copy()
        self._rows, self._table = _by_rows(arrays)

    def _read(self, arrays: list[Floats], case: int) -> tuple[UnreadLoad, ...] | None:
        """Fill one case of the arrays. Return its unread loads, or None if no load is known."""
        model, nodes = self._model, self._nodes
        motion, pressures, distributed, concentrated, acceleration, membrane = arrays
        motion[case] = self._motion.read(case)
        membrane[case] = model.shell_stress(case, self._shells)[:, 0]
        loads = model.loads(case)
        if loads is None:
            return None
        split = self._finder.split(loads)
        pressures[case], acceleration[case] = split.pressures[self._shells], loads.acceleration
        for column, values in ((distributed, split.distributed[nodes]), (concentrated, split.concentrated[nodes])):
            if values.any():  # memory that is never written costs nothing
                column[case] = values
        return loads.unread

    def covers(self, parts: Sequence[Part]) -> bool:
        nodes, shells = (np.concatenate([getattr(part.parent, key) for part in parts]) for key in ("nodes", "shells"))
        return bool(np.isin(nodes, self._nodes).all() and np.isin(shells, self._shells).all())

    def rows(self, part: Part) -> Rows:
        """Loads on held nodes do nothing, and are left out."""
        motion, pressures, distributed, concentrated, acceleration, membrane = self._rows
        (nodes, shells), free = self._places(part), ~part.held[:, None]
        loads = pressures[shells], distributed[nodes] * free, concentrated[nodes] * free, acceleration
        return Rows(motion[nodes], *loads, membrane[shells], np.broadcast_to(np.eye(3), (len(shells), 3, 3)))

    def inputs(self, several: Sequence[Rows]) -> Inputs:
        """The cases of each of `several`, one after the other. What is missing is zero here; `refusals` says where."""
        rows, table = np.column_stack([one.inputs for one in several]), self._table
        present = np.flatnonzero(rows.any(axis=1) | (np.arange(len(rows)) < several[0].motion.size))
        values = table.take(np.abs(rows[present]), axis=0)
        values *= np.sign(rows[present, :, None]).astype(np.float32)
        membrane = np.concatenate([one.turn.astype(np.float32) @ table[one.membrane] for one in several], axis=2)
        return Inputs(present, values.reshape(len(present), -1), membrane)

    def _places(self, part: Part) -> tuple[Ints, Ints]:
        return np.searchsorted(self._nodes, part.parent.nodes), np.searchsorted(self._shells, part.parent.shells)

    def refusals(self, part: Part, size: float, zone: float) -> dict[int, str]:
        """The cases that a submodel with elements of `size`, and a fine zone of radius `zone`, cannot be solved for."""
        model, table, (nodes, shells) = self._model, self._table, self._places(part)
        concentrated, acceleration = self._rows[3:5]
        missing, peak = self._missing[:, nodes].max(axis=1), self._peak[shells].max(axis=0)
        near = length(part.mesh.xyz[part.cut.nodes] - part.mesh.xyz[part.spot]) <= zone
        point = np.abs(table[concentrated[nodes[near]]]) / np.repeat([size**2, size**3 / 6], 3)[:, None]
        masses = self._cutter.attached("mass", part.parent.nodes[~part.held])
        tests: list[tuple[ArrayLike, str]] = [
            (missing[0], "the results have no displacements in the cut. {displacements}"),
            (missing[1], "the results have no rotations in the cut. {displacements}"),
            (np.isnan(peak), "the results have no stresses in the cut to check the submodel against. {stresses}"),
            (point.max(axis=(0, 1), initial=0) > NEGLIGIBLE * peak, "a point load acts in the fine zone"),
        ]
        found = {}
        for fails, reason in reversed(tests):
            for case in np.flatnonzero(fails).tolist():
                source = model.source(case)
                found[case] = reason.format(displacements=source.displacement_request, stresses=source.stress_request)
        for case, unread in enumerate(self._unread):
            if unread is None:
                found.setdefault(case, "the loads are not known. Name the solver's deck, with its loads, as the mesh")
            elif masses and table[acceleration, case].any():
                found.setdefault(case, f"an acceleration acts on a mass ({masses[0]}) in the cut")
            for load in unread or ():
                if load.nodes is None or np.isin(part.parent.nodes, load.nodes).any():
                    found.setdefault(
                        case, f"a load or temperature that fepost does not read ({load.name}) acts in the cut"
                    )
        return found


def _by_rows(arrays: list[Floats]) -> tuple[list[Ints], Floats]:
    """Empty a list of arrays (cases, ...) into one table (rows, cases). Also give the row of each entry of each array.

    Entries that are always zero share row 0. NaN becomes zero.
    """
    used = [array.any(axis=0) for array in arrays]
    table, rows, start = np.zeros((1 + sum(map(np.count_nonzero, used)), len(arrays[0])), np.float32), [], 1
    for mask in used:
        flat, entries = arrays.pop(0).reshape(table.shape[1], mask.size), np.flatnonzero(mask)
        for part in chunks(len(entries), 512):
            table[start + part.start : start + part.stop] = np.nan_to_num(flat.take(entries[part], axis=1)).T
        rows.append(mask * (start - 1 + np.cumsum(mask).reshape(mask.shape)))
        start += len(entries)
    return rows, table
