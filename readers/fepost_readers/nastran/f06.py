"""The static stresses and displacements that MSC, NX and MYSTRAN print in an F06."""

import re
from dataclasses import dataclass, replace
from functools import lru_cache
from pathlib import Path

from fepost.model.mesh import Mesh
from fepost.text import decoded
from fepost_readers.nastran import f06_layouts as layouts
from fepost_readers.nastran import items, results
from fepost_readers.nastran.results import Contents, Form, NastranResults, case_label
from fepost_readers.printed import Layout, PrintedRows, TextFile, index_all

_MARKS = re.compile(
    rb"""\n(?:
        (?P<page>[1\f].*) (?: (?:\n(?P<subtitle>(?!0).*))? \n0(?P<label>.*) )?
      | [ 0][ ]*+ (?=[A-Z*^>]|--) (?:
            (?P<heading>[A-Z][ ][A-Z][ ][A-Z][ ].* (?:\n[ ]+F[ ]O[ ]R[ ].*)?) (?=(?P<columns>(?:\n.*){0,4}))
          | OUTPUT[ ]FOR[ ](?P<output>.*) (?P<titles>(?:\n[ ](?![ ]*[A-Z][ ][A-Z][ ][A-Z][ ]).*\S.*){0,3})
          | (?P<step>(?:COMPLEX[ ])?EIGENVALUE|FREQUENCY|TIME|LOAD[ ]STEP|POINT-ID|ELEMENT-ID)[ ]*=
          | (?P<message>(?:\*\*\*[ ]|\*[ A-Za-z]|\^\^\^|>>).*) | --- | MAX
        ))""",
    re.VERBOSE,
)
_SUBCASE = re.compile(rb"\b(?:SUBCASE|SUBCOM|SYMCOM|SYM|REPCASE) *=? *(\d{1,9})\b")
_FATAL = re.compile(rb"\*\*\* \w+ FATAL MESSAGE|\*ERROR")
_STEPS = {
    b"EIGENVALUE": results.MODES,
    b"COMPLEX EIGENVALUE": results.COMPLEX_MODES,
    b"FREQUENCY": results.FREQUENCY,
    b"TIME": results.TRANSIENT,
    b"LOAD STEP": results.NONLINEAR,
}

_MYSTRAN = "ELEMENTSTRESSESINLOCALELEMENTCOORDINATESYSTEMFORELEMENTTYPE"
_SHELLS = re.compile(
    rf"STRESSESIN(?:QUADRILATERAL|TRIANGULAR)ELEMENTS\(C?(?:QUAD[48R]|TRIA[36R])\).*|{_MYSTRAN}(?:QUAD4|TRIA3)K?"
)
_OTHERS: dict[str, tuple[Form, Layout]] = {
    "DISPLACEMENTVECTOR|DISPLACEMENTS": (items.DISPLACEMENTS, layouts.DISPLACEMENTS),
    rf"STRESSESINRODELEMENTS\(C(?:ON)?ROD\)|{_MYSTRAN}ROD": (Form("rod", [(1,), (1,)]), layouts.RODS),
    rf"STRESSESINBARELEMENTS\(CBAR\)|{_MYSTRAN}BAR": (Form("bar", [(1, 2, 3, 4, 5), (6, 7, 8, 9, 5)]), layouts.BARS),
    r"STRESSDISTRIBUTIONINBARELEMENTS\(CBAR\)": (Form("bar", [(2, 3, 4, 5, 6)]), layouts.BAR_STATIONS),
    r"STRESSESINBEAMELEMENTS\(CBEAM\)": (Form("beam", [(2, 3, 4, 5)]), layouts.BEAMS),
    r"FORCESINBEAMELEMENTS\(CBEAM\)": (Form("force", [(6,)]), layouts.BEAMS),
}


@lru_cache(256)
def _table(heading: bytes, corners: bool, material: bool) -> tuple[Form, Layout] | str | None:
    """How to read the table under this heading; or what it is, if the user should hear that it is not read."""
    words = "".join(heading.decode("latin-1").split())
    if _SHELLS.fullmatch(words):
        form = Form("shell", [range(1, 5), range(5, 9)], local_axes=not material)
        return form, layouts.CORNERS if corners else layouts.CENTRES
    if unknown := re.fullmatch(r"ELEMENTSTRESSESIN\w+TYPE((?:QUAD|TRIA|BEAM)\w*)", words):
        return f"{unknown[1]} stresses, in a layout that fepost does not know,"
    return next((known for pattern, known in _OTHERS.items() if re.fullmatch(pattern, words)), None)


