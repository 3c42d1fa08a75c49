"""CalculiX results. Its decks are Abaqus's, and are read as those."""

import re

from fepost.model.reading import Reader
from fepost.text import narrowed
from fepost_readers.lazy import lazy

_DAT_START = re.compile(
    rb"\s*(?:S T E P +\d+\s*[\r\n]|E I G E N V A L U E   O U T P U T|B U C K L I N G   F A C T O R"
    rb"|[a-z][^\r\n]{0,150} (?:for|and) +time +[-+.\d]+E)"
)
_FRD_START = re.compile(rb"\s*1C[^\r\n]*\s+(?:1U|1P|2C)")


def _reader(name: str, start: re.Pattern[bytes], results: str) -> Reader:
    settle = lazy("abaqus.dialects:solved_by_calculix")
    return Reader(name, lambda head: start.match(narrowed(head)) is not None, results=lazy(results), settle=settle)


READERS = (
    _reader("CalculiX .dat", _DAT_START, "calculix.dat:DatResults"),
    _reader("CalculiX .frd", _FRD_START, "calculix.frd:FrdResults"),
)
