"""Whole members in the buckling check: pillars from the model, and girders from the job."""

from collections.abc import Sequence

import numpy as np

from fepost import strength
from fepost.arrays import Floats, Ints, length, unit
from fepost.checks.buckling.result import MemberResult
from fepost.checks.buckling.schema import Girder
from fepost.checks.strength import Setting, elastic_constants, split_by, worst_case
from fepost.geometry.near import components
from fepost.strength.protocol import ColumnRule, GirderRule
from fepost.strength.sections import pillar_section
from fepost.study.study import Study

ENDS = ("pinned", "pinned-fixed", "fixed")
MAX_BEND = 5.0
"""Degrees between a pillar's elements."""


def place_name(kind: str, centre: Floats) -> str:
    return "{} x{} y{} z{}".format(kind, *np.floor(centre + 0.53).astype(int))


def _fixed_ends(study: Study, lines: Ints) -> Floats:
    """For each line element 0, 1 or 2, or NaN if it is no part of a pillar."""
    return study.groups.values("pillar_ends", lines, True, np.nan, ENDS.index)


def _chains(study: Study, lines: Ints) -> list[Ints]:
    """The line elements of each pillar. One ends at plating, and where it forks or stops."""
    ends = study.mesh.lines.nodes[lines].ravel()
    through = (np.bincount(ends)[ends] == 2) & (np.diff(study.topology.shells.start)[ends] == 0)
    pairs = (np.flatnonzero(through)[np.argsort(ends[through], kind="stable")] // 2).reshape(-1, 2)
    return split_by(lines, components(len(lines), pairs))


def note_loose_lines(study: Study, setting: Setting) -> None:
    """Say which line elements the check does not see."""
    lines = np.flatnonzero(setting.scope.lines & (study.topology.edges.of_line < 0))
    if len(lines := lines[np.isnan(_fixed_ends(study, lines))]):
        study.warn(
            f"buckling of {study.some(study.mesh.lines, lines)}",
            "what lies along no shell's side bounds no panel, and is checked only as a pillar, with pillar_ends",
        )


def pillars(study: Study, rule: strength.BucklingRule, setting: Setting) -> list[MemberResult]:
    lines = np.arange(len(study.mesh.lines))
    lines = lines[~np.isnan(_fixed_ends(study, lines))]
    if not setting.scope.lines[lines].any():
        return []
    if not isinstance(rule, ColumnRule):
        study.skip(
            f"buckling of {study.some(study.mesh.lines, lines)}",
            f'{rule.name} has no check of pillars. Give fallback_rules = "csr-2024" to use that rule for them',
        )
        return []
    chains = [chain for chain in _chains(study, lines) if setting.scope.lines[chain].any()]
    return [found for chain in chains for found in _pillar(study, rule, setting, chain)]


def _pillar(study: Study, rule: ColumnRule, setting: Setting, lines: Ints) -> list[MemberResult]:
    mesh, groups = study.mesh, study.groups
    ends = mesh.xyz[mesh.lines.nodes[lines]]
    pieces = length(ends[:, 1] - ends[:, 0])
    name = place_name("pillar", pieces @ ends.mean(axis=1) / pieces.sum())
    ways = unit(ends[:, 1] - ends[:, 0])
    if not (np.abs(ways @ ways[0]) >= np.cos(np.radians(MAX_BEND))).all():
        study.skip(name, "it is not straight, and the rule's formulas are for one straight member")
        return []
    sections = [
        section for index in np.unique(mesh.lines.property[lines]) for section in mesh.properties[index].sections
    ]
    if len({(section.shape, section.dimensions) for section in sections}) != 1:
        study.skip(name, "its section changes along it, or is not known")
        return []
    addition = groups.values("corrosion_addition", lines, True).max()
    section = pillar_section(sections[0].shape, sections[0].dimensions, float(rule.deduction(addition, setting.gross)))
    if np.isnan(section["area"]):
        study.skip(
            name, "it needs a tube, rod, bar, box, I or tee section, and a corrosion_addition less than its walls"
        )
        return []
    modulus, nu = elastic_constants(mesh, mesh.lines, lines)
    pillars = strength.Pillars(
        yield_stress=groups.values("yield_stress", lines, True).min(),
        length=pieces.sum(),
        fixed_ends=_fixed_ends(study, lines).min(),
        youngs_modulus=modulus.min(),
        poissons_ratio=nu.max(),
        **section,
    )
    axial = setting.combined({case: study.model.line_stress(case, lines)[..., 0] for case in setting.cases})
    stress = pieces @ axial.mean(axis=2) / pieces.sum()
    if setting.gross:
        stress *= sections[0].area / pillar_section(sections[0].shape, sections[0].dimensions, addition / 2)["area"]
    checked = rule.pillars(pillars, stress[None], setting.static[None])
    case, mode, utilisation, factors = worst_case(checked, 0, setting.names)
    if np.isnan(utilisation):
        study.skip(name, "it lacks a stress in one or more load cases, or a yield_stress")
    labels = [mesh.lines.numbers.label(line) for line in lines]
    return [MemberResult(name, "pillar", labels, case, mode, utilisation, utilisation <= 1, factors)]


def girders(study: Study, rule: strength.BucklingRule, tables: Sequence[Girder]) -> list[MemberResult]:
    found = []
    for table in tables:
        given = table.model_dump(exclude={"name", "web", "flange"}, exclude_none=True)
        given.setdefault("yield_stress", study.job.material.yield_stress)
        if not isinstance(rule, GirderRule):
            study.skip(f'girder "{table.name}"', f"fepost has no check of girders by {rule.name}")
        elif given["yield_stress"] is None:
            study.skip(f'girder "{table.name}"', "neither it nor [material] gives a yield_stress")
        else:
            given["web_height"], given["web_thickness"] = table.web
            given["flange_width"], given["flange_thickness"] = table.flange
            _, mode, utilisation, factors = worst_case(rule.girders(strength.Girders(**given)), 0, [""])
            found.append(MemberResult(table.name, "girder", [], None, mode, utilisation, utilisation <= 1, factors))
    return found
