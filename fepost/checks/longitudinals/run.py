"""The ends of longitudinals: from a list or the model, through one source of stress, to the fatigue checker."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any

import numpy as np

from fepost import loads
from fepost.arrays import Bools, Floats, Ints, spelled
from fepost.checks.longitudinals.by_model import ByModel
from fepost.checks.longitudinals.by_rule import ByRule
from fepost.checks.longitudinals.check import covered_lines, stress_source
from fepost.checks.longitudinals.found import Found
from fepost.checks.longitudinals.hull import check_girder
from fepost.checks.longitudinals.listing import FileList, FoundList, Listing
from fepost.checks.longitudinals.nominal import Nominal
from fepost.checks.longitudinals.protocol import Analysis, Lives
from fepost.checks.longitudinals.result import MAX_WORKED, Connection, Extent, LongitudinalsResult
from fepost.checks.longitudinals.schema import Longitudinals
from fepost.checks.protocol import limited_to
from fepost.errors import JobError, in_table, listed, suggestion
from fepost.hull_loads.ship_model import ShipModel
from fepost.loads.inputs import Quantity, Source
from fepost.study.study import Study
from fepost.text import folded

EXPLAINED = 5
"""So many of the worst connections have their working in the results, and so have those that fail."""
_DETAIL_KEYS = (
    Quantity("yield_stress", 100, 1500, "MPa"),
    Quantity("thickness_exponent", 0, 0.5),
    Quantity("corrosive_years", 0, 200),
    Quantity("corrosion_factor", 1, 5),
)
"""Columns that go to the fatigue checker as they are."""
_FOR_SOME_RULES = (
    *("node", "flange_", "neutral_axis", "inertia_", "span_", "displacement_aft", "displacement_fore"),
    *("plate_side", "stiffener_side", "slope"),
)
"""How the columns begin that are written for every rule and source of stress, and that some do not use."""
_AS_FOUND = (
    "The connections were found in the model, with their scantlings as modelled. A span runs from frame to frame, with "
    "nothing taken off for brackets. Each connection has the profile of the span that pressure stresses more."
)
_NOT_FOUND = (
    "the ends of stiffeners that run across the ship, such as side frames",
    "the toes of brackets within a span, and sniped ends",
    "longitudinals of shells that taper, or that are over 750 mm deep",
)


class LongitudinalsCheck:
    def __init__(self, study: Study, table: Longitudinals) -> None:
        self._study, self._table, job = study, table, study.job
        if not job.fatigue:
            raise JobError("[longitudinals]", "they need loading conditions.", "Add [fatigue] with its conditions.")
        self._fatigue = job.fatigue
        with in_table("[fatigue]"):
            self._rule = loads.stiffener_rule(job.fatigue.rules)
        self._source, self._given = stress_source(job), Source(table.given, "[longitudinals], given")
        self._found = found = (
            Found(study, self._source == "rule") if self._source == "model" or not table.table else None
        )
        self._crossings = found.in_scope(table) if found else np.zeros(0, int)
        listing = FileList(table.table) if table.table else self._found_list()
        rows = loads.Inputs(listing, self._given, count=len(listing.rows))
        self._names = rows.text("name")
        self._explained = self._rows_named(rows)
        self._faults = rows.text("not_assessed").astype(object)
        self._reader = Nominal(study, found) if found and self._source == "model" else None
        if found and table.table:
            self._crossings = self._matched(found, rows)
        if self._reader:
            self._faults = np.where(self._faults == "", self._reader.faults()[self._crossings], self._faults)
        if self._source == "none":
            self._faults[self._faults == ""] = 'stresses is "none". Give "model" or "rule" to assess them'
        self._rows = np.flatnonzero(self._faults == "")
        self._analysis = self._analysed(listing) if len(self._rows) else None
        self._columns = self._described(listing)
        self.extent = self._extent(listing)

    def _found_list(self) -> FoundList:
        """What the job gives for all rows takes the place of what the model shows, but not of a group's word."""
        found, job, given = self._found, self._study.job, self._given.values
        assert found
        by_rule = self._source == "rule"
        columns = found.columns(knows_spaces=by_rule or bool(found.hull.tables and job.loads.origin))
        at_bulkhead = columns["bulkhead"] == "yes"
        of_groups = {key for key in columns if found.hull.groups.gives(key)} - {"profile"}
        columns = {k: v for k, v in columns.items() if k not in given or k in of_groups | {"name", "x", "y", "z"}}
        moved, faults = found.displacements(at_bulkhead), found.faults(columns)
        is_given = any(key.startswith(("displacement", "bulkhead")) for key in given)
        if by_rule and self._rule.needs_displacement and not is_given:
            reason = (
                "the rule needs the relative displacement at a bulkhead. The model gives it only where the stiffener "
                "has a span on both sides, and the results have the displacements of the job's pairs. Give it in a list"
            )
            is_known = ~np.isnan(sum(moved.values())) if moved else False
            faults = np.where((faults == "") & at_bulkhead & ~np.asarray(is_known), reason, faults)
        if by_rule and "inertia_y" in columns:
            check_girder(found.hull, columns["inertia_y"][self._crossings])
        return FoundList(
            {key: values[self._crossings] for key, values in (columns | moved | {"not_assessed": faults}).items()}
        )

    def _rows_named(self, rows: loads.Inputs) -> list[int]:
        names, first = self._names.tolist(), dict[str, int]()
        again = [first.setdefault(folded(name), row) != row for row, name in enumerate(names)]
        rows.refuse([not name for name in names], "name", "the cell is empty.", "Give the connection a name.")
        rows.refuse(again, "name", lambda row: f'"{names[row]}" is there twice.', "Give each a name of its own.")
        if unknown := [name for name in self._table.explain if folded(name) not in first]:
            raise JobError(
                "[longitudinals], explain", f'the list has no "{unknown[0]}".', suggestion(unknown[0], names)
            )
        return [first[folded(name)] for name in self._table.explain]

    def _matched(self, found: Found, rows: loads.Inputs) -> Ints:
        points = np.stack([rows.numbers(Quantity(axis, -1e4, 1e4, "m")) for axis in "xyz"], axis=1)
        crossings = found.nearest(points)
        remedy = 'Check x, y and z, which are in ship axes, and [loads] origin. Or give stresses = "rule".'
        rows.refuse(
            crossings < 0, "x", lambda row: f"no stiffener crosses a frame at {spelled(points[row])} m.", remedy
        )
        reason = 'the model gives it no plating or no span. Give stresses = "rule"'
        self._faults[(self._faults == "") & (found.faults({})[crossings] != "")] = reason
        return crossings

    def _analysed(self, listing: Listing) -> Analysis:
        study, job, found, listing.rows = self._study, self._study.job, self._found, self._rows
        rows, details = loads.Inputs(listing, self._given, count=len(self._rows)), dict[str, Floats]()
        for quantity in _DETAIL_KEYS:
            usual = getattr(job.material, quantity.key, None) or getattr(job.fatigue, quantity.key, None)
            values = rows.numbers(quantity, default=np.nan if usual is None else usual, needed=False)
            details |= {} if np.isnan(values).all() else {quantity.key: values}
        analysis: Analysis
        if found and self._reader:
            analysis = ByModel(study, found, self._reader, self._crossings[self._rows], self._rule, rows, details)
        else:
            analysis = by_rule = ByRule(study, found.hull if found else ShipModel(study), self._rule, rows, details)
            self._note_simplified(rows, listing, by_rule)
        rows.refuse_unused(self._given)
        if isinstance(listing, FileList):
            name, is_found = self._table.table.name if self._table.table else "", "node" in listing.values
            if listing.totals:
                study.warn(name, f"these rows are totals, and are left out: {listed(listing.totals)}")
            if unused := [key for key in listing.unused if not (is_found and key.startswith(_FOR_SOME_RULES))]:
                study.warn(name, f"these columns are not used: {listed(sorted(unused))}")
        if found:
            crossings = self._crossings[self._rows]
            found.note(crossings, self._names[self._rows])
            study.shared(covered_lines).append(found.lines_of(crossings))
            study.rules["longitudinals"]["not_covered"] += _NOT_FOUND
            study.rules["longitudinals"]["sources"] += [] if self._table.table else [_AS_FOUND]
        if found and self._reader:
            at_end = found.hull.found.cells.at_end(found.crossings.node[self._crossings[self._rows], None]) != 0
            reason = "they lie at an end of the model, where its supports shape the stress. Leave them out with within"
            self._say(study.warn, self._rows[at_end], reason)
        return analysis

    def _note_simplified(self, rows: loads.Inputs, listing: Listing, analysis: ByRule) -> None:
        study, record = self._study, self._study.rules["longitudinals"]
        if "node" not in listing.values:
            record["scantlings"] = analysis.scantlings
            record["sources"].append(f"The list is taken to have {analysis.scantlings} scantlings, as the rule asks.")
            return
        if record["scantlings"] != analysis.scantlings:
            reason = f"the rule wants {analysis.scantlings} scantlings, and the list has the model's, which are not"
            study.warn("longitudinals", f"{reason}. Edit the list, and give it as table")
        if "plate_side" not in listing.unused and self._found:
            self._found.note_spaces(self._crossings[self._rows], self._names[self._rows])
        if "plate_side" not in listing.unused and not (study.job.tank or study.job.hold):
            study.warn("longitudinals", "the job has no tank or hold, so only the sea presses. Add [tank] or [hold]")
        if self._rule.takes_displacement and analysis.inputs["bulkhead"].any():
            if unused := {key.split(":", 1)[1][:-2] for key in listing.unused if key.startswith("displacement_aft:")}:
                reason = f"the rule has no pairs {listed(sorted(unused))}, so their displacements are not used"
                study.warn("longitudinals", f"{reason}. Name the pairs as the rule does")
            elif not rows.narrowings("displacement_aft"):
                reason = "the job has no pairs of solved load cases, so no relative displacement comes from the model"
                study.warn("longitudinals", f"{reason}. Give pairs, named as the rule's, to take it from there")

    def _described(self, listing: Listing) -> dict[str, Any]:
        """The fields of `Connection` that are inputs, also for the rows that are not assessed."""
        listing.rows = np.arange(len(self._names))
        rows = loads.Inputs(listing, self._given, count=len(self._names))

        def numbers(key: str, unit: str) -> Floats:
            return rows.numbers(Quantity(key, -np.inf, np.inf, unit), needed=False)

        profile, kind = rows.text("profile").astype(object), np.full(len(self._names), np.nan)
        if self._analysis:
            profile[self._rows], kind[self._rows] = (self._analysis.inputs[key] for key in ("profile", "connection"))
        return {
            "at": np.round(1000 * np.stack([numbers(axis, "m") for axis in "xyz"], axis=1), 3).tolist(),
            "profile": list(map(str, profile)),
            **{key: numbers(key, "mm").tolist() for key in ("web_height", "spacing")},
            "span": numbers("span", "m").tolist(),
            "connection": [None if np.isnan(value) else int(value) for value in kind.tolist()],
        }

    def _extent(self, listing: Listing) -> Extent:
        found, names = self._found, self._names.tolist()
        if not found:
            return Extent(names)
        text = listing.as_csv() if isinstance(listing, FoundList) else ""
        scope = limited_to(self._table) if text else "the rows of the list"
        if not self._study.opened:
            return Extent(names, len(found), scope, text)
        segments, beside = found.segments, found.segment[self._crossings]
        shells = np.column_stack([segments.web[beside], segments.plating[beside].reshape(-1, 4)])
        at = found.mesh.xyz[found.crossings.node[self._crossings]]
        return Extent(names, len(found), scope, text, at, segments.outward[beside[:, 0]], segments.line[beside], shells)

    def _say(self, note: Callable[[str, str, Iterable[str]], None], rows: Ints | Bools, reason: str) -> None:
        if names := self._names[rows].tolist():
            note(f"longitudinals {listed(names, 3)}", reason, names)

    def _note_unknown(self, is_unknown: Bools) -> None:
        """Of the rows that were assessed and have no damage."""
        if self._reader:
            has_one = is_unknown & self._reader.has_one_element()[self._crossings[self._rows]]
            self._faults[self._rows[is_unknown]] = (
                "the results lack the stress of its beams, or for shells the displacements. Ask the solver for them"
            )
            self._faults[self._rows[has_one]] = (
                "a span beside it has one element, which no pressure bends, and the files lack the loads or the "
                'stresses. Name the deck with its loads as mesh, refine the mesh, or give stresses = "rule"'
            )
        else:
            self._faults[self._rows[is_unknown]] = "the rule gives no damage"

    def run(self) -> LongitudinalsResult:
        study, count, rows, analysis = self._study, len(self._names), self._rows, self._analysis
        (damage, life), lives = np.full((2, count), np.nan), np.full((count, 2), np.nan)
        passed, point = np.zeros(count, bool), np.zeros(count, int)
        if analysis:
            found: Lives = analysis.lives()
            point[rows], lives[rows], at = found.governs, found.life, (np.arange(len(rows)), found.governs)
            damage[rows], life[rows], passed[rows] = found.damage[at], found.life[at], found.passed[at]
            for remark, holds in found.remarks.items():
                self._say(study.warn, rows[holds], remark)
            self._note_unknown(np.isnan(damage[rows]))
        for reason in sorted(set(self._faults.tolist()) - {""}):
            self._say(study.skip, self._faults == reason, reason)

        names, order = self._names.tolist(), np.argsort(-np.nan_to_num(damage, nan=np.inf), kind="stable")
        fields = {"name": names, "point": np.array(["A", "B"])[point].tolist(), **self._columns}
        values = {"damage": damage, "life": life, "life_a": lives[:, 0], "life_b": lives[:, 1], "passed": passed}
        fields |= {key: column.tolist() for key, column in values.items()}
        connections = [Connection(**{key: column[row] for key, column in fields.items()}) for row in order.tolist()]
        known = order[~np.isnan(damage[order])]
        failing = known[~passed[known]].tolist()
        failed, working = len(failing), {}
        wanted = dict.fromkeys([*failing[:MAX_WORKED], *known[:EXPLAINED].tolist(), *self._explained])
        shown = [row for row in wanted if not self._faults[row]]
        if analysis:
            for row, steps in zip(shown, analysis.workings(np.searchsorted(rows, shown)), strict=True):
                working[names[row]] = steps | {"governing_case": _governing_case(steps["AB"[point[row]]])}
        design_life = study.rules["longitudinals"]["design_life"] if analysis else self._fatigue.design_life or np.nan
        allowed = analysis.allowable_damage if analysis else np.nan
        return LongitudinalsResult(design_life, allowed, failed, connections, working, self._source)


def _governing_case(steps: Mapping[str, Any]) -> str:
    """The condition that does the most damage, with its pair of load cases if it has pairs."""
    worst = max(steps["conditions"], key=lambda condition: condition["damage"])
    return f"{worst['name']}, pair {worst['governing_pair']}" if "governing_pair" in worst else str(worst["name"])
