"""Load histories: a record of factors on load cases, and its damage."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from fepost.arrays import Floats
from fepost.errors import InputError, Note, listed, located
from fepost.fatigue.curves import Curve
from fepost.tables import Table, read_table
from fepost.tables.numbers import unit_key
from fepost.waves.rainflow import count_rows
from fepost.waves.spectra import YEAR

GAP = 5.0
"""A time step this many times the usual one is a gap in the record."""
MIN_SAMPLES_PER_CYCLE = 8

_TIME = ("t", "seconds", "timestamp", "date time", "date")
_SECONDS = {"": 1.0, "s": 1.0, "sec": 1.0, "ms": 1e-3, "min": 60.0, "h": 3600.0}


@dataclass(frozen=True, eq=False)
class History:
    """A record that repeats."""

    cases: tuple[str, ...]
    time: Floats
    """In s, rising."""
    factors: Floats
    """(cases, times)."""
    duration: float
    """In s, without the gaps."""

    @property
    def values_per_stress(self) -> int:
        return len(self.time)

    def yearly_damage(self, stress: Floats, curves: Sequence[Curve]) -> Floats:
        """(curves, stresses) from stresses (cases, stresses) in MPa. Each field of a curve is (stresses,)."""
        known = np.isfinite(stress).all(axis=0)
        cycles, numbers = count_rows(np.where(known, stress, 0.0).T @ self.factors)
        owner = np.repeat(np.arange(len(numbers)), numbers)
        damage = np.empty((len(curves), len(numbers)))
        for row, curve in zip(damage, curves, strict=True):
            each = Curve(*(np.repeat(field, numbers) for field in curve)).cycle_damage(cycles.ranges)
            row[:] = np.bincount(owner, cycles.counts * each, len(numbers))
        return np.where(known, damage * (YEAR / self.duration), np.nan)


def read_history(path: Path, case_name: Callable[[str], str] = str) -> tuple[History, list[Note]]:
    """A table of time and a column of factors for each load case, with warnings.

    `case_name` gives the one spelling of a case's name, or refuses it.
    """
    table = read_table(path, {"time": _TIME}, ["time"])
    columns: dict[str, int] = {}
    for at, header in enumerate(table.headers):
        if (
            not header and any(cells := table.texts(at)) and cells != list(map(str, range(len(table))))
        ):  # pandas's index
            raise InputError(table.place(None, at), "the column has values, but no header.", "Name its load case.")
        if header and at != table.positions["time"]:
            with located(table.place(None, at)):
                name = case_name(Table.as_name(header))
                if name in columns:
                    raise InputError("", f'load case "{name}" has two columns.', "Keep one.")
            columns[name] = at
    return _record(path, table, tuple(columns), np.array([table.numbers(at) for at in columns.values()]))


def read_stress_series(path: Path, column: str = "stress") -> tuple[History, list[Note]]:
    """A table of time and stress, as a history whose one row of factors is the stress in MPa; with warnings."""
    others = ("sigma", "σ") if column == "stress" else ()
    table = read_table(path, {"time": _TIME, column: others}, ["time", column])
    return _record(path, table, (column,), table.numbers(column, "MPa")[None])


def _seconds(table: Table) -> Floats:
    first = table.texts("time")[0]
    if first[:4].isdigit() and first[4:5] == "-":
        stamps = np.empty(len(table), "datetime64[us]")
        for row, text in enumerate(table.texts("time")):
            try:
                stamps[row] = np.datetime64(text.removesuffix("Z") or "empty")
            except ValueError:
                remedy = "Write it as 2024-01-31 12:00:00.5, or give seconds."
                raise InputError(table.place(row, "time"), f'"{text[:60]}" is not a time.', remedy) from None
        return (stamps - stamps[0]) / np.timedelta64(1, "s")
    unit = table.unit("time")
    if unit_key(unit) not in _SECONDS:
        raise InputError(table.place(None, "time"), f'"{unit}" is not a known unit of time.', "Give the time in s.")
    return table.numbers("time", unit) * _SECONDS[unit_key(unit)]


def _record(path: Path, table: Table, cases: tuple[str, ...], factors: Floats) -> tuple[History, list[Note]]:
    time = _seconds(table)
    steps, notes = np.diff(time), []
    if (steps <= 0).any():
        row = int(np.argmax(steps <= 0)) + 1
        cause = f"the time goes from {time[row - 1]:.10g} to {time[row]:.10g} s, and does not rise."
        raise InputError(table.place(row, "time"), cause, "Sort the rows by time, and keep one row for each time.")
    if not (len(cases) and np.ptp(factors, axis=1).any()):
        raise InputError(path, "nothing changes with time, so there is no cycle.", "Give the whole record.")
    usual = float(np.median(steps))
    gaps = steps > GAP * usual
    if gaps.any():
        rows = listed(table.row_numbers[1:][gaps], 5)
        notes.append(
            f"the record has gaps of {steps[gaps].sum():g} s in all, before row {rows}. Its parts are joined, and the "
            "gaps are not counted as time. Split the record if the parts are of different seas"
        )
    if (skips := ~gaps & (steps > 1.9 * usual)).any() and np.mean(np.abs(steps / usual - 1) < 0.05) > 0.9:
        rows = listed(table.row_numbers[1:][skips], 5)
        notes.append(f"the time step is {usual:g} s, but rows seem to be missing before row {rows}. Check them")
    crossings = np.count_nonzero(np.diff(factors > factors.mean(axis=1, keepdims=True)), axis=1).max()
    if len(time) > 100 and (samples := 2 * len(time) / crossings) < MIN_SAMPLES_PER_CYCLE:
        notes.append(
            f"the record has only {samples:.1f} rows in a cycle. Unless the rows are the peaks themselves, it misses "
            "peaks, and the damage is too low. Use a shorter time step"
        )
    duration = float(np.where(gaps, usual, steps).sum())
    return History(cases, time, factors, duration), [Note(path.name, note) for note in notes]
