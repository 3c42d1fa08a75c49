"""Reads a VTU file of one piece array by array, so that memory does not grow with its load cases."""

import base64
import lzma
import re
import zlib
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path
from typing import Any
from xml.parsers import expat

import numpy as np

from fepost.errors import InputError
from fepost.formats.grid import DESCRIPTION, Array, Grid, vtk_blocks
from fepost_readers.meshes.unpacking import allowed_bytes, too_large
from fepost_readers.stamp import Stamp

_UNPACKERS: dict[str, Callable[[], Any]] = {
    "vtkZLibDataCompressor": zlib.decompressobj,
    "vtkLZMADataCompressor": lzma.LZMADecompressor,
}
_TAG = rb"""<(?:[^>"']|"[^"]*"|'[^']*')*>"""
_NOT_DATA = re.compile(rb"<!--.*?-->|<InformationKey.*?</InformationKey>|" + _TAG, re.DOTALL)


@dataclass
class _Entry:
    attributes: dict[str, str]
    start: int
    stop: int = 0


class _EndOfXml(Exception):
    pass


class _File:
    """Where each array stands. Raises ValueError for a file that is damaged, or that needs VTK's own reader."""

    def __init__(self, path: Path) -> None:
        self.path, self._stamp = path, Stamp(path)
        self.elements: dict[str, dict[str, str]] = {}
        self.sections: dict[str, dict[str, _Entry]] = {}
        self._appended = 0
        self._scan()
        root = self.elements["VTKFile"]
        self._is_big_endian = root.get("byte_order") == "BigEndian"
        self._header = self._dtype(root.get("header_type", "UInt32"))
        self._unpacker = _UNPACKERS.get(root.get("compressor", ""))
        if root.get("compressor") and not self._unpacker:
            raise ValueError(f"it is compressed with {root['compressor']}")
        self._unpacked: dict[int, int] = {}

    def _scan(self) -> None:
        parser, opened, entries = expat.ParserCreate(), [""], []

        def start(name: str, attributes: dict[str, str]) -> None:
            if name == "Piece" and name in self.elements:
                raise ValueError("it has several pieces")
            self.elements[name] = attributes
            if name == "AppendedData":  # its bytes are not XML
                at = parser.CurrentByteIndex
                self._appended = at + self._bytes(at, at + 1000).index(b"_") + 1
                raise _EndOfXml
            if name == "DataArray":
                entries.append(_Entry(attributes, parser.CurrentByteIndex))
                self.sections.setdefault(opened[-1], {})[attributes.get("Name", "")] = entries[-1]
            opened.append(name)

        def end(name: str) -> None:
            if opened.pop() == "DataArray":
                entries[-1].stop = parser.CurrentByteIndex

        def entity(*_: object) -> None:
            raise ValueError("it defines XML entities")

        parser.StartElementHandler, parser.EndElementHandler, parser.EntityDeclHandler = start, end, entity
        with self.path.open("rb") as file, suppress(_EndOfXml):
            while piece := file.read(1 << 20):
                parser.Parse(piece, False)
            parser.Parse(b"", True)
        appended = [entry for entry in entries if entry.attributes.get("format") == "appended"]
        starts = sorted({self._appended + int(entry.attributes["offset"]) for entry in appended})
        stops = dict(pairwise([*starts, self._stamp.size]))
        for entry in appended:
            entry.start = self._appended + int(entry.attributes["offset"])
            entry.stop = stops[entry.start]

    def _dtype(self, name: str) -> np.dtype[Any]:
        if not re.fullmatch(r"U?Int(8|16|32|64)|Float(32|64)", name):
            raise ValueError(f'"{name}" is not a type of number')
        return np.dtype(name.lower()).newbyteorder(">" if self._is_big_endian else "<")

    def _bytes(self, start: int, stop: int) -> bytes:
        self._stamp.check()
        with self.path.open("rb") as file:
            file.seek(start)
            return file.read(max(min(stop, self._stamp.size) - start, 0))

    def _payload(self, entry: _Entry, data: bytes) -> bytes:
        """The values' bytes, from a header of sizes and the blocks after it."""
        word = self._header.itemsize
        count = int(np.frombuffer(data, self._header, 1)[0])
        if not self._unpacker:
            if word + count > len(data):
                raise ValueError("an array is cut short")
            return data[word : word + count]
        if word * count > len(data):
            raise ValueError("an array is cut short")
        at, blocks = word * (3 + count), []
        self._unpacked[entry.start] = 0
        left = allowed_bytes(self.path) - sum(self._unpacked.values())
        for size in np.frombuffer(data, self._header, 3 + count)[3:].tolist():
            unpacker = self._unpacker()
            blocks.append(unpacker.decompress(data[at : at + size], left + 1))
            at, left = at + size, left - len(blocks[-1])
            if left < 0:
                raise too_large(self.path)
            if not unpacker.eof:
                raise ValueError("a compressed block is cut short")
        self._unpacked[entry.start] = sum(map(len, blocks))
        return b"".join(blocks)

    def values(self, entry: _Entry) -> Array:
        form, dtype = entry.attributes.get("format", "ascii"), self._dtype(entry.attributes.get("type", ""))
        data, native = self._bytes(entry.start, entry.stop), dtype.newbyteorder("=")
        if form != "appended":
            data = _NOT_DATA.sub(b"", data)
        if form == "ascii":
            values = np.array(data.split(), np.float64 if dtype.kind == "f" else np.int64).astype(native)
        else:
            if form != "appended" or self.elements["AppendedData"].get("encoding") != "raw":
                data = _from_base64(data.partition(b"<")[0])
            values = np.frombuffer(self._payload(entry, data), dtype).astype(native)
        width = int(entry.attributes.get("NumberOfComponents") or 1)
        return values if width == 1 else values.reshape(-1, width)


