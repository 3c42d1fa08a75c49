"""A copy of the structure in a user's deck, without its load cases, for a deck that adds loads and supports of its own.

The text is Latin-1, which keeps the bytes of any code page. Included files are put in their places.
"""

import re
from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path

from fepost.formats.includes import Includes, NastranIncludes, deck_text
from fepost.text import decoded, read_bytes

_FLAGS = re.IGNORECASE | re.MULTILINE
_NASTRAN_INCLUDE = re.compile(r"""^[ \t]*INCLUDE\b[ \t,]*(?:'([^']*)'|"([^"]*)"|([^\s$]+)).*""", _FLAGS)
_ABAQUS_INPUT = re.compile(r'^[ \t]*(\*\w[^\n]*?),\s*INPUT[ \t]*=[ \t]*(?:"([^"]*)"|([^,\n]+))(.*)', _FLAGS)
_LOADS_AND_SUPPORTS = re.compile(r"FORCE[12]?|MOMENT[12]?|PLOAD[124]?|GRAV|ACCEL1?|RFORCE|LOAD|SPC(1|D|ADD)?")
_RIGID = ("RBE1", "RBE2", "RBE3", "RBAR", "RBAR1")
_ABAQUS_TIES = ("MPC", "EQUATION", "COUPLING", "KINEMATICCOUPLING", "RIGIDBODY", "DISTRIBUTINGCOUPLING")


@dataclass(frozen=True)
class DeckCopy:
    text: str
    after_assembly: str = ""
    """From *END ASSEMBLY on."""
    left_out: tuple[str, ...] = ()
    """The rigid elements at the ends, and the kinds of supports, that the copy lacks."""
    ties: tuple[str, ...] = ()
    """The kinds of constraint in the copy that could not be looked into."""


_Parts = Callable[[re.Match[str]], tuple[str, str]]


def _whole(deck: Path, includes: Includes, pattern: re.Pattern[str], parts: _Parts, mark: str) -> str:
    """`parts` gives the text that stays of an include, and its file. A file with the `mark` is not the user's.

    The files are found as the readers find them, so that the copy is the structure that the loads were made for.
    """

    def expanded(path: Path, data: bytes, parents: tuple[Path, ...]) -> str:
        def included(match: re.Match[str]) -> str:
            (kept, name), chain = parts(match), (*parents, path.resolve())
            target = includes.find(name, path, path.__str__)
            return kept + expanded(target, includes.read(name, target, chain, path.__str__), chain)

        text = data.decode("latin-1").replace("\r\n", "\n").replace("\r", "\n")
        return "" if parents and mark in text[:100] else pattern.sub(included, text)

    return expanded(deck, deck_text(read_bytes(deck)), ())


def _name(*spellings: str | None) -> str:
    return decoded(next(filter(None, spellings), "").encode("latin-1"))


def _nastran_cards(bulk: str) -> Iterator[tuple[str, list[str]]]:
    """Each card's name and lines. The comments before a card go with the one before it."""
    name, lines = "", list[str]()
    for line in bulk.split("\n"):
        if line.lstrip(" ")[:1].isalpha() and line[:8].strip() and "\t" not in line[: len(line) - len(line.lstrip())]:
            yield name, lines
            name, lines = re.split(r"[\s,*]", line.strip()[:8].upper(), maxsplit=1)[0], []
        lines.append(line)
    yield name, lines


def _nastran_fields(lines: list[str]) -> list[str]:
    """Without the name, the continuation marks and the blanks."""
    fields = []
    for line in (line.partition("$")[0].expandtabs(8) for line in lines):
        width = 16 if "*" in line[:8] else 8
        fields += line.split(",")[1:] if "," in line else [line[at : at + width] for at in range(8, 72, width)]
    return [field.strip() for field in fields if field.strip() and field.strip()[0] not in "+*"]


def _rigid_nodes(name: str, fields: list[str]) -> list[int]:
    """Enough of a rigid element's nodes to tell where it is. The other numbers are its own, or freedoms."""
    if name == "RBE3":
        # After each weight come the freedoms, and then the nodes.
        fields = [field for before, field in pairwise(fields[2:]) if before.isdigit()]
    else:
        fields = fields[1:2] + fields[3:] if name == "RBE2" else fields[1:2]
    return [int(field) for field in fields if field.isdigit()]


def nastran_copy(deck: Path, end_nodes: Collection[int], parameters: Collection[str], mark: str) -> DeckCopy:
    """The bulk data, without loads, SPC sets, these parameters, and the rigid elements that lie wholly at the ends."""
    includes = NastranIncludes(deck)
    text = _whole(deck, includes, _NASTRAN_INCLUDE, lambda at: ("", includes.spelled_out(_name(*at.groups()))), mark)
    text = re.split(r"^[ \t]*BEGIN[ \t]+BULK.*\n", text, maxsplit=1, flags=_FLAGS)[-1]
    text = re.split(r"^[ \t]*ENDDATA", text, maxsplit=1, flags=_FLAGS)[0]
    kept, left_out, ties = list[str](), list[str](), set[str]()
    for name, lines in _nastran_cards(text):
        is_left_out = bool(_LOADS_AND_SUPPORTS.fullmatch(name))
        if name == "PARAM":
            is_left_out = "".join(_nastran_fields(lines)[:1]).upper() in parameters
        elif name in _RIGID:
            fields = _nastran_fields(lines)
            nodes = _rigid_nodes(name, fields)
            if is_left_out := bool(nodes) and all(node in end_nodes for node in nodes[name == "RBE2" :] or nodes):
                left_out.append(f"{name} {fields[0]}")
        elif name == "MPC":
            ties.add(name)
        if is_left_out and name.startswith("SPC"):
            left_out.append(name)
        kept += [line for line in lines if line.lstrip().startswith("$")] if is_left_out else lines
    return DeckCopy("\n".join(kept), "", tuple(dict.fromkeys(left_out)), tuple(ties))


def _abaqus_include(match: re.Match[str]) -> tuple[str, str]:
    is_include = match[1].replace(" ", "").upper() == "*INCLUDE"
    return "" if is_include else f"{match[1]}{match[4]}\n", _name(match[2], match[3]).strip().strip("'")


def abaqus_copy(deck: Path, mark: str) -> DeckCopy:
    """The model data, without *BOUNDARY."""
    text = _whole(deck, Includes(deck), _ABAQUS_INPUT, _abaqus_include, mark)
    text = re.split(r"^[ \t]*\*STEP\b", text, maxsplit=1, flags=_FLAGS)[0]
    blocks = re.split(r"^(?=[ \t]*\*[ \t]*[A-Z])", text, flags=_FLAGS)
    names = [re.sub(r"[\s*]", "", re.split(r"[,\n]", block[:80], maxsplit=1)[0]).upper() for block in blocks]
    blocks = ["" if name == "BOUNDARY" else block for name, block in zip(names, blocks, strict=True)]
    end = names.index("ENDASSEMBLY") if "ENDASSEMBLY" in names else len(blocks)
    ties = tuple(f"*{name}" for name in _ABAQUS_TIES if name in names)
    left_out = ("*BOUNDARY",) if "BOUNDARY" in names else ()
    return DeckCopy("".join(blocks[:end]).rstrip(), "".join(blocks[end:]).rstrip(), left_out, ties)
