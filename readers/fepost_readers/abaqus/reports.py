"""The field reports of Abaqus/CAE, in fixed columns or as CSV."""

import csv
import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import pairwise
from pathlib import Path

import numpy as np

from fepost.arrays import Floats
from fepost.errors import InputError
from fepost.model.mesh import Mesh
from fepost.model.scratch import ScratchArray
from fepost.text import decoded, folded
from fepost_readers.abaqus.facts import Step
from fepost_readers.abaqus.frames import Frame, FrameResults, Increment, Requests
from fepost_readers.abaqus.matching import Translation, instance_base, refuse_unknown_ids
from fepost_readers.abaqus.named_columns import add_columns, position, whole
from fepost_readers.abaqus.plates import Where
from fepost_readers.abaqus.printed import WRITE_AGAIN, Run, runs, whole_lines

REQUESTS = Requests(
    "Under Report > Field Output, choose S11, S22 and S12 at the integration points, and all section points.",
    "Under Report > Field Output, choose S11, S22 and S12, and set the section points to All.",
    "Under Report > Field Output, add U1, U2, U3, UR1, UR2 and UR3 at the position Unique Nodal.",
    "An export of the .odb has the axes.",
)

_VARIABLE = re.compile(r"(?:(?:S|UR?|SF)[-.:])?(S11|S22|S12|UR?[123]|SF1)\s*(\(.*)?", re.IGNORECASE)
_FRACTION = re.compile(r"(?<![-\w])fraction\s*=\s*(-?\d*\.?\d+)", re.IGNORECASE)
_KEY = re.compile(r"\b(Element|Node|Int(?:Pt)?)\b(?:\s(?:Label|ID|Pt))?")
_SUMMARY = re.compile(r"\s*(?:Minimum|Maximum|Total|At |Int Pt)")
_LOST_LETTER = re.compile(r"(?<=[\d.])(?=[-+]\d{3}$)")


@dataclass(frozen=True)
class _Heading:
    """A group of rows and its heading. Their columns are the element or node, the point, and the named values."""

    step: str
    frame: str
    instance: str
    section: str
    where: Where
    names: tuple[str, ...]


Rows = tuple[_Heading, Floats, str]
"""With their place in the file."""


def section_level(description: str) -> tuple[int, float | None]:
    """A section point's number or 0, and a shell's fraction of the half thickness, from the words for it."""
    fractions = {float(word) for word in _FRACTION.findall(description)}
    words = re.sub(r"<[^>]*>", "", description)
    fractions = fractions or {
        f for word, f in (("SNEG", -1.0), ("Mid", 0.0), ("SPOS", 1.0)) if re.search(rf"\b{word}\b", words)
    }
    number = re.search(r"section point\W{0,3}(\d{1,4})\b|^\s*(\d{1,4})\s*$", words, re.IGNORECASE)
    return int(number[1] or number[2]) if number else 0, fractions.pop() if len(fractions) == 1 else None


def _variable(heading: str, place: str) -> str:
    match = _VARIABLE.fullmatch(heading.strip())
    if match and match[2]:
        raise _transformed(place)
    return match[1].upper() if match else ""


def _transformed(place: str) -> InputError:
    remedy = "Set Result > Options > Transformation to Default, and write the report again."
    return InputError(place, "these values are in a coordinate system that was chosen in Abaqus/CAE.", remedy)


