"""An input deck as a mesh: its parts placed as instances, and its sections given to their elements."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np

from fepost.arrays import Floats, Ints
from fepost.errors import InputError, Note, suggestion
from fepost.model.mesh import INSTANCE_SPAN, ElementSet, Mesh, Numbering, SolverOutput
from fepost_readers.abaqus.assembly import assemble
from fepost_readers.abaqus.attachments import read_attachments
from fepost_readers.abaqus.axes import Placement, axes_at, shift_and_turn
from fepost_readers.abaqus.contents import ADD_IT, Contents, Scope
from fepost_readers.abaqus.dialects import RADIUS_ASSUMED, is_for_calculix
from fepost_readers.abaqus.facts import DeckFacts
from fepost_readers.abaqus.generation import Generator, not_read
from fepost_readers.abaqus.keywords import Keyword, read_keywords
from fepost_readers.abaqus.limits import deck_limits
from fepost_readers.abaqus.nonlinear import nonlinear_keywords
from fepost_readers.abaqus.regions import Regions
from fepost_readers.abaqus.sections import FAMILIES, Definition, SectionAssigner
from fepost_readers.abaqus.steps import read_steps

ASSEMBLY = "ASSEMBLY"
"""What stands for an instance's name before the numbers of nodes and elements outside all instances."""

_UNREAD = {"NMAP", "IMPORT", "SYMMETRICMODELGENERATION"}
_STATED = {"MATERIAL", "ORIENTATION", "DISTRIBUTION", "NODALTHICKNESS", "TRANSFORM", "SURFACE"}
_OWNERS = {"ELASTIC": "MATERIAL", "DENSITY": "MATERIAL"}
_OWNERS |= dict.fromkeys(("CENTROID", "SECTIONPOINTS", "BEAMSECTIONOFFSET"), "SECTION")


@dataclass
class _Outline:
    """The keywords, grouped by part, instance and step. A group starts with the keyword that opens it."""

    outside: list[Keyword] = field(default_factory=list)
    groups: dict[str, list[list[Keyword]]] = field(default_factory=lambda: {"PART": [], "INSTANCE": [], "STEP": []})


def _outline(keywords: list[Keyword]) -> _Outline:
    outline = _Outline()
    current = outline.outside
    for keyword in keywords:
        if keyword.name in outline.groups:
            _refuse_open(current, outline)
            current = []
            outline.groups[keyword.name].append(current)
        current.append(keyword)
        if keyword.name in ("ENDPART", "ENDINSTANCE", "ENDSTEP"):
            current = outline.outside
        elif keyword.name in ("NSET", "ELSET", "SURFACE") and current[0].name == "STEP":
            outline.outside.append(keyword)
    _refuse_open(current, outline)
    return outline


def _refuse_open(group: list[Keyword], outline: _Outline) -> None:
    if group is not outline.outside and group[0].name != "STEP":
        remedy = "Add it. If the deck was cut short, export it again."
        raise InputError(group[0].place, f"this {group[0].title} has no *END {group[0].name}.", remedy)


def _instances(outline: _Outline) -> list[tuple[Scope, list[Keyword]]]:
    """Each instance with its part's keywords and its own. In a deck of parts alone, each stands where it is."""
    parts = {group[0].required("NAME").upper(): group for group in outline.groups["PART"]}
    found: dict[str, tuple[Scope, list[Keyword]]] = {}
    for head, *keywords in outline.groups["INSTANCE"] or outline.groups["PART"]:
        placement = Placement()
        if head.name == "INSTANCE":
            if "INSTANCE" in head:
                raise not_read(head, " that imports from another analysis")
            if (part := head.required("PART")).upper() not in parts:
                remedy = suggestion(part, parts) if parts else ADD_IT
                raise InputError(head.place, f'the part "{part}" is not defined.', remedy)
            placement, keywords = shift_and_turn(head), parts[part.upper()] + keywords
        name = head.required("NAME")
        if name.upper() in found:
            raise InputError(head.place, f'two instances are named "{name}".', "Give each instance a different name.")
        found[name.upper()] = Scope(name, len(found) * INSTANCE_SPAN, placement), keywords
    return list(found.values())


def _gather(contents: Contents, scopes: list[tuple[Scope, list[Keyword]]]) -> dict[str, list[Definition]]:
    """Read the nodes, elements and sets, and return the definitions that refer to them."""
    generator = Generator(contents)
    readers = {
        "NODE": contents.read_nodes,
        "ELEMENT": contents.read_elements,
        "NSET": contents.read_set,
        "ELSET": contents.read_set,
        "SYSTEM": contents.read_system,
        "NGEN": generator.node_lines,
        "NFILL": generator.node_fill,
        "NCOPY": generator.node_copies,
        "ELGEN": generator.element_rows,
        "ELCOPY": generator.element_copies,
    }
    stated: dict[str, list[Definition]] = defaultdict(list)
    for scope, keywords in scopes:
        contents.system = Placement()
        for keyword in keywords:
            if keyword.name in readers:
                readers[keyword.name](keyword, scope)
            elif keyword.name in _STATED or keyword.name in FAMILIES:
                stated["SECTION" if keyword.name in FAMILIES else keyword.name].append(Definition(keyword, scope))
            elif keyword.name in _OWNERS and (owners := stated[_OWNERS[keyword.name]]):
                owners[-1].options[keyword.name] = keyword
            elif keyword.name in _UNREAD:
                raise not_read(keyword)
    return stated


