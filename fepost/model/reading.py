"""From files to a model, through the readers that are installed."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cache
from importlib.metadata import entry_points
from os import PathLike
from pathlib import Path

from fepost.errors import InputError, listed
from fepost.model.mesh import Mesh
from fepost.model.model import Model
from fepost.model.results import Results
from fepost.model.units import AS_IN_FILE, Units
from fepost.text import read_bytes

HEAD_BYTES = 1 << 18


@dataclass(frozen=True)
class Reader:
    """A file format. Register a tuple of them under the entry-point group "fepost.readers".

    Every reader's module is imported to recognise a file, so import heavy things inside the functions.
    """

    name: str
    recognises: Callable[[bytes], bool]
    """Whether a file that begins with these bytes is of this format."""
    mesh: Callable[[Path], Mesh | None] | None = None
    """The file's mesh in the file's units, or None if this file has none."""
    results: Callable[[Path, Mesh], Results] | None = None
    """Index the file's results for a mesh in the file's units. Refuse those of another mesh."""
    units: Callable[[Path], str | None] | None = None
    """The units that the file says it is in, if it does."""


@cache
def _readers() -> list[Reader]:
    readers = [reader for entry in entry_points(group="fepost.readers") for reader in entry.load()]
    # Results may echo their deck, so a deck's reader is asked last.
    return sorted(readers, key=lambda reader: (reader.results is None, reader.name))


def reader_of(path: Path) -> Reader:
    """The reader that knows this file by its content."""
    head = read_bytes(path, HEAD_BYTES)
    if not head.strip():
        raise InputError(
            path, "the file is empty.", "Check that the solver finished, and that the file was copied whole."
        )
    for reader in _readers():
        if reader.recognises(head):
            return reader
    known = listed((reader.name for reader in _readers()), 30)
    raise InputError(path, "this is not a mesh or result file that fepost knows.", f"It reads: {known}.")


def read(*files: str | PathLike[str], units: str | None = None) -> Model:
    """Open a mesh and its result files, given in any order.

    `units` names the files' force and length, such as "N-mm" or "kN-m"; the model is then in N, mm and MPa.
    Without it the model stays in the files' own units.
    """
    system = Units.named(units) if units else AS_IN_FILE
    paths = {Path(file).resolve(): Path(file) for file in files}.values()
    if not paths:
        raise InputError("", "no file is named.", "Name a mesh and its result files.")
    readers = {path: reader_of(path) for path in paths}
    if units:
        check_units(paths, system)
    source, mesh = _mesh(readers)
    results = {path: reader.results(path, mesh) for path, reader in readers.items() if reader.results}
    return Model(mesh, results, (source, *(path for path in paths if path != source)), system)


def stated_units(paths: Iterable[Path]) -> dict[Path, str]:
    """The units of those files that say what theirs are."""
    asked = {path: reader_of(path).units for path in paths}
    return {path: name for path, ask in asked.items() if ask and (name := ask(path))}


def check_units(paths: Iterable[Path], system: Units) -> None:
    """Refuse a file that says it is in other units."""
    for path, name in stated_units(paths).items():
        if name != system.name:
            remedy = f'Give the units as "{name}". If that is wrong, convert the solver\'s files again.'
            raise InputError(path, f"this file is in {name}, not in {system.name}.", remedy)


def _mesh(readers: dict[Path, Reader]) -> tuple[Path, Mesh]:
    """The deck's mesh; without a deck, that of the first result file that carries one."""
    decks = [path for path, reader in readers.items() if not reader.results]
    if len(decks) > 1:
        raise InputError(listed(decks), "each of these is a mesh.", "Name one mesh; it may include the other files.")
    # fepost's own files keep the deck's sets and names, which a solver's results lose.
    for path in decks or sorted(readers, key=lambda path: readers[path].units is None):
        read_mesh = readers[path].mesh
        if read_mesh and (mesh := read_mesh(path)):
            return path, mesh
    raise InputError(listed(readers), "there is no mesh here.", "Name the solver's input deck as well.")