@dataclass(frozen=True)
class _Case:
    """What the top of a page says."""

    subcase: int = 1
    label: str = ""
    analysis: int | None = 1
    """None where a page is one node's or element's, for all subcases."""


@lru_cache(16)
def _case_of(label: bytes, subtitle: bytes) -> _Case:
    """A deck without subcases has none named on its pages."""
    subcase = _SUBCASE.search(label, 80)
    return _Case(int(subcase[1]) if subcase else 1, case_label(label[4:], subtitle[4:]))


@dataclass
class _Span:
    case: _Case
    form: Form
    layout: Layout
    start: int
    stop: int


class _Indexer:
    def __init__(self, file: TextFile) -> None:
        self.file, self.contents = file, Contents("PRINT")
        self.spans: list[_Span] = []
        self.ended = False
        self._case, self._page = _Case(), -1
        self._titles = {title.strip() for title in re.findall(rb"(?im)^ *TITLE *=(.*)", file.read(0, 1 << 18))}

    def mark(self, match: re.Match[bytes], start: int, end: int, stop: int) -> None:
        """A table runs from its heading to the next mark, which is at `stop`."""
        if match["page"]:
            self._case, self._page = _case_of(match["label"] or b"", match["subtitle"] or b""), start
            self.ended |= b"END OF JOB" in match["page"]
        elif match["heading"]:
            self._heading(end + 1, stop, match["heading"], match["columns"].upper())
        elif match["output"]:
            # MYSTRAN prints those of the title, subtitle and label that are not blank.
            subcase, last = _SUBCASE.match(match["output"]), match["titles"].rpartition(b"\n")[2].strip()
            label = "" if last in self._titles and match["titles"].count(b"\n") == 1 else case_label(last, b"")
            self._case = _Case(int(subcase[1]), label) if subcase else _Case(analysis=results.MODES)
        elif match["step"]:
            self._case = replace(self._case, analysis=_STEPS.get(match["step"]))
            if self._case.analysis:
                self.contents.pass_over(self._case.analysis)
        elif match["message"]:
            self._page = -1
            self.ended |= b"MYSTRAN END" in match["message"]
            if _FATAL.match(match["message"]) and not self.contents.warnings:
                place = self.file.damaged(start, "").place.rpartition(", ")[2]
                self.contents.warnings.append(f'The solver failed at {place}: "{decoded(match["message"]).strip()}".')

    def _heading(self, start: int, stop: int, heading: bytes, columns: bytes) -> None:
        table = _table(heading, b"GRID-ID" in columns or b"LOCATION" in columns, b"MATERIAL COORD" in columns)
        last = self.spans[-1] if self.spans else None
        if table is None:
            if heading.startswith(b"E I G E N V E C T O R"):
                self.contents.pass_over(results.MODES)
        elif self._case.analysis is None or isinstance(table, str):
            self.contents.unread.add(table if isinstance(table, str) else results.BY_ELEMENT)
        elif self._case.analysis not in results.STATIC:
            self.contents.pass_over(self._case.analysis)
        elif last and (last.stop, last.case, last.form, last.layout) == (self._page, self._case, *table):
            last.stop = stop  # the table runs on from the page before
        else:
            self.spans.append(_Span(self._case, *table, start, stop))
            self.ended = False
        self._page = -1


def read_f06(path: Path, mesh: Mesh) -> NastranResults:
    file = TextFile(path)
    indexer = _Indexer(file)
    for mark in file.search(_MARKS):
        indexer.mark(*mark)
    contents, tables = indexer.contents, []
    if not indexer.ended and (indexer.spans or not (contents.warnings or contents.unread)):
        raise file.damaged(file.size, "the file ends before the solver's last line.")
    for span in indexer.spans:
        tables.append(PrintedRows(file, span.start, span.stop, span.layout, span.form.numbers(mesh)))
        contents.add(span.case.subcase, span.case.label, span.form, tables[-1])
    index_all(tables)
    return NastranResults(path, mesh, contents)
