"""Sections and materials, given to the elements of their sets."""

import re
from dataclasses import dataclass, field, replace

import numpy as np

from fepost.arrays import Bools, Floats, Ints, dot, unit
from fepost.errors import InputError, Note, suggestion
from fepost.model.mesh import Material, Mesh, Numbering, Property, Section, shell_frames
from fepost_readers.abaqus.axes import angles_to, axes_at, default_angles
from fepost_readers.abaqus.contents import ADD_IT, Contents, Scope
from fepost_readers.abaqus.facts import SectionPoints
from fepost_readers.abaqus.keywords import Keyword
from fepost_readers.abaqus.kinds import kind_of
from fepost_readers.abaqus.profiles import read_profile

FAMILIES = {
    "SHELLSECTION": ("shell",),
    "SHELLGENERALSECTION": ("shell",),
    "USERSECTION": ("shell",),
    "MEMBRANESECTION": ("membrane",),
    "SOLIDSECTION": ("membrane", "truss"),
    "BEAMSECTION": ("beam", "truss"),
    "BEAMGENERALSECTION": ("beam",),
}
"""The elements that each kind of section is for."""

NO_SECTION = "The deck gives them no section, so their size is not known."

_CAE_NAME = re.compile(r"Section: (.+?)(?:\s+Profile: .*)?")


@dataclass(frozen=True, eq=False)
class Definition:
    """A keyword, its instance, and the keywords after it that belong to it."""

    keyword: Keyword
    scope: Scope
    options: dict[str, Keyword] = field(default_factory=dict)


def read_material(stated: Definition) -> Material:
    name, elastic = stated.keyword.required("NAME"), stated.options.get("ELASTIC")
    given = stated.options["DENSITY"].table().values[:1] if "DENSITY" in stated.options else ()
    density = next((float(value) for value in given if np.isfinite(value)), np.nan)  # or it names a distribution
    if elastic is None or not elastic.get("TYPE", "ISO").startswith("ISO"):
        return Material(None, name, density=density)
    young, poisson = elastic.numbers(0, 2, 0.0).tolist()
    return Material(None, name, young, poisson, density)