class _Fixed:
    """A report in fixed columns."""

    def __init__(self, results: FrameResults) -> None:
        self.results = results
        self.said = {"Step": "", "Frame": "", "region": ""}
        self.locations: dict[str, str] = {}
        self.location = ""
        self.before: list[str] = ["", ""]
        self.keys: list[str] = []
        self.columns: list[tuple[str, str]] = []
        self.width = 0

    def rows(self) -> Iterator[Rows]:
        for run in runs(self.results.path):
            if run.is_numbers:
                yield from self._numbers(run)
            else:
                self._words(run, run.text)

    def _words(self, run: Run, text: str) -> None:
        if self.keys and re.search(r"\dE[-+]\d\d$", text) and not _SUMMARY.match(text):
            raise InputError(run.place(), "this line is not a row of the table around it.", WRITE_AGAIN)
        self.keys = []
        if match := re.match(r"\s*(Step|Frame):\s*(.*)", text):
            self.said[match[1]] = match[2]
        elif re.match(r"Source [2-9]", text):
            raise InputError(run.place(), "this report mixes several sources.", "Write one frame at a time.")
        elif re.match(r"\s*(?:\w+ ){0,3}(?:coordinate system|csys|transform)", text, re.IGNORECASE):
            raise _transformed(run.place())
        elif match := re.match(r"\s*Loc (\d+)\s*:(.*)", text):
            self.location, self.locations[match[1]] = match[1], match[2]
        elif match := re.match(r"\s*Field Output reported at .*? for (?:region|part)\w*:\s*(.*)", text):
            self.said["region"], self.location = match[1], ""
        elif "Averaged at nodes" in text:
            self.results.warn("Its values were averaged at nodes, which lowers a peak. Report integration points.")
        elif text.strip().startswith("-----") and "@Loc" in self.before[1]:
            self._header(run, *self.before)
            self.width = len(text)
        elif self.location and not text.startswith(("Output sorted", "*", "Field Output")):
            self.locations[self.location] += text
        else:
            self.location = ""
        self.before = [self.before[1], text]

    def _header(self, run: Run, upper: str, lower: str) -> None:
        marks, keys = list(re.finditer(r"@Loc (\d+)", lower)), list(_KEY.finditer(upper))
        if not keys:
            raise InputError(run.place(), "this table has no column of elements or nodes.", REQUESTS.stress)
        names = re.split(r"\s{2,}", upper[keys[-1].end() :].strip())
        if len(names) != len(marks):  # long names touch, and each ends above its location
            ends = [keys[-1].end(), *(mark.end() for mark in marks)]
            names = [upper[start:end] for start, end in pairwise(ends)]
        self.keys = [key[1][:3] for key in keys]
        self.columns = [(_variable(name, run.place()), mark[1]) for name, mark in zip(names, marks, strict=True)]

    def _numbers(self, run: Run) -> Iterator[Rows]:
        keys = self.keys
        if not keys:
            raise InputError(run.place(), "these rows have no table header.", WRITE_AGAIN)
        if run.is_unfinished and 0 < len(run.data[:-1].rpartition(b"\n")[2].rstrip()) < self.width:
            raise InputError(run.place(len(run.data) - 1), "the file ends in the middle of a row.", WRITE_AGAIN)
        table, where = run.numbers(len(keys) + len(self.columns)), position("Ele" in keys, "Int" in keys, "Nod" in keys)
        first = keys.index("Ele") if "Ele" in keys else 0
        second = keys.index("Nod") if "Nod" in keys else len(keys) - 1
        instance = self.said["region"].strip().strip('"')
        known = (name for name in self.results.mesh.nodes.instances if folded(instance) == folded(name))
        instance = next(known, instance.partition(".")[0])
        for location in dict.fromkeys(location for name, location in self.columns if name):
            chosen = {name: len(keys) + i for i, (name, at) in enumerate(self.columns) if name and at == location}
            section = self.locations.get(location, "")
            heading = _Heading(self.said["Step"], self.said["Frame"], instance, section, where, tuple(chosen))
            yield heading, table[:, [first, second, *chosen.values()]], run.place()


def _real(word: str, place: str, decimal_comma: bool) -> float:
    word = word.strip().replace(",", ".") if decimal_comma else word.strip()
    try:
        return np.nan if word.lower() in ("", "novalue") else float(_LOST_LETTER.sub("E", word))
    except ValueError:
        raise InputError(place, f'"{word[:40]}" is not a number.', WRITE_AGAIN) from None


def _check_end(results: FrameResults, chunk: bytes, delimiter: str, place: str) -> None:
    """A file without a last line end may have been cut in its last number."""
    *others, last = (len(row.rpartition(delimiter)[2].strip(" -")) for row in decoded(chunk[-20_000:]).split("\n"))
    if len(others) > 1 and last < min(others[1:]):
        remedy = f"{WRITE_AGAIN} If it is complete, end its last line."
        raise InputError(place, "the file seems to end in the middle of a number.", remedy)
    results.warn("Its last line has no end. Check that the file is complete.")


def _csv_rows(results: FrameResults) -> Iterator[Rows]:
    """A header starts each block of rows."""
    path = results.path
    line, delimiter, at, names = 0, ",", dict[str, int](), dict[str, int]()
    width, where, numeric = 0, Where.NODES, list[int]()
    for chunk in whole_lines(path):
        groups: dict[_Heading, tuple[list[list[float]], str]] = {}
        for text in decoded(chunk).removesuffix("\n").split("\n"):
            line += 1
            is_header = re.search(r"(?:element|node) label", text, re.IGNORECASE)
            if is_header:
                delimiter = max(",;\t", key=text.count)
            try:
                cells = next(csv.reader([text], delimiter=delimiter, skipinitialspace=True), [])
            except csv.Error as error:
                raise InputError(
                    f"{path}, line {line}", f"this is not a row of a report ({error}).", WRITE_AGAIN
                ) from None
            if is_header:
                at = {folded(cell).replace(" ", ""): column for column, cell in enumerate(cells)}
                names = {name: i for i, cell in enumerate(cells) if (name := _variable(cell, f"{path}, line {line}"))}
                keys = [at[key] for key in ("elementlabel", "nodelabel", "intpt") if key in at] or [0]
                where = position("elementlabel" in at, "intpt" in at, "nodelabel" in at)
                numeric, width = [*(keys * 2)[:2], *names.values()], max(i for i, cell in enumerate(cells) if cell) + 1
            elif names and any(cell.strip() for cell in cells):
                place = f"{path}, line {line}"
                if len(cells) < width or any(cell.strip() for cell in cells[width:]):
                    raise InputError(place, f"this row has {len(cells)} cells, and its header {width}.", WRITE_AGAIN)
                step, frame, instance, section = (
                    cells[at[key]].strip() if key in at else ""
                    for key in ("step", "frame", "partinstancename", "sectionpoint")
                )
                heading = _Heading(step, frame, instance, section, where, tuple(names))
                values = [_real(cells[column], place, delimiter != ",") for column in numeric]
                groups.setdefault(heading, ([], place))[0].append(values)
        if not chunk.endswith(b"\n") and width - 1 in numeric:
            _check_end(results, chunk, delimiter, f"{path}, line {line}")
        yield from ((heading, np.array(rows), place) for heading, (rows, place) in groups.items())


