"""The column buckling of corrugated bulkheads."""

import numpy as np

from fepost import strength
from fepost.arrays import Bools, Floats, dot, turned, unit
from fepost.checks.buckling.members import ENDS, place_name
from fepost.checks.buckling.reduction import Mixture
from fepost.checks.buckling.result import MemberResult
from fepost.checks.strength import Setting, elastic_constants, structures, worst_case
from fepost.geometry.panel_corrugations import Corrugated
from fepost.strength.inputs import Corrugations
from fepost.strength.protocol import ColumnRule
from fepost.study.study import Study

_SHARES = np.array([1, 0.5, 0.5])
"""Of the web and of its two flanges, in one unit."""


def note_unchecked(study: Study, found: Corrugated | None, checked: Bools, rule: strength.BucklingRule) -> None:
    """Say which of the `checked` shells are corrugated, and are in no column that is checked."""
    shells, in_columns = np.flatnonzero(checked), np.zeros(len(checked), bool)
    said = np.char.startswith(structures(study, shells), "corrugation")
    folded = found.shells[shells] if found else np.zeros(len(shells), bool)
    if found and isinstance(rule, ColumnRule):
        in_columns[found.panels.plating.at(found.units.ravel())] = True
    reason = "no units of a web between two parallel flanges were found in it"
    if not isinstance(rule, ColumnRule):
        reason = f'fepost has no such check by {rule.name}. Give fallback_rules = "csr-2024" to use that rule for it'
    elif (unsaid := folded & ~said).any():
        study.warn(
            f"buckling of {study.some(study.mesh.shells, shells[unsaid])}",
            "this is corrugated plating. Under the pressure of a liquid it has a lower limit: give structure = "
            '"corrugation"',
        )
    for left, say in ((folded, study.skip), (said & ~folded, study.warn if folded.any() else study.skip)):
        if len(left := shells[left & ~in_columns[shells]]):
            say(f"the column buckling of the corrugation with {study.some(study.mesh.shells, left)}", reason)


def _axial_stress(study: Study, setting: Setting, found: Corrugated) -> Floats:
    """(panels, combinations): the mean stress along each panel, weighted by the volume of its shells."""
    panels, shells = found.panels, found.panels.plating.elements
    axes, along = study.mesh.frames(shells), panels.quads.stress_axes()[panels.owner, 0]
    cos, sin = unit(np.column_stack([dot(axes[:, 0], along), dot(axes[:, 1], along)])).T
    volume = panels.shell_area * study.mesh.shells.thickness[shells]
    sums = [
        panels.over_shells(np.add, volume * turned(study.model.shell_stress(case, shells)[:, 0], cos, sin)[:, 0])
        for case in setting.cases
    ]
    mixture = Mixture.of(setting.combinations, setting.cases)
    return mixture(np.column_stack(sums) / panels.over_shells(np.add, volume)[:, None])


def columns(study: Study, rule: ColumnRule, setting: Setting, found: Corrugated, checked: Bools) -> list[MemberResult]:
    """The units that have one of the `checked` shells."""
    mesh, panels, shells = study.mesh, found.panels, found.panels.plating.elements
    wanted = panels.over_shells(np.logical_or, checked[shells])[found.units].any(axis=1)
    if not len(units := found.units[wanted]):
        return []

    def of_members(values: Floats, worse: np.ufunc) -> Floats:
        return panels.over_shells(worse, values)[units]

    def key(name: str, worse: np.ufunc, default: float = np.nan) -> Floats:
        values = study.groups.values(name, shells, False, default, ENDS.index if name.endswith("ends") else float)
        return worse.reduce(of_members(values, worse), axis=1)

    thickness, addition = of_members(mesh.shells.thickness[shells], np.minimum), key("corrosion_addition", np.maximum)
    net = thickness - rule.deduction(addition, setting.gross)[:, None]
    breadth = _SHARES * (panels.area / panels.quads.a)[units]
    sections, depth = breadth * np.where(net > 0, net, np.nan), found.depth[wanted]
    span = key("corrugation_span", np.fmax)
    members = Corrugations(
        yield_stress=key("yield_stress", np.minimum),
        length=np.where(np.isnan(span), found.span[wanted], span),
        area=sections.sum(axis=1),
        inertia=depth**2 * (sections @ [1 / 12, 1 / 4, 1 / 4]),
        fixed_ends=key("corrugation_ends", np.minimum, 0),
        without_stool=of_members(structures(study, shells) == "corrugation-without-stool", np.logical_or).any(axis=1),
        youngs_modulus=of_members(elastic_constants(mesh, mesh.shells, shells)[0], np.minimum).min(axis=1),
    )
    # The forces are those of the model, and act on a section of t_n50.
    forces = np.einsum("um,umc->uc", breadth * thickness, _axial_stress(study, setting, found)[units])
    carrying = (breadth * (thickness - (addition[:, None] / 2 if setting.gross else 0))).sum(axis=1)
    with np.errstate(invalid="ignore"):
        result = rule.corrugations(members, forces / carrying[:, None], setting.static[None])
    results = []
    for row, web in enumerate(units[:, 0]):
        name, web_shells = place_name("corrugation", panels.centre[web]), panels.plating.at(web)
        case, mode, utilisation, factors = worst_case(result, row, setting.names)
        if np.isnan(utilisation):
            reason = "it lacks a stress in a load case, a yield_stress, or a corrosion_addition less than its thickness"
            study.skip(name, reason)
        sizes = {"depth": depth[row], "web_area": sections[row, 0], "flange_area": sections[row, 1:].sum()}
        factors = {key: float(size) for key, size in sizes.items()} | factors
        labels, passed = [mesh.shells.numbers.label(shell) for shell in web_shells], utilisation <= 1
        centre = panels.centre[web].tolist()
        results.append(
            MemberResult(name, "corrugation", labels, case, mode, utilisation, passed, factors, centre, web_shells)
        )
    return sorted(results, key=lambda member: member.name)
