"""A mesh with the results of all its files, in one system of units."""

from collections import Counter
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager, nullcontext
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path

import numpy as np

from fepost.arrays import Floats, Ints
from fepost.errors import InputError, Note, listed, suggestion
from fepost.inputs import InputFile
from fepost.model.loading import CaseLoads
from fepost.model.mesh import Elements, Mesh, Numbering
from fepost.model.results import LoadCase, Results
from fepost.model.units import AS_IN_FILE, Units, likely_units
from fepost.text import folded

FARTHEST = 1e15
"""Of a node from the origin, in the files' units. Powers of a length overflow not far beyond."""


@dataclass(frozen=True)
class _Origin:
    file: str
    results: Results
    index: int

    @property
    def case(self) -> LoadCase:
        return self.results.cases[self.index]


class SolvedModel:
    """The mesh now, and results when they are asked for. Cases, elements and nodes are indices, not solver numbers.

    With units it is in N, mm and MPa; without, in the files' own. The arrays are those of `Results`.
    """

    def __init__(self, mesh: Mesh, results: Mapping[Path, Results], files: tuple[Path, ...], units: Units) -> None:
        if not -FARTHEST < mesh.xyz.min(initial=0) <= mesh.xyz.max(initial=0) < FARTHEST:
            node = int(np.argmin((np.abs(mesh.xyz) < FARTHEST).all(axis=1)))
            cause = f"node {mesh.nodes.label(node)} lies at ({', '.join(f'{x:g}' for x in mesh.xyz[node])})."
            raise InputError(files[0] if files else "", cause, "Correct its coordinates, or the system they are in.")
        self.mesh = mesh.in_millimetres(units)
        self.files, self._results = files, list(results.values())
        self.inputs: tuple[InputFile, ...] = ()
        """Those files, and the ones that they include, as they were when they were opened."""
        self.units = units
        names = Counter(path.name for path in results)
        self._origins = [
            _Origin(path.name if names[path.name] == 1 else path.as_posix(), of_file, index)
            for path, of_file in results.items()
            for index in range(len(of_file.cases))
        ]
        ids = Counter(origin.case.id for origin in self._origins)
        self.cases = tuple(
            o.case if ids[o.case.id] == 1 else replace(o.case, id=f"{o.file}:{o.case.id}") for o in self._origins
        )
        self.warnings = (
            *mesh.warnings,
            *(note for of_file in results.values() for note in of_file.warnings),
            *self._unit_warnings(),
        )

    def _unit_warnings(self) -> list[Note]:
        """Wrong units spoil every result, and Young's modulus shows them."""
        used = {p.material for p in self.mesh.properties} - {-1}
        moduli = [self.mesh.materials[index].youngs_modulus for index in used]
        moduli = [modulus for modulus in moduli if np.isfinite(modulus)]
        if self.units is AS_IN_FILE or not moduli or any(150e3 < modulus < 250e3 for modulus in moduli):
            return []
        reason = f"in {self.units.name}, Young's modulus is {max(moduli):.6g} MPa, and steel's is about 206000."
        if likely := likely_units(max(moduli) / self.units.stress):
            reason += f" It is steel's in {likely[0]}."
        return [Note("units", f"{reason} Check the units: the rules here are for steel.")]

    def cases_named(self, name: int | str) -> list[int]:
        """The cases that a number or a label may mean, with or without "file:" in front. Numbers come first."""
        word, (by_id, by_label) = folded(str(name)), self._case_names
        return list(by_id.get(word) or by_label.get(word) or [])

    @cached_property
    def _case_names(self) -> tuple[dict[str, list[int]], dict[str, list[int]]]:
        """The cases by their numbers, and by their labels. A table of waves may name thousands."""
        indices: tuple[dict[str, list[int]], dict[str, list[int]]] = {}, {}
        for case, origin in enumerate(self._origins):
            for index, name in zip(indices, map(folded, (origin.case.id, origin.case.label)), strict=True):
                for word in (name, f"{folded(origin.file)}:{name}") if name else ():
                    index.setdefault(word, []).append(case)
        return indices

    def case(self, name: int | str) -> int:
        """The index of the load case with this number or label."""
        found = self.cases_named(name)
        if len(found) > 1:
            spellings = listed(f'"{self.cases[index].id}"' for index in found)
            raise InputError("", f'"{name}" could mean {len(found)} load cases.', f"Write one of {spellings}.")
        if not found:
            known = [word for case in self.cases for word in (case.id, case.label) if word]
            remedy = suggestion(str(name), known) if known else "Name a file of static results as well as the mesh."
            raise InputError("", f'the results have no load case "{name}".', remedy)
        return found[0]

    def node(self, name: int | str) -> int:
        """The index of the node with this number."""
        index = self.mesh.nodes.named(name)
        if index is None:
            raise InputError("", f"the mesh has no node {name}.", _numbers_run("Node", self.mesh.nodes))
        return index

    def element(self, name: int | str) -> tuple[Elements, int]:
        """`mesh.shells` or `mesh.lines`, and the index there. "CBAR:12" tells a shared number apart."""
        mesh = self.mesh
        kind, _, number = str(name).rpartition(":")
        found = {}
        for family in (mesh.shells, mesh.lines):
            index = family.numbers.named(number)
            if index is not None and folded(kind) in ("", folded(mesh.kinds[family.kind[index]])):
                full_name = family.numbers.full_name(index)
                spelling = full_name if family.numbers.instances else f"{mesh.kinds[family.kind[index]]}:{full_name}"
                found[f'"{spelling}"'] = family, index
        if len(found) > 1:
            raise InputError("", f"two elements have the number {number}.", f"Write {' or '.join(found)}.")
        if not found:
            remedy = _numbers_run("Element", mesh.shells.numbers, mesh.lines.numbers)
            raise InputError("", f"the mesh has no shell or line element {name}.", remedy)
        return next(iter(found.values()))

    def source(self, case: int) -> Results:
        """The file's results that this case comes from."""
        return self._origins[case].results

    @contextmanager
    def kept_open(self) -> Iterator[None]:
        """For very many small reads in a row."""
        with ExitStack() as stack:
            for results in self._results:
                stack.enter_context(getattr(results, "kept_open", nullcontext)())
            yield

    def shell_stress(self, case: int, shells: Ints) -> Floats:
        stress = self.source(case).shell_stress(self._origins[case].index, shells)
        return stress if self.units.stress == 1 else np.multiply(stress, self.units.stress, out=stress)

    def line_stress(self, case: int, lines: Ints) -> Floats:
        scale = self.units.stress / np.array([1, self.units.length, self.units.length])
        stress = self.source(case).line_stress(self._origins[case].index, lines)
        return stress if (scale == 1).all() else stress * scale

    def axial_stress(self, case: int, lines: Ints) -> Floats:
        """(n, 3): at ends A and B, and at the `Property.waist`. An element without a waist repeats end A."""
        stress = self.line_stress(case, lines)[:, [0, 1, 0], 0]
        if len(self._waist_weights):
            weights = self._waist_weights[self.mesh.lines.property[lines]]
            rows = weights.any(axis=1)
            stress[rows, 2] = (stress[rows, :2] * weights[rows]).sum(axis=1)
        return stress

    @cached_property
    def _waist_weights(self) -> Floats:
        """(properties, 2): factors on the ends' stresses, for a linear axial force. Empty without any waist."""
        weights = np.zeros((len(self.mesh.properties), 2))
        for index, card in enumerate(self.mesh.properties):
            if card.waist:
                (position, area), (end_a, end_b) = card.waist, card.sections
                weights[index] = (1 - position) * end_a.area / area, position * end_b.area / area
        return weights if weights.any() else weights[:0]

    def displacement(self, case: int, nodes: Ints) -> Floats:
        return self.source(case).displacement(self._origins[case].index, nodes) * self.units.length

    def rotation(self, case: int, nodes: Ints) -> Floats:
        """(n, 3): in radians about the global axes. NaN where the file has none."""
        read = getattr(self.source(case), "rotation", None)
        return read(self._origins[case].index, nodes) if read else np.full((len(nodes), 3), np.nan)

    def loads(self, case: int) -> CaseLoads | None:
        """None if the files do not say which loads the case was solved for."""
        read = getattr(self.source(case), "loads", None)
        loads = read(self._origins[case].index) if read else None
        return loads and loads.in_millimetres(self.units)


def _numbers_run(what: str, *families: Numbering) -> str:
    ids = np.concatenate([family.numbers for family in families])
    instances = f" The instances are {listed(families[0].instances)}." if families[0].instances else ""
    return f"{what} numbers run from {ids.min()} to {ids.max()}.{instances}" if len(ids) else "It has none."
