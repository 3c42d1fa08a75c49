"""Logical symbols and environment variables in the name of an included file."""

import os
import re
from pathlib import Path

from fepost.text import decoded, is_file, read_bytes

_SETTINGS_FILES = (".nastrc", "nastran.rc", "nastran.rcf", "nast.rcf")
_DEFINITION = re.compile(r"^[ \t]*sym(?:bol)?[ \t]*=[ \t]*(\w+)[ \t]*=[ \t]*(.*\S)", re.IGNORECASE | re.MULTILINE)
_VARIABLE = re.compile(r"\$\{(\w+)\}|\$(\w+)|%(\w+)%")
_SYMBOL = re.compile(r"(\w{2,}):[\\/]*(.*)")
"""A single letter before the colon is a drive."""


class Symbols:
    """Those of the solver's settings file beside the deck, and then the environment's."""

    def __init__(self, folder: Path) -> None:
        self._defined = {
            name.upper(): value.strip("'\"")
            for path in (folder / name for name in _SETTINGS_FILES)
            if is_file(path)
            for name, value in _DEFINITION.findall(decoded(read_bytes(path)))
        }

    def _value(self, symbol: str) -> str | None:
        if symbol.upper() in self._defined:
            return self._defined[symbol.upper()]
        return next((os.environ[name] for name in (symbol, symbol.upper(), symbol.lower()) if name in os.environ), None)

    def expanded(self, name: str) -> str:
        """The name with each known symbol replaced by its folder."""
        for _ in range(10):  # a symbol may be defined by another
            before = name
            if (found := _SYMBOL.fullmatch(name)) and (folder := self._value(found[1])):
                name = f"{folder}/{found[2]}"
            name = _VARIABLE.sub(lambda variable: self._value(variable[variable.lastindex or 1]) or variable[0], name)
            if name == before or len(name) > 4096:
                break
        return name


def unknown_symbol(name: str) -> str:
    """The first symbol that is left in an expanded name, if any."""
    found = _SYMBOL.fullmatch(name) or _VARIABLE.search(name)
    return next(filter(None, found.groups())) if found else ""
