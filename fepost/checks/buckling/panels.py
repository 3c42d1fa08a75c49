"""The panels of a job: those that it names, or else all that the mesh has."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fepost.arrays import Bools, Ints
from fepost.checks.buckling.schema import Panel
from fepost.checks.strength import named_parts
from fepost.errors import InputError, in_table, listed
from fepost.geometry.edges import Adjacency
from fepost.geometry.panel_finding import MAX_SKEW, PanelSet, found_panels, measured
from fepost.geometry.panels import Quadrilaterals, plating
from fepost.geometry.topology import by_node
from fepost.schema.values import Scope
from fepost.study.study import Study
from fepost.text import folded

_GRADE = re.compile(r"(steel|grade)?[-_ ]?(([adef]?h|hts?|nv|s)[-_ ]?\d{2,3}|mild|ms|hts)[-_ ]?(steel)?")


@dataclass(frozen=True, eq=False)
class JobPanels:
    geometry: PanelSet
    names: list[str]
    tables: Sequence[Panel]
    """Empty if the panels were found."""

    @cached_property
    def order(self) -> Ints:
        """As the job names them, or else by place."""
        return np.arange(len(self.names)) if self.tables else np.lexsort(np.round(self.geometry.centre + 0.03).T[::-1])

    def spelled(self, rows: Ints) -> dict[str, list[str]]:
        """Panels as notes name them: one by one if the job names them, and else counted. With their names."""
        if self.tables or len(rows) < 2:
            return {f'panel "{self.names[row]}"': [self.names[row]] for row in rows}
        names = sorted(self.names[row] for row in rows)
        return {f"each of {len(rows)} panels ({listed(names, 2)})": names}


def _placed(study: Study, table: Panel) -> tuple[Ints, Ints]:
    """A named panel's corners and shells."""
    scale = study.model.units.length
    nodes = np.array(
        [
            study.model.node(corner)
            if isinstance(corner, str)
            else study.topology.node_near(np.array(corner) * scale, scale)[0]
            for corner in table.corners
        ]
    )
    outline = Quadrilaterals.through(study.mesh.xyz[nodes][None])
    if (skew := float(outline.skew()[0])) > MAX_SKEW:
        cause = f"its corners do not make a rectangle: one is {skew:.0f}° off a right angle."
        raise InputError("", cause, "Give four different corners, in order round the panel.")
    if not len(shells := plating(study.topology, outline)):
        raise InputError("", "there is no plating between its corners.", "Give the corners of one flat panel.")
    return nodes, shells


def named(study: Study, tables: Sequence[Panel], scope: Bools) -> JobPanels | None:
    kept = []
    for table in tables:
        with in_table(f'panel "{table.name}"'):
            nodes, shells = _placed(study, table)
        if scope[shells].any():
            kept.append((table, nodes, shells))
        else:
            study.skip(f'panel "{table.name}"', "within and exclude leave out all of it")
    if not kept:
        return None
    in_scope, corners, pieces = zip(*kept, strict=True)
    plates = Adjacency(np.cumsum([0, *map(len, pieces)]), np.concatenate(pieces))
    return JobPanels(measured(study.topology, plates, np.array(corners)), [table.name for table in in_scope], in_scope)


def found(study: Study, scope: Bools) -> JobPanels | None:
    """Each is named for its centre in mm, so that its name outlasts a new mesh or new numbers."""
    if not (geometry := found_panels(study.topology, scope)):
        return None
    names, seen = [], Counter[str]()
    # Centres often lie on a half or a quarter of a millimetre, where noise would decide the rounding.
    for x, y, z in np.floor(geometry.centre + 0.53).astype(np.int64).tolist():
        seen[name := f"x{x} y{y} z{z}"] += 1
        names.append(name if seen[name] == 1 else f"{name} #{seen[name]}")
    return JobPanels(geometry, names, ())


def _is_steel(study: Study, name: str) -> bool:
    """Whether a group or a set selects by material alone, or is named for a material or a grade."""
    group = study.job.group.get(name)
    if group and group.materials and not (group.sets or group.properties or group.elements or group.box):
        return True
    return bool(_GRADE.fullmatch(folded(name))) or folded(name) in {
        folded(material.name) for material in study.mesh.materials
    }


def member_groups(study: Study, panels: PanelSet, scope: Scope) -> list[str | None]:
    """For each panel, the smallest group that holds most of its area; or else such a set, or else a named property.

    A group that only marks a region comes last, and one that only stands for a steel grade is never taken.
    """
    from scipy.sparse import csr_array

    mesh, share = study.mesh, panels.shell_area / panels.area[panels.owner]
    shares = csr_array((share, (panels.plating.elements, panels.owner)), shape=(len(mesh.shells), len(panels)))
    limits = set(map(folded, (*scope.within, *scope.exclude)))

    def only_a_region(name: str) -> bool:
        group = study.job.group.get(name)
        if group and group.model_fields_set == {"box"}:
            return True
        return folded(name) in limits and not (group and group.properties)

    parts = [
        (3 if only_a_region(name) else 0 if name in study.groups.members else 1, name, shells)
        for name, shells, _ in named_parts(study)
        if not _is_steel(study, name)
    ]
    by_property = by_node(mesh.shells.property[:, None], len(mesh.properties))
    parts += [
        (2, entry.name, by_property.each(np.array([at]))[1]) for at, entry in enumerate(mesh.properties) if entry.name
    ]
    found = np.full(len(panels), None)
    for _, name, shells in sorted(parts, key=lambda part: (part[0], len(part[2])))[::-1]:
        if len(shells):
            found[shares[shells].sum(axis=0) > 0.501] = name
    return list(found)