class _Reader:
    def __init__(self, path: Path, mesh: Mesh) -> None:
        self.mesh, self.results, self.to = mesh, FrameResults(path, mesh, REQUESTS), Translation.identity(mesh)
        self.steps = {folded(step.name or f"Step-{step.number}"): step for step in self.results.facts.steps}
        self.instances: set[str] = set()

    def read(self, rows: Iterator[Rows]) -> FrameResults:
        """Reports are appended to one another, so a frame's rows are gathered before any is used."""
        frames: dict[tuple[str, str], list[tuple[_Heading, ScratchArray, str]]] = defaultdict(list)
        name_keys: dict[str, str] = {}
        for heading, table, place in rows:
            step = name_keys.setdefault(folded(heading.step), heading.step)
            frames[step, " ".join(heading.frame.split())].append((heading, ScratchArray(table), place))
        moments = [(increment, key) for key in frames if (increment := self._moment(*key))]
        for increment, key in sorted(moments, key=lambda pair: (pair[0].step.number, np.nan_to_num(pair[0].time))):
            frame = self.results.open(increment)
            for heading, kept, place in frames[key]:
                self._add(frame, heading, kept.take(), place)
            self.results.keep(frame)
        return self.results.close(complete=False)

    def _step(self, name: str) -> Step:
        if folded(name) not in self.steps:
            taken = {step.number for step in self.steps.values()}
            default = re.fullmatch(r"step-(\d{1,6})", folded(name))
            number = int(default[1]) if default and int(default[1]) not in taken else max(taken, default=0) + 1
            self.steps[folded(name)] = Step(number, name)
            self.results.warn(
                f'The deck has no step "{name}". It is taken to be static, and is given the number {number}.'
            )
        return replace(self.steps[folded(name)], name=name)

    def _moment(self, name: str, frame: str) -> Increment | None:
        step = self._step(name)
        if re.match(r"Mode\b|.*\bFreq", frame) and not frame.lower().startswith("load case"):
            step = replace(step, procedure="modal or frequency")
        if step.procedure and not step.static:
            self.results.skip_step(step.number, step.procedure.lower())
            return None
        if case := re.match(r"Load Case:?\s*(.+?)(?:;.*)?$", frame, re.IGNORECASE):
            return Increment(replace(step, perturbation=True), case[1])
        time = re.search(r"Step Time\s*=\s*(\d+\.?\d*(?:E[-+]\d+)?)", frame)
        return None if re.match(r"Increment 0\b", frame) else Increment(step, time=float(time[1]) if time else np.nan)

    def _add(self, frame: Frame, heading: _Heading, table: Floats, place: str) -> None:
        mesh, to, where = self.mesh, self.to, heading.where
        self.instances.add(folded(heading.instance))
        if not mesh.nodes.instances and len(self.instances) > 1:
            cause = "this report is of several instances, and the mesh has none."
            raise InputError(place, cause, "Name the deck that has the parts and instances.")
        base = instance_base(mesh, heading.instance, place)
        ids, point = whole(table[:, 0]) + base, whole(table[:, 1]) + base * (where == Where.ELEMENT_NODES)
        found = to.nodes(ids) >= 0 if where == Where.NODES else (to.shells(ids) >= 0) | (to.lines(ids) >= 0)
        refuse_unknown_ids(mesh, ids, found, where == Where.NODES, place)
        columns = dict(zip(heading.names, table[:, 2:].T, strict=True))
        add_columns(frame, to, where, ids, point, columns, *section_level(heading.section))


def read_fixed(path: Path, mesh: Mesh) -> FrameResults:
    reader = _Reader(path, mesh)
    return reader.read(_Fixed(reader.results).rows())


def read_csv(path: Path, mesh: Mesh) -> FrameResults:
    reader = _Reader(path, mesh)
    return reader.read(_csv_rows(reader.results))
