"""What to say where the stresses from panels' corners and from their elements disagree."""

import numpy as np

from fepost import strength
from fepost.arrays import Floats, Ints
from fepost.checks.buckling.assessment import Answer, Assessment
from fepost.checks.buckling.parts import taken
from fepost.records.words import rounded
from fepost.strength.inputs import of_edges
from fepost.strength.protocol import CornerRule
from fepost.strength.stress_fit import StressFit
from fepost.work import chunks

MAX_DIFFERENCE = 0.5
"""Between the routes, over the larger stress, summed over all panels. Beyond it the displacements do not fit."""
MIN_STRESS = 0.01
"""In MPa. A case with less has no stress to compare."""

MISFIT_CAUSES = (
    "Either the stresses are thermal or initial ones, which move no corner; or the displacements and the stresses are "
    "in different units, or of different runs; or the stress varies too much inside the panels for their corners to "
    "show it. Check the units of the results and Young's modulus"
)
_EDGES_ONLY = "The corners show the strain of the edges, which lie on the supports, and not that of the plating between"
_LINEAR_ONLY = "The corner formulas hold only where the stress varies linearly over the panel, and here it does not"
_COMPONENTS = {
    "stress along a": ([0.5, 0.5, 0, 0, 0], _EDGES_ONLY),
    "stress along b": ([0, 0, 0.5, 0.5, 0], _EDGES_ONLY),
    "in-plane bending along a": ([0.5, -0.5, 0, 0, 0], _LINEAR_ONLY),
    "in-plane bending along b": ([0, 0, 0.5, -0.5, 0], _LINEAR_ONLY),
    "shear": ([0, 0, 0, 0, 1], _LINEAR_ONLY),
}
"""Each as weights on the five stresses of a panel's edges, with the usual cause of a difference in it."""
_WEIGHTS = np.array([weights for weights, _ in _COMPONENTS.values()], float)


def _components(stresses: strength.PanelStresses) -> Floats:
    return np.tensordot(_WEIGHTS, np.array(np.broadcast_arrays(*stresses.edges())), 1)


def misfits(assessment: Assessment) -> dict[int, float]:
    """The size of the corners' stresses over that of the elements', for the solver cases in which the two disagree."""
    rule, fit, parts = assessment.rule, assessment.fit, np.flatnonzero(assessment.has_corners)
    if assessment.movement is None or not isinstance(rule, CornerRule):
        return {}
    sums = np.zeros((4, fit.terms.shape[-1]))
    for some in (parts[chunk] for chunk in chunks(len(parts), 10_000)):
        inputs = taken(assessment.parts.inputs, some)
        corners = rule.from_corners(inputs, np.moveaxis(assessment.movement[some], -1, 1))
        elements = rule.from_fit(inputs, StressFit(fit.terms[:, some], fit.regular[some], fit.narrow[some]))
        first, second = (_components(route)[[0, 1, 4]] for route in (corners, elements))
        sizes = np.linalg.norm([first, second, first - second], axis=1)
        known = np.isfinite(sizes).all(axis=0)
        sums += [*np.where(known, sizes, 0).sum(axis=1), known.sum(axis=0)]
    by_corners, by_elements, difference, count = sums
    larger = np.maximum(by_corners, by_elements)
    off = np.flatnonzero((difference > MAX_DIFFERENCE * larger) & (larger > MIN_STRESS * count))
    return {int(case): float(by_corners[case] / by_elements[case]) if by_elements[case] else np.inf for case in off}


def causes(assessment: Assessment, answer: Answer, case: Ints) -> list[str]:
    """For each panel of an answer, in one case: the stress that weighs most in its failure, by both routes."""
    part = answer.governing[np.arange(len(case)), case]
    corners, elements = (_components(route)[:, part, case] for route in (answer.stresses, answer.element_stresses))
    by_elements = answer.elements_govern[part, case]
    alone = np.where(by_elements, elements, corners).T[:, :, None] * np.sign(_WEIGHTS)
    with np.errstate(invalid="ignore", divide="ignore"):
        stresses = of_edges(np.moveaxis(alone, -1, 0))
        largest = np.argmax(assessment.rule.buckling(taken(answer.inputs, part), stresses).utilisation, axis=1)
    found = []
    for row, index in enumerate(largest):
        name, (_, cause) = list(_COMPONENTS.items())[index]
        values = f"{rounded(corners[index, row], 1)} MPa by the corners, and {rounded(elements[index, row], 1)} MPa"
        if by_elements[row]:
            cause = "Corners miss thermal stress, and stress that varies inside the panel"
        found.append(f"The {name} is {values} by the elements. {cause}")
    return found
