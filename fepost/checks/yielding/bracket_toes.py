"""The screening of a coarse model's bracket toes, which says where a fine mesh is needed."""

import numpy as np

from fepost import strength
from fepost.arrays import Ints, von_mises
from fepost.checks.strength import Setting, worst_case
from fepost.checks.yielding.result import ToeResult
from fepost.checks.yielding.schema import BracketToe
from fepost.errors import InputError, located
from fepost.strength.protocol import BracketToeRule
from fepost.study.study import Study

Toe = tuple[BracketToe, Ints, Ints]
"""With its shell, and its bar if it has one."""


def _element(study: Study, name: str, is_line: bool) -> Ints:
    family, index = study.model.element(name)
    if (family is study.mesh.lines) != is_line:
        remedy = "Give the shell at the toe as element, and the face plate's line element as bar."
        raise InputError("", f"element {name} is not a {'line element' if is_line else 'shell'}.", remedy)
    return np.array([index])


def placed_toe(study: Study, table: BracketToe) -> Toe:
    with located(f'bracket toe "{table.name}"'):
        bar = _element(study, table.bar, True) if table.bar else np.zeros(0, int)
        return table, _element(study, table.element, False), bar


def screened(study: Study, rule: strength.YieldingRule, setting: Setting, toe: Toe) -> list[ToeResult]:
    table, shell, bar = toe
    model, what = study.model, f'bracket toe "{table.name}"'
    if not isinstance(rule, BracketToeRule):
        study.skip(what, f"fepost has no screening of bracket toes by {rule.name}")
        return []
    if setting.gross:
        study.skip(what, "the screening holds only for a model of net scantlings")
        return []
    plate = von_mises(setting.combined({case: model.shell_stress(case, shell)[:, 0] for case in setting.cases}))
    axial, area = np.zeros(()), 0.0
    if len(bar):
        ends = setting.combined({case: model.line_stress(case, bar)[..., 0] for case in setting.cases})
        sections = study.mesh.properties[study.mesh.lines.property[bar[0]]].sections
        axial, area = np.abs(ends).max(axis=2), max((section.area for section in sections), default=np.nan)
    toes = strength.BracketToes(
        yield_stress=study.groups.values("yield_stress", shell),
        material_factor=study.groups.values("material_factor", shell),
        thickness=study.mesh.shells.thickness[shell],
        b1=table.b1,
        b2=table.b2,
        leg_length=table.leg_length,
        bar_area=area,
    )
    checked = rule.bracket_toes(toes, plate, axial, setting.static[None])
    case, _, utilisation, factors = worst_case(checked, 0, setting.names)
    if np.isnan(utilisation):
        study.skip(what, "it lacks a stress, its bar's area or its steel's material_factor")
    elif utilisation > 1:
        study.skip(what, f"it is at {utilisation:.2f} of the screening's limit, so it needs a fine mesh")
    label = study.mesh.shells.numbers.label(shell[0])
    return [ToeResult(table.name, label, case, utilisation, not utilisation <= 1, factors)]
