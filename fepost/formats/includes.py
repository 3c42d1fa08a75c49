"""A deck's files: their text in one form, and includes that are found, counted and kept from going in circles."""

import filecmp
import re
from collections.abc import Callable
from pathlib import Path

from fepost.errors import InputError, Note
from fepost.formats.include_symbols import Symbols, unknown_symbol
from fepost.text import find_file, is_file, narrowed, read_bytes

MAX_DEPTH, MAX_INCLUDES = 50, 10_000
MAX_REPEATED = 1 << 30
"""Bytes, of files that are included again."""


def deck_text(data: bytes) -> bytes:
    """Without wide characters, bare carriage returns or no-break spaces, and with a last line end."""
    data = narrowed(data).removesuffix(b"\x1a")
    if b"\n" not in data[:100_000]:
        data = data.replace(b"\r", b"\n")
    if b"\xa0" in data:
        # In Windows-1252 it is one byte, which in other encodings is part of a letter beside another high byte.
        lone = rb"""\xa0(?<![\x80-\xff]\xa0)(?!(?<=[ "]\xa0)[\x80-\x9f\xa1-\xff])\xa0*"""
        data = re.sub(lone, lambda run: b" " * len(run[0]), data.replace(b"\xc2\xa0", b" "))
    return data if data.endswith(b"\n") else data + b"\n"


class Includes:
    def __init__(self, deck: Path) -> None:
        self.warnings: list[Note] = []
        self._folder = deck.parent
        self._texts: dict[Path, bytes] = {}
        self._count = self._repeated = 0

    def _folders(self, name: str, parent: Path) -> tuple[Path, Path]:
        """Beside the deck, or else beside the file that names it."""
        return self._folder, parent.parent

    def find(self, name: str, parent: Path, place: Callable[[], str]) -> Path:
        folders = self._folders(name, parent)
        if is_file(target := find_file(name, *folders)):
            other = find_file(name, folders[1])
            if is_file(other) and not other.samefile(target) and not filecmp.cmp(other, target, False):
                reason = f"'{name}' could be {target} or {other}. The first was read. Check that the solver read it."
                self.warnings.append(Note(place(), reason))
            return target
        # A full path on the machine that ran the solver: the file has usually come along with the deck.
        beside = find_file(re.split(r"[\\/:]", name)[-1], *folders)
        if not (re.match(r"[\\/$%]|\w+:", name) and is_file(beside)):
            raise InputError(place(), *self._missing(name, target))
        reason = f"'{name}' is missing, so {beside} was read. Check that it is the same file."
        self.warnings.append(Note(place(), reason))
        return beside

    def _missing(self, name: str, target: Path) -> tuple[str, str]:
        return f"the included file '{name}' is missing.", f"Put it at {target}, or correct the name."

    def read(self, name: str, target: Path, chain: tuple[Path, ...], place: Callable[[], str]) -> bytes:
        """The file's text. `chain` is the resolved files that lead to it."""
        target = target.resolve()
        if target in chain or len(chain) > MAX_DEPTH:
            cause = f"'{name}' includes itself, or lies more than {MAX_DEPTH} includes deep."
            raise InputError(place(), cause, "Remove the include that closes the circle.")
        self._count, self._repeated = self._count + 1, self._repeated + len(self._texts.get(target, b""))
        if self._count > MAX_INCLUDES or self._repeated > MAX_REPEATED:
            cause = f"the deck has more than {MAX_INCLUDES} includes, or repeats over {MAX_REPEATED >> 30} GB of them."
            raise InputError(place(), cause, "Look for files that include one another more than once.")
        if target not in self._texts:
            self._texts[target] = deck_text(read_bytes(target))
        return self._texts[target]


class NastranIncludes(Includes):
    """A name may run over several lines, and may have symbols."""

    def __init__(self, deck: Path) -> None:
        super().__init__(deck)
        self._symbols = Symbols(deck.parent)

    def spelled_out(self, name: str) -> str:
        return self._symbols.expanded("".join(line.strip() for line in name.split("\n")))

    def _folders(self, name: str, parent: Path) -> tuple[Path, Path]:
        """Nastran looks for a bare file name beside the file that includes it, and for a path from the main deck."""
        return (self._folder, parent.parent) if re.search(r"[\\/]", name) else (parent.parent, self._folder)

    def _missing(self, name: str, target: Path) -> tuple[str, str]:
        if not (symbol := unknown_symbol(name)):
            return super()._missing(name, target)
        cause = f"the included file '{name}' is named by the symbol {symbol}, which is not defined."
        return cause, f"Set the environment variable {symbol} to its folder, or put the file beside the deck."
