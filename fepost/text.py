"""Text and file names as people save and type them."""

import codecs
import json
import re
import unicodedata
from collections.abc import Iterable
from functools import lru_cache
from os import PathLike
from pathlib import Path

from fepost.code_pages import code_page
from fepost.errors import InputError, suggestion
from fepost.inputs import record

File = str | PathLike[str]

_WIDE_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}


def read_bytes(path: Path, count: int = -1) -> bytes:
    """The file's bytes, or a refusal that says why not."""
    try:
        with path.open("rb") as file:
            content = file.read(count)
        record(path, content if count < 0 or len(content) < count else None)
        return content
    except FileNotFoundError:
        beside = sorted(other.name for other in path.parent.glob("*") if other.suffix.lower() == path.suffix.lower())
        remedy = "Check the name and the folder." + (f" {suggestion(path.name, beside)}" if beside else "")
        raise InputError(path, "there is no such file.", remedy) from None
    except (OSError, ValueError) as error:
        cause = "this is a folder." if path.is_dir() else f"the file cannot be read ({error})."
        raise InputError(path, cause, "Name a file that you may read.") from None


def wide_encoding(data: bytes) -> str | None:
    """Python's name for the encoding of text that begins with these bytes, if that is UTF-16 or UTF-32."""
    for mark, encoding in _WIDE_MARKS.items():
        if data.startswith(mark):
            return encoding
    head = data[:200]
    for encoding, high, low in (("utf-16-le", head[1::2], head[::2]), ("utf-16-be", head[::2], head[1::2])):
        if high.count(0) > 0.8 * len(high) and 0 not in low:
            return encoding
    return None


def narrowed(data: bytes) -> bytes:
    """Text as bytes in which ASCII is ASCII: UTF-16 and UTF-32 become UTF-8, and a byte-order mark goes."""
    encoding = wide_encoding(data)
    return data.decode(encoding, "replace").encode() if encoding else data.removeprefix(codecs.BOM_UTF8)


def decoded(data: bytes) -> str:
    """Text saved as Unicode, or in a Western, Cyrillic or East Asian code page, with LF for its line ends."""
    data = narrowed(data)
    try:
        text = data.decode()
    except UnicodeDecodeError:
        text = data.decode(code_page(data)[0], "replace")
    return text.replace("\r\n", "\n").replace("\r", "\n")


def find_file(name: str | Path, *folders: Path) -> Path:
    """Where `name` is, seen from the first of the folders that has it.

    A name written on Windows works elsewhere: backslashes part folders, and letter case is free.
    """
    for folder in folders:
        if _exists(folder / name):
            return folder / name
    portable = Path(str(name).strip().replace("\\", "/"))
    for folder in folders:
        path = folder
        for part in portable.parts:
            alike = [] if _exists(path / part) else [p for p in path.glob("*") if p.name.casefold() == part.casefold()]
            path = alike[0] if len(alike) == 1 else path / part
        if _exists(path):
            return path
    return folders[0] / portable


def is_file(path: Path) -> bool:
    """False too for a name that the system cannot look up."""
    return _exists(path) and path.is_file()


def _exists(path: Path) -> bool:
    try:
        return path.exists()
    except OSError:  # too long a name, or a folder that is closed to us
        return False


@lru_cache(maxsize=4096)
def keyword(word: str) -> str:
    """A fixed word in its one spelling: "Oil Tanker" and "OIL_TANKER" are "oil-tanker"."""
    return re.sub(r"[\s_\-–]+", "-", folded(word))


def folded(name: str) -> str:
    """A user's name for something, without its letter case and stray spaces."""
    return " ".join(unicodedata.normalize("NFKC", name).casefold().split())


def matching(name: str, known: Iterable[str]) -> list[str]:
    """The known names that `name` may mean: itself if it is there, else those that differ in letter case."""
    known = list(known)
    return [name] if name in known else [other for other in known if folded(other) == folded(name)]


def choose(what: str, word: str, known: Iterable[str]) -> str:
    """The one of the known fixed words that `word` spells, or a refusal."""
    spellings = {keyword(name): name for name in known}
    if keyword(word) not in spellings:
        raise InputError("", f'"{word}" is not a known {what}.', suggestion(word, spellings.values()))
    return spellings[keyword(word)]


def printable(text: object, stand_in: str = " ", kept: str = "") -> str:
    """Users' text without the characters that could steer a terminal, end a comment or spoil XML."""
    return "".join(char if char.isprintable() or char in kept else stand_in for char in str(text))


def quoted(text: str) -> str:
    """Text as a TOML string."""
    return json.dumps(text, ensure_ascii=False).replace("\x7f", "\\u007f")
