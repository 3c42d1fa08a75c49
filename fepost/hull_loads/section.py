"""The overall check of ABS 4/7: a cut through the model, beside beam theory."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from fepost.arrays import Floats, dot, length
from fepost.errors import InputError, Note, listed
from fepost.geometry.cross_section import CrossSection, cross_section
from fepost.model.model import SolvedModel

AGREEMENT = 0.1
"""A larger difference from beam theory is warned of. The rule sets no limit."""
LIMITS = (
    "Everything in the cut counts, brackets too. A line element's own moment of inertia is left out.",
    "The forces are those at the centres of the cut elements, without the plating's shear through its thickness.",
)


def _traction(model: SolvedModel, cut: CrossSection, direction: Floats, case: int) -> Floats:
    """The membrane stress on the cut face of each shell, in this direction."""
    xx, yy, xy = model.shell_stress(case, cut.shells)[:, 0].T
    frames = model.mesh.frames(cut.shells)
    (m_x, m_y), (e_x, e_y) = ((dot(frames[:, 0], axis), dot(frames[:, 1], axis)) for axis in (cut.across, direction))
    return xx * m_x * e_x + yy * m_y * e_y + xy * (m_x * e_y + m_y * e_x)


def _forces(model: SolvedModel, cut: CrossSection, along: Floats, case: int) -> Floats:
    """Each member's force along the ship, in N."""
    shells = _traction(model, cut, along, case)
    lines = model.line_stress(case, cut.lines)[:, :, 0].mean(axis=1) * cut.alignment[len(shells) :]
    return np.concatenate([shells, lines]) * cut.areas


def _shear(model: SolvedModel, cut: CrossSection, axes: Floats, case: int) -> float:
    """The upward force on the part aft of the cut, in N: the plating's membrane forces, and all those of the beams."""
    mesh, count = model.mesh, len(cut.shells)
    plating = _traction(model, cut, axes[2], case) @ cut.areas[:count]
    stress, frames = model.line_stress(case, cut.lines), mesh.line_frames(cut.lines)
    way = np.sign(frames[:, 0] @ axes[0])
    axial = (way * stress[:, :, 0].mean(axis=1) * (frames[:, 0] @ axes[2])) @ cut.areas[count:]
    # A beam's shear force is the slope of its bending moment.
    inertias = np.array(
        [[*(card.sections[0].inertia if card.sections else ()), 0, 0, 0][:3] for card in mesh.properties]
    )
    i_yy, i_zz, i_yz = inertias[mesh.lines.property[cut.lines]].T
    ends = mesh.xyz[mesh.lines.nodes[cut.lines]] + mesh.lines.offsets[cut.lines]
    g_y, g_z = (stress[:, 1, 1:] - stress[:, 0, 1:]).T / length(ends[:, 1] - ends[:, 0])
    across = (g_y * i_yy + g_z * i_yz) * (frames[:, 1] @ axes[2]) + (g_y * i_yz + g_z * i_zz) * (frames[:, 2] @ axes[2])
    return float(plating + axial + np.nansum(way * across))


def _deck_at_side(cut: CrossSection) -> dict[str, int]:
    """On each side, the level plating above the neutral axis that lies furthest up and out."""
    (dy, dz), (y, z) = np.abs(cut.ends[:, 1] - cut.ends[:, 0]).T, (cut.centres[: len(cut.shells)] - cut.centroid).T
    level = np.flatnonzero((dz < 0.3 * dy) & (z > 0))
    sides = (("port", 1), ("starboard", -1)) if len(level) else ()
    return {side: int(level[np.argmax((2 * z + sign * y)[level])]) for side, sign in sides}