def _transforms(contents: Contents, stated: list[Definition], mesh: Mesh) -> tuple[Ints, Floats]:
    """The nodes that have axes of their own, and those axes."""
    nodes: list[Ints] = [np.zeros(0, np.int64)]
    axes: list[Floats] = [np.zeros((0, 3, 3))]
    for transform in reversed(stated):
        keyword, system = transform.keyword, transform.keyword.get("TYPE")[:1]
        index = mesh.nodes.locate(contents.node_sets.get(transform.scope.qualified(keyword.required("NSET")), keyword))
        a, b, origin = transform.scope.placement.points(np.append(keyword.numbers(0, 6, 0.0), [0, 0, 0]).reshape(3, 3))
        nodes.append(index[index >= 0])
        axes.append(axes_at(system if system in ("C", "S") else "R", a, b, origin, mesh.xyz[nodes[-1]]))
    turned, first = np.unique(np.concatenate(nodes), return_index=True)
    return turned, np.concatenate(axes)[first]


def element_sets(mesh: Mesh, members: Mapping[str, Ints]) -> tuple[ElementSet, ...]:
    """The sets that hold shells or line elements."""
    found = []
    for name, ids in members.items():
        shells, lines = mesh.shells.numbers.locate(ids), mesh.lines.numbers.locate(ids)
        shells, lines = shells[shells >= 0], lines[lines >= 0]
        if len(shells) + len(lines):
            found.append(ElementSet(None, name, shells, lines))
    return tuple(found)


def _surfaces(stated: list[Definition]) -> dict[str, tuple[Keyword, Scope]]:
    return {
        surface.scope.qualified(surface.keyword.get("NAME")).upper(): (surface.keyword.detached(), surface.scope)
        for surface in stated
    }


def _initial_stress(keywords: list[Keyword]) -> tuple[str, ...]:
    types = {keyword.get("TYPE") for keyword in keywords if keyword.name == "INITIALCONDITIONS"}
    return tuple(f"*INITIAL CONDITIONS, TYPE={kind}" for kind in sorted(types) if "STRESS" in kind or "STRAIN" in kind)


def _may_be_diameters(mesh: Mesh, radius_assumed: list[int]) -> bool:
    """CalculiX has no instances, and takes a round section only on quadratic beams."""
    kinds = {mesh.kinds[kind] for kind in np.unique(mesh.lines.kind[np.isin(mesh.lines.property, radius_assumed)])}
    return kinds == {"B32"} and not mesh.nodes.instances


def read_deck(path: Path, text: bytes | None = None) -> Mesh:
    """The mesh of a deck, in its own units. `text`, if given, is read instead of the file."""
    keywords, warnings = read_keywords(path, text)
    outline = _outline(keywords)
    instances = _instances(outline)
    outside = Scope(base=len(instances) * INSTANCE_SPAN)
    contents = Contents({scope.name.upper(): scope for scope, _ in instances}, is_for_calculix(keywords))
    scopes = [*instances, (outside, outline.outside)]
    stated = _gather(contents, scopes)
    numbers, xyz = contents.nodes()
    if not len(numbers):
        raise InputError(path, "the deck has no *NODE lines.", "Name the deck that holds or includes the whole mesh.")
    element_ids = contents.element_ids()
    names = tuple(scope.name for scope, _ in instances)
    if names and max(numbers.ids[-1], element_ids.max(initial=0)) > outside.base:
        names += (ASSEMBLY,)
    if instances:
        bounds = np.searchsorted(numbers.ids, [scope.base for scope, _ in instances] + [outside.base])
        pieces = zip([scope for scope, _ in instances] + [outside], np.split(xyz, bounds[1:]), strict=True)
        xyz = np.concatenate([scope.placement.points(local) for scope, local in pieces])
    bare = assemble(Numbering(numbers.ids, names), xyz, contents.blocks)
    mesh = bare.mesh
    if contents.moved:
        what = f"{len(contents.moved)} nodes, such as {mesh.nodes.label(int(numbers.locate(contents.moved[0])))}"
        warnings.append(Note(what, "The deck defines them twice, at different places. The last place is used."))
    sections = SectionAssigner(contents, stated, mesh)
    warnings += [*sections.warnings, *deck_limits(mesh, keywords, sections.smeared)]
    if sections.radius_assumed and _may_be_diameters(mesh, sections.radius_assumed):
        warnings.append(RADIUS_ASSUMED)
    surfaces = _surfaces(stated["SURFACE"])
    regions = Regions(contents.names, outside, surfaces, contents.skipped, bare.shell_midside, bare.line_midside)
    scopes += [(outside, step) for step in outline.groups["STEP"]]
    placed = ((keyword, scope) for scope, group in scopes for keyword in group)
    sets = contents.element_sets.all()
    facts = DeckFacts(
        is_deck=True,
        steps=read_steps(outline.groups["STEP"]),
        section_points=tuple(sections.points),
        shell_midside=bare.shell_midside,
        line_midside=bare.line_midside,
        shell_oriented=sections.oriented,
        shell_axes_uncertain=sections.axes_uncertain,
        shell_offset=sections.offset,
        element_ids=element_ids,
        element_sets=sets,
        node_sets=contents.node_sets.all(),
        radius_assumed=tuple(sections.radius_assumed),
        nonlinear=nonlinear_keywords(keywords),
        regions=regions,
        amplitudes={keyword.get("NAME"): keyword.detached() for keyword in keywords if keyword.name == "AMPLITUDE"},
        initial_stress=_initial_stress(keywords),
    )
    turned, axes = _transforms(contents, stated["TRANSFORM"], mesh)
    return replace(
        mesh,
        properties=tuple(sections.properties),
        materials=tuple(sections.materials),
        sets=element_sets(mesh, {name: sets[key] for key, name in contents.element_sets.shown.items()}),
        output=SolverOutput(sections.angle, smeared=sections.smeared, turned_nodes=turned, node_axes=axes, deck=facts),
        warnings=tuple(warnings),
        attachments=read_attachments(mesh, regions, placed, sections.special_shells()),
    )