class SectionAssigner:
    """Fills in the properties, thicknesses, orientations and offsets of the elements that it is given."""

    def __init__(self, contents: Contents, stated: dict[str, list[Definition]], mesh: Mesh) -> None:
        xyz, shells = mesh.xyz, mesh.shells
        self.contents, self.xyz, self.shells, self.lines = contents, xyz, shells, mesh.lines
        self.kinds = [kind_of(name) for name in mesh.kinds]
        self.materials = [read_material(definition) for definition in stated["MATERIAL"]]
        self._material_index = {material.name.upper(): index for index, material in enumerate(self.materials)}
        self._named = {
            (name, definition.scope.qualified(definition.keyword.required("NAME")).upper()): definition
            for name in ("ORIENTATION", "DISTRIBUTION")
            for definition in stated[name]
        }
        self.properties: list[Property] = []
        self.points: list[SectionPoints] = []
        self.warnings: list[Note] = []
        self.radius_assumed: list[int] = []
        self._added_mass = np.zeros(len(shells), bool)
        self.angle, self.axes_uncertain = default_angles(xyz, shells.nodes)
        self.oriented, self.smeared = np.zeros(len(shells), bool), np.zeros(len(shells), bool)
        self.offset = np.zeros(len(shells), np.float32)
        self._centroid = np.zeros((len(mesh.lines), 2))
        self._nodal_thickness = np.full(len(xyz) if stated["NODALTHICKNESS"] else 0, np.nan)
        for definition in stated["NODALTHICKNESS"]:
            if "GENERATE" not in definition.keyword:
                self._fill(self._nodal_thickness, contents.nodes()[0], definition, of_nodes=True)
        for definition in stated["SECTION"]:
            self._assign(definition)
        self._beam_axes()
        self._leftovers()

    def special_shells(self) -> list[tuple[str, str, Bools]]:
        """The shells that are not plain plates on their nodes, with the kind and name of their `Attachment`."""
        membrane = np.array([kind.family == "membrane" for kind in self.kinds], bool)[self.shells.kind]
        return [
            ("structure", "composite or general shell section", self.smeared),
            ("structure", "shell section with OFFSET", self.offset != 0),
            ("structure", "membrane or plane element", membrane),
            ("mass", "shell section with DENSITY", self._added_mass),
        ]

    def _fill(self, values: Floats, numbers: Numbering, stated: Definition, of_nodes: bool) -> None:
        """From lines of a node, an element or a set, and a value. A line with the value alone is the default."""
        keyword, contents = stated.keyword, self.contents
        table = keyword.table()
        which = table.values[table.first[:-1]]
        table.values[table.first[:-1]] = 0
        given = table.columns(2)[:, 1]
        if np.isnan(which).any():
            values[:] = given[np.isnan(which)][0]
        rows = keyword.rows() if np.isinf(which).any() else []
        for line in np.flatnonzero(np.isinf(which)):
            sets = contents.node_sets if of_nodes else contents.element_sets
            index = numbers.locate(contents.names.members(rows[line][0], sets, stated.scope, keyword))
            values[index[index >= 0]] = given[line]
        plain = np.isfinite(which)
        index = numbers.locate(stated.scope.ids(table.labels(which[plain])))
        values[index[index >= 0]] = given[plain][index >= 0]

    def _find(self, what: str, name: str, stated: Definition) -> Definition:
        found = self._named.get((what, stated.scope.qualified(name).upper())) or self._named.get((what, name.upper()))
        if found is None:
            raise InputError(stated.keyword.place, f'the *{what} "{name}" is not defined.', ADD_IT)
        return found

    def _material(self, name: str, keyword: Keyword) -> int:
        if name and name.upper() not in self._material_index:
            remedy = suggestion(name, (material.name for material in self.materials)) if self.materials else ADD_IT
            self.warnings.append(Note(keyword.place, f'The material "{name}" is not defined. {remedy}'))
            self._material_index[name.upper()] = -1
        return self._material_index.get(name.upper(), -1)

    def _assign(self, stated: Definition) -> None:
        keyword = stated.keyword
        set_name = stated.scope.qualified(keyword.required("ELSET"))
        ids = self.contents.element_sets.get(set_name, keyword)
        name = match[1] if (match := _CAE_NAME.fullmatch(keyword.comment)) else set_name
        fits = np.array([kind.family in FAMILIES[keyword.name] for kind in self.kinds], bool)
        for family in (self.shells, self.lines):
            index = family.numbers.locate(ids)
            index = index[index >= 0]
            index = index[fits[family.kind[index]]]
            if len(index):
                family.property[index] = len(self.properties)
                (self._plate if family is self.shells else self._line)(stated, name, index)

    def _plate(self, stated: Definition, name: str, index: Ints) -> None:
        keyword, shells = stated.keyword, self.shells
        material = keyword.parameters.get("MATERIAL", "")
        through: tuple[float, ...] = ()
        if "COMPOSITE" in keyword:
            layers = keyword.table()
            thickness = float(layers.values[layers.first[:-1]].sum()) * (2 if "SYMMETRIC" in keyword else 1)
            thickness, self.smeared[index] = thickness if thickness < np.inf else np.nan, True
        elif keyword.name == "SHELLGENERALSECTION" and not material:
            thickness, self.smeared[index] = np.nan, True
        else:
            thickness, count = keyword.numbers(0, 2).tolist()
            thickness = 1.0 if keyword.name == "SOLIDSECTION" and not thickness > 0 else thickness
            through = _through(keyword, count)
        shells.thickness[index] = thickness
        if "NODALTHICKNESS" in keyword:
            nodes = shells.nodes[index]
            at = self._nodal_thickness[nodes] if len(self._nodal_thickness) else np.full(nodes.shape, np.nan)
            shells.thickness[index] = np.where(nodes[:, 2] == nodes[:, 3], at[:, :3].mean(axis=1), at.mean(axis=1))
        elif spread := keyword.get("SHELLTHICKNESS") or keyword.get("MEMBRANETHICKNESS"):
            values = np.full(len(shells), np.nan)
            self._fill(values, shells.numbers, self._find("DISTRIBUTION", spread, stated), of_nodes=False)
            shells.thickness[index] = values[index]
        if not (self.smeared[index[0]] or (shells.thickness[index] > 0).all()):
            bare = shells.numbers.label(index[np.argmin(shells.thickness[index] > 0)])
            cause = f"this section gives element {bare} no thickness above zero."
            raise InputError(keyword.place, cause, "Give it on the data line, or for each node under *NODAL THICKNESS.")
        self.offset[index], self._added_mass[index] = _offset(keyword.get("OFFSET")), "DENSITY" in keyword
        if keyword.get("ORIENTATION"):
            self._orient(self._find("ORIENTATION", keyword.get("ORIENTATION"), stated), index)
        self.properties.append(Property(None, keyword.title[1:], self._material(material, keyword), name, thickness))
        self.points.append(SectionPoints(through))

    def _orient(self, stated: Definition, index: Ints) -> None:
        """The axis after the one that is named as the normal, turned about that one, is projected on the shell."""
        keyword, nodes = stated.keyword, self.shells.nodes[index]
        system, definition = keyword.get("SYSTEM", "R")[:1], keyword.get("DEFINITION", "C")[:1]
        table = keyword.table()
        self.oriented[index], self.angle[index] = True, np.nan
        if system not in ("R", "Z", "C", "S") or not len(table) or np.isinf(table.values).any():
            return  # a user's subroutine or a distribution: only the results can give these axes
        corners, triangle = self.xyz[nodes], nodes[:, 2] == nodes[:, 3]
        if definition == "C":
            a, b, origin = stated.scope.placement.points(keyword.numbers(0, 9, 0.0).reshape(3, 3))
        else:
            given = table.labels(keyword.numbers(0, 3, 0.0), least=0)
            if definition == "O" and given.max() > 4:
                return
            if definition == "O":
                a, b, origin = (corners[:, max(number, 1) - 1] for number in given)
            else:
                at = np.zeros((3, 3))
                at[given > 0] = self.contents.positions(stated.scope.ids(given[given > 0]), keyword)
                a, b, origin = stated.scope.placement.points(at)
        centres = np.where(triangle[:, None], corners[:, :3].mean(axis=1), corners.mean(axis=1))
        axes = axes_at(system, a, b, origin, centres)
        about, degrees = keyword.numbers(1, 2, 0.0)
        about = int(np.clip(about, 1, 3))
        axis_1, axis_2 = axes[:, about % 3], axes[:, (about + 1) % 3]
        direction = np.cos(np.radians(degrees)) * axis_1 + np.sin(np.radians(degrees)) * axis_2
        # The default for the normal is axis 1. That cannot be meant where it lies in the shell.
        unnamed = np.zeros(len(index), bool)
        if len(table) < 2 or (about == 1 and not degrees):
            flat = np.abs(dot(axes[:, 0], shell_frames(corners, triangle)[:, 2])) < (0.7 if len(table) < 2 else 1e-3)
            planar = np.array([kind.is_planar for kind in self.kinds])[self.shells.kind[index]]
            direction, unnamed = np.where(flat[:, None], axes[:, 0], direction), (flat | (len(table) < 2)) & ~planar
        near = np.empty(len(index), bool)
        self.angle[index] = angles_to(self.xyz, nodes, unit(direction), near)
        self.axes_uncertain[index] = near | unnamed

    def _line(self, stated: Definition, name: str, index: Ints) -> None:
        keyword, lines = stated.keyword, self.lines
        material = self._material(keyword.parameters.get("MATERIAL", ""), keyword)
        if keyword.name == "SOLIDSECTION":
            section, points = Section(keyword.numbers(0, 1, 1.0).item()), SectionPoints()
        else:
            kind = self.kinds[lines.kind[index[0]]]
            profile = read_profile(keyword, stated.options, kind.is_planar, self.contents.calculix)
            section, points = profile.section, profile.points
            if kind.is_rigid_in_shear:
                section = replace(section, shear_areas=())
            if profile.radius_assumed:
                self.radius_assumed.append(len(self.properties))
            if np.isnan(section.area):
                reason = "This kind of beam section is not read, so the size of its elements is not known."
                self.warnings.append(Note(keyword.place, reason))
            index = index[np.array([kind.family == "beam" for kind in self.kinds])[lines.kind[index]]]
            unset = index[~lines.orientation[index].any(axis=1)]
            lines.orientation[unset] = profile.direction @ stated.scope.placement.axes
            self._centroid[index] = profile.centroid
            if material < 0 and (profile.moduli > 0).all():
                young, shear = profile.moduli.tolist()
                material = len(self.materials)
                self.materials.append(
                    Material(None, name, young, young / (2 * shear) - 1, keyword.real("DENSITY", np.nan))
                )
        self.properties.append(Property(None, keyword.title[1:], material, name, sections=(section, section)))
        self.points.append(points)

    def _beam_axes(self) -> None:
        """So far a beam's orientation is Abaqus's axis 1. fepost's orientation is axis 2."""
        lines = self.lines
        bends = np.array([kind.family == "beam" for kind in self.kinds], bool)[lines.kind]
        lines.orientation[bends & ~lines.orientation.any(axis=1)] = 0, 0, -1
        along = unit(self.xyz[lines.nodes[:, 1]] - self.xyz[lines.nodes[:, 0]])
        y = unit(np.cross(along, lines.orientation))
        lines.orientation[bends] = np.where(np.isfinite(y), y, lines.orientation)[bends]
        offsets = self._centroid[:, :1] * y + self._centroid[:, 1:] * np.cross(along, y)
        lines.offsets[:] = np.nan_to_num(offsets)[:, None]

    def _leftovers(self) -> None:
        for family, sections in ((self.shells, ()), (self.lines, (Section(np.nan),) * 2)):
            if len(bare := np.flatnonzero(family.property < 0)):
                family.property[bare] = len(self.properties)
                self.properties.append(Property(None, "no section", -1, sections=sections))
                self.points.append(SectionPoints())
                what = f"{len(bare)} elements, such as {family.numbers.label(bare[0])}"
                self.warnings.append(Note(what, NO_SECTION))


def _through(keyword: Keyword, count: float) -> tuple[float, ...]:
    """Where the section points of a plate of one material are."""
    if keyword.name != "SHELLSECTION":
        return (-1.0, 0.0, 1.0) if keyword.name == "SHELLGENERALSECTION" else ()
    gauss = keyword.get("SECTIONINTEGRATION") == "GAUSS"
    points = int(count) if 1 <= count < 100 else 3 if gauss else 5
    if gauss or points == 1:
        return tuple(np.polynomial.legendre.leggauss(points)[0].tolist())
    return tuple(np.linspace(-1, 1, points | 1).tolist())


def _offset(word: str) -> float:
    named = {"": 0.0, "SPOS": 0.5, "SNEG": -0.5}
    try:
        return named[word] if word in named else float(word.replace("D", "E"))
    except ValueError:  # the name of a distribution
        return np.nan