def _case(model: SolvedModel, cut: CrossSection, axes: Floats, case: int, moment: float | None) -> dict[str, Any]:
    forces, arms = _forces(model, cut, axes[0], case), cut.centres - cut.centroid
    moments = forces @ arms
    gradient = np.linalg.pinv(cut.inertia) @ (moments if moment is None else [moments[0], 1e6 * moment])
    deck = [
        {
            "side": side,
            "element": model.mesh.shells.numbers.label(cut.shells[at]),
            "stress": float(forces[at] / (cut.areas[at] * cut.alignment[at])),
            "beam_theory": float(forces.sum() / cut.area + arms[at] @ gradient),
        }
        for side, at in _deck_at_side(cut).items()
    ]
    return {
        "case": model.cases[case].id,
        "label": model.cases[case].label,
        "axial_force": float(forces.sum() / 1e3),
        "shear_force": _shear(model, cut, axes, case) / 1e3,
        "vertical_moment": float(moments[1] / 1e6),
        "horizontal_moment": float(moments[0] / 1e6),
        "deck": deck,
    }


def section(
    model: SolvedModel, axes: Floats, at: float, cases: Sequence[str], expected: dict[str, float | None]
) -> dict[str, Any]:
    """`expected` has the moment, shear force, inertia and neutral axis that the cut should show, or None."""
    mesh, scale = model.mesh, model.units.length
    along, station = mesh.xyz @ axes[0], at * scale * axes[0].sum()
    cut = cross_section(mesh, axes, station)
    if not len(cut.shells) or not along.min() <= station <= along.max():
        low, high = np.sort(np.array([along.min(), along.max()]) / scale * axes[0].sum())
        remedy = f"Give a coordinate of the mesh, from {low:g} to {high:g}."
        raise InputError("", f"no plating runs through {at:g}.", remedy)
    if not np.isfinite(cut.area):
        raise InputError("", "some elements in the cut have no thickness or area.", "Name the solver's whole deck.")
    chosen = [model.case(name) for name in cases] or list(range(len(model.cases)))
    if (expected["moment"], expected["shear"]) != (None, None) and len(chosen) != 1:
        raise InputError("", "a moment or a shear force belongs to one load case.", "Name that case.")
    bottom = cut.ends[..., 1].min()
    found: dict[str, Any] = {
        "at": at,
        "shells": len(cut.shells),
        "lines": len(cut.lines),
        "breadth": float(np.ptp(cut.ends[..., 0]) / 1e3),
        "depth": float(np.ptp(cut.ends[..., 1]) / 1e3),
        "area": cut.area / 1e6,
        "neutral_axis": float((cut.centroid[1] - bottom) / 1e3),
        "inertia_y": float(cut.inertia[1, 1] / 1e12),
        "inertia_z": float(cut.inertia[0, 0] / 1e12),
        "cases": [_case(model, cut, axes, case, expected["moment"]) for case in chosen],
    }
    first = found["cases"][0] if chosen else {}
    measured = found | {"moment": first.get("vertical_moment", np.nan), "shear": first.get("shear_force", np.nan)}
    found["ratios"] = {key: measured[key] / value for key, value in expected.items() if value}
    warnings = [
        Note(key.replace("_", " "), f"the model has {ratio:.3g} times what is expected.")
        for key, ratio in found["ratios"].items()
        if not abs(ratio - 1) <= AGREEMENT
    ]
    if lacking := [forces["case"] for forces in found["cases"] if np.isnan(forces["axial_force"])]:
        warnings.append(Note("stresses", f"some elements in the cut have none in the cases {listed(lacking)}."))
    if uneven := [forces["case"] for forces in found["cases"] if _departs(forces["deck"])]:
        reason = f"it is over {AGREEMENT:.0%} from beam theory in the cases {listed(uneven)}."
        warnings.append(Note("deck stress", f"{reason} That is to be expected under local loads, or near a support."))
    if (steep := int((cut.alignment[: len(cut.shells)] < 0.9).sum())) > 0.03 * len(cut.shells):
        reason = f"{steep} of its shells do not run along the ship, as in a stool. It is less exact there."
        warnings.append(Note("cut", reason))
    return found | {"warnings": [*model.warnings, *warnings], "limits": list(LIMITS)}


def _departs(deck: list[dict[str, Any]]) -> bool:
    scale = max((abs(side[key]) for side in deck for key in ("stress", "beam_theory")), default=0.0)
    return any(abs(side["stress"] - side["beam_theory"]) > AGREEMENT * scale for side in deck)
