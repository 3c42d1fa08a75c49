"""The static stresses and displacements of a punch file."""

import re
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from fepost.arrays import Bools, Floats
from fepost.model.mesh import Mesh
from fepost_readers.nastran import items, results
from fepost_readers.nastran.results import Contents, Form, NastranResults, case_label
from fepost_readers.printed import Lines, PrintedRows, TextFile, index_all, read_lines, spaced

_COLUMNS = 72
"""The rest of a line is its number."""
_SPLIT = spaced(past=_COLUMNS)
_MARKS = re.compile(rb"\n(?:(?P<header>\$TITLE.*(?:\n\s*\$(?!TITLE).*){0,20})|[$A-Z])")
_STEPS = {
    b"EIGENV": results.MODES,
    b"FREQUENCY": results.FREQUENCY,
    b"TIME": results.TRANSIENT,
    b"LOAD FACTOR": results.NONLINEAR,
    b"LOAD STEP": results.NONLINEAR,
    b"REAL-IMAGINARY": results.FREQUENCY,
    b"MAGNITUDE-PHASE": results.FREQUENCY,
}


@dataclass(frozen=True)
class _Cards:
    """A node or element and its first three words, then three more on each line that begins with -CONT-."""

    words: int
    of_nodes: bool = False

    def lines(self, file: TextFile, start: int, stop: int) -> Lines:
        return read_lines(file, start, stop, _SPLIT).filled()

    def openings(self, lines: Lines) -> Bools:
        return lines.like("I.*")

    def rows(self, lines: Lines) -> Floats:
        if self.of_nodes:
            lines.require(lines.like("IWR{1,3}|WR{3}"))
            first = np.flatnonzero(lines.like("IWR{3}"))
            second = np.minimum(first + 1, len(lines) - 1)
            rotations = np.where(lines.like("WR{3}")[second, None], lines.values[second, 1:4], np.nan)
            return np.column_stack([lines.values[first, :5], rotations])
        height, last = (self.words + 1) // 3, (self.words - 2) % 3 + 1
        row = np.arange(len(lines)) % height
        later = np.where(row == height - 1, lines.like(f"W[IR]{{{last}}}"), lines.like("W[IR]{3}"))
        lines.require(np.where(row == 0, lines.like("I[IRW][IR]{2}"), later))
        lines.require(np.arange(len(lines)) < len(lines) // height * height, "this element's lines are cut short")
        return np.column_stack([lines.values[::height, 0], lines.values[:, 1:4].reshape(-1, 3 * height)])


def _words(file: TextFile, start: int, stop: int) -> int:
    """In a table's first row, if a second follows it."""
    lines = _Cards(0).lines(file, start, min(stop, start + 8000))
    ends = np.flatnonzero(lines.like("I.*"))[1:].tolist()
    if stop < file.size:
        ends.append(len(lines))
    fields = sum(count * lines.like(f".{{{count + 1}}}") for count in (1, 2, 3))
    return 1 + int(np.sum(np.asarray(fields)[: ends[0]])) if ends else 0


def _form(header: dict[bytes, bytes], contents: Contents) -> tuple[int, Form] | None:
    """The words in a row of this table and their form, if it is one to read."""
    for analysis in (code for word, code in _STEPS.items() for key in header if key.startswith(word)):
        contents.pass_over(analysis)
        return None
    if b"POINT ID" in header or b"ELEMENT ID" in header:
        contents.unread.add(results.BY_ELEMENT)
        return None
    if b"DISPLACEMENTS" in header:
        return 8, items.DISPLACEMENTS
    kind = _number(header.get(b"ELEMENT TYPE", b""), 0)
    if b"ELEMENT FORCES" in header and kind == items.BEAM:
        return items.BEAM_FORCES
    return items.STRESSES.get(kind) if b"ELEMENT STRESSES" in header else None


def _number(text: bytes, default: int) -> int:
    found = re.match(rb" *(\d{1,9})\b", text)
    return int(found[1]) if found else default


def read_punch(path: Path, mesh: Mesh) -> NastranResults:
    file, contents, tables = TextFile(path), Contents("PUNCH"), []
    file.refuse_cut_line()
    for match, _, end, stop in file.search(_MARKS):
        start, text = end + 1, match["header"]
        if not text:
            continue
        if start >= file.size:
            raise file.damaged(file.size, "the file ends before the rows of its last table.")
        entries = (line.strip()[1:_COLUMNS].partition(b"=") for line in text.split(b"\n"))
        header = {key.strip(): value for key, _, value in entries}
        if start >= stop or not (known := _form(header, contents)):
            continue
        (words, form), kind = known, header.get(b"ELEMENT TYPE", b"")
        if form.subject != "displacement" and (found := _words(file, start, stop)) not in (0, words):
            contents.unread.add(f"results of element type {_number(kind, 0)} in rows of {found} words")
            continue
        if form.subject == "shell" and (b"MATERIAL" in kind or mesh.output.material_angle is not None):
            form = replace(form, local_axes=False)
            if b"MATERIAL" not in kind:
                contents.warnings = [
                    "its shell stresses are taken to be in material axes, since the deck has PARAM,OMID,YES. "
                    "That is not verified against a solver's own punch file. Use the OP2 or the F06."
                ]
        tables.append(PrintedRows(file, start, stop, _Cards(words, form.subject == "displacement"), form.numbers(mesh)))
        label = case_label(header.get(b"LABEL", b""), header.get(b"SUBTITLE", b""))
        subcase = next((value for key, value in header.items() if re.fullmatch(rb"(SUB|SYM|REP)\w* ID", key)), b"")
        contents.add(_number(subcase, 1), label, form, tables[-1])
    index_all(tables)
    return NastranResults(path, mesh, contents)