def _from_base64(text: bytes) -> bytes:
    """The header may be encoded apart from the data, and then ends with its own padding."""
    head, padding, rest = text.partition(b"=")
    return base64.b64decode(head + padding * 2) + base64.b64decode(rest.lstrip(b"="))


class _Arrays(Mapping[str, Array]):
    """Each is read when it is asked for, and is not kept."""

    def __init__(self, file: _File, section: str, rows: Array | None = None) -> None:
        self._file, self._rows = file, rows
        entries = file.sections.get(section, {}).items()
        self._entries = {
            name: entry for name, entry in entries if entry.attributes.get("type") not in ("String", "Bit")
        }

    def __getitem__(self, name: str) -> Array:
        entry = self._entries[name]
        try:
            values = self._file.values(entry)
        except (ValueError, KeyError, OverflowError, zlib.error, lzma.LZMAError) as error:
            cause = f'the file is damaged in the array "{name}" ({str(error)[:100]}).'
            raise InputError(self._file.path, cause, "Copy or export it again.") from None
        cells = int(self._file.elements["Piece"]["NumberOfCells"])
        return values if self._rows is None or len(values) != cells else values.take(self._rows, axis=0)

    def __contains__(self, name: object) -> bool:
        return name in self._entries

    def __iter__(self) -> Iterator[str]:
        return iter(self._entries)

    def __len__(self) -> int:
        return len(self._entries)


def read_vtu(path: Path) -> Grid:
    file = _File(path)
    points = file.values(next(iter(file.sections["Points"].values())))
    nodes, ends, types = (file.values(file.sections["Cells"][name]) for name in ("connectivity", "offsets", "types"))
    counts = [int(file.elements["Piece"][f"NumberOf{what}"]) for what in ("Points", "Cells")]
    offsets = np.append(0, ends.astype(np.int64))
    if counts != [len(points), len(types)] or len(ends) != len(types) or (np.diff(offsets) < 0).any():
        raise ValueError("its points and cells do not fit their counts")
    if offsets[-1] > len(nodes) or nodes.dtype.kind == "f" or nodes.ndim != 1:
        raise ValueError("its cells do not fit their connectivity")
    blocks, rows = vtk_blocks(nodes, offsets, types, _Arrays(file, "CellData").get("vtkGhostType"))
    components = {
        name: [entry.attributes.get(f"ComponentName{index}", "") for index in range(min(int(width), 100))]
        for section in ("PointData", "CellData")
        for name, entry in file.sections.get(section, {}).items()
        if "ComponentName0" in entry.attributes and (width := entry.attributes.get("NumberOfComponents"))
    }
    description = _Arrays(file, "FieldData").get(DESCRIPTION, np.zeros(0)).astype(np.uint8).tobytes()
    cell_data, point_data = _Arrays(file, "CellData", rows), _Arrays(file, "PointData")
    return Grid(points, blocks, cell_data, point_data, description, components, rows)
