"""Where the CSR reads a hot spot, and with which factors."""

from dataclasses import replace

import numpy as np

from fepost.errors import InputError
from fepost.fatigue.protocol import Joints, ReadOutScheme
from fepost.fatigue.schemes import Method, ReadOuts, angle_remark, beta, of_element, on_edge, on_web

BETA = {90.0: (0.96, 0.031, 0.24), 120.0: (0.97, -0.14, 0.32), 135.0: (0.96, -0.13, 0.20)}
FACTOR = 1.12

_KR_READ_OUT = (
    "The details of the CSR's read-outs (each side of the line, edge beams, x_shift, β, webs and bent knuckles) are "
    "those of Korean Register Rules 2025, Pt 14 and Pt 15, Ch 9 Sec 5; the factors 1.12 and 1.3 are the CSR's own, "
    "from its 2019 edition and the 2024 corrigenda."
)
_PLATE_1 = (
    "The CSR's plate 1 is taken as the plate that abuts the assessed one. This is not verified against the rule text."
)
_SCREENING = (
    "The CSR's screening on the 50 mm mesh (Ch 9 Sec 5 [6]) is not verified against the rule text. The factor is the "
    "job's."
)


def _type_a(clause: str, factor: float) -> Method:
    return lambda joints: ReadOutScheme(
        [(joints.thickness / 2, factor)], 2, clause, joints.thickness, sides="extrapolated"
    )


def _knuckle(joints: Joints) -> ReadOutScheme:
    """Membrane plus bending at x_shift."""
    abutting = np.where(np.isnan(joints.abutting_thickness), joints.thickness, joints.abutting_thickness)
    leg = np.minimum(joints.weld_leg, abutting)
    parameters = {"abutting_thickness": abutting, "x_wt": leg, "x_shift": abutting / 2 + leg}
    return ReadOutScheme(
        [(parameters["x_shift"], 1.0)], 2, "Ch 9 Sec 5 3.3", joints.thickness, 1.0, parameters, sources=(_PLATE_1,)
    )


def _cruciform(joints: Joints) -> ReadOutScheme:
    plain, clause = _knuckle(joints), "Ch 9 Sec 5 4.2"
    factor = beta(BETA, plain.parameters["x_wt"] / plain.parameters["abutting_thickness"], joints.angle)
    return replace(
        plain,
        terms=[(plain.parameters["x_shift"], FACTOR * factor)],
        clause=clause,
        bending_share=0.6,
        parameters={**plain.parameters, "plate_angle": joints.angle, "beta": factor},
        remarks=angle_remark(joints, clause),
    )


def _screening(joints: Joints) -> ReadOutScheme:
    """The first element ahead, on each side."""
    factor, ones = joints.screening_factor, np.ones(joints.thickness.shape)
    if np.isnan(factor).any():
        cause = "the method mesh-50 needs screening_factor: hot-spot stress over the stress of the 50 mm element."
        raise InputError("", cause, "Give the factor for this detail from CSR Pt 1 Ch 9 Sec 5 [6].")
    parameters = {"screening_factor": factor}
    return ReadOutScheme(
        [(0 * ones, factor)], 1, "Ch 9 Sec 5 6", 50 * ones, 1.0, parameters, {}, "apart", (_SCREENING,)
    )


READ_OUTS = ReadOuts(
    {
        "extrapolation": _type_a("Ch 9 Sec 5 3.1.1", FACTOR),
        "plain-cruciform": _type_a("Ch 9 Sec 5 5.1.2", 1.3 * FACTOR),
        "cruciform": _cruciform,
        "cruciform-web": on_web("Ch 9 Sec 5 4.3"),
        "bent-knuckle": _knuckle,
        "edge-beam": on_edge("Ch 9 Sec 5 3.1.1", 10.0, 1, (5.0, FACTOR)),
        "free-edge": of_element("Ch 9 Sec 5 3.2"),
        "mesh-50": _screening,
    },
    sources=(_KR_READ_OUT,),
    not_lent={"mesh-50": "screening on a 50 mm mesh"},
)
