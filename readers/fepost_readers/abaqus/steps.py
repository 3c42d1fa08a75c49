"""A deck's steps and load cases."""

from dataclasses import replace

import numpy as np

from fepost_readers.abaqus.facts import Step
from fepost_readers.abaqus.keywords import Keyword, Piece

_ALWAYS_PERTURBATIONS = {"FREQUENCY", "BUCKLE", "COMPLEXFREQUENCY", "MODALDYNAMIC", "STEADYSTATEDYNAMICS"}
_ALWAYS_PERTURBATIONS |= {"RANDOMRESPONSE", "RESPONSESPECTRUM", "SUBSTRUCTUREGENERATE", "MATRIXGENERATE"}
_PROCEDURES = _ALWAYS_PERTURBATIONS | {"STATIC", "DYNAMIC", "VISCO", "HEATTRANSFER", "GEOSTATIC", "SOILS"}
_PROCEDURES |= {"COUPLEDTEMPERATURE-DISPLACEMENT", "UNCOUPLEDTEMPERATURE-DISPLACEMENT", "DIRECTCYCLIC", "NOANALYSIS"}
_LOADS = {"CLOAD", "DLOAD", "DSLOAD", "TEMPERATURE", "INERTIARELIEF", "CONNECTORLOAD"}


def _is_load(keyword: Keyword) -> bool:
    """A prescribed displacement is a load too."""
    if keyword.name != "BOUNDARY":
        return keyword.name in _LOADS and (len(keyword.table()) > 0 or "OP" not in keyword)
    table = keyword.table()
    sizes = table.values[table.first[:-1][table.sizes() > 3] + 3]
    return bool(np.nan_to_num(sizes).any()) or "SUBMODEL" in keyword


def _kept(keyword: Keyword) -> Keyword:
    """The keyword without its hold on the text of the whole mesh."""

    def cut(piece: Piece) -> Piece:
        data = piece.data[piece.start : piece.end]
        return Piece(piece.path, data, 0, len(data), piece.most_fields)

    return replace(keyword, line=cut(keyword.line), pieces=[cut(piece) for piece in keyword.pieces])


def read_steps(groups: list[list[Keyword]]) -> tuple[Step, ...]:
    """Each group runs from a *STEP to its *END STEP."""
    steps: list[Step] = []
    acting: set[str] = set()
    nonlinear = False
    for number, keywords in enumerate(groups, 1):
        head = keywords[0]
        procedure = next((keyword.name for keyword in keywords if keyword.name in _PROCEDURES), "")
        cases = tuple(keyword.required("NAME") for keyword in keywords if keyword.name == "LOADCASE")
        perturbation = "PERTURBATION" in head or procedure in _ALWAYS_PERTURBATIONS or bool(cases)
        nonlinear |= "NLGEOM" in head and head.get("NLGEOM") != "NO"
        carries = False
        if not perturbation:
            removed = {keyword.name for keyword in keywords if keyword.get("OP") == "NEW"}
            acting -= removed
            # A deck may have been stripped of its loads, so only OP=NEW shows that they are gone.
            carries = bool(acting) or (not removed and any(not step.perturbation for step in steps))
            acting |= {keyword.name for keyword in keywords if _is_load(keyword)}
        name = head.parameters.get("NAME", "")
        steps.append(
            Step(number, name, procedure, perturbation, nonlinear, carries, cases, tuple(map(_kept, keywords)))
        )
    return tuple(steps)
