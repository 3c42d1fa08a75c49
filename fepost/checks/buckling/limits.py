"""What a rule's check leaves out, said wherever the panels of a run meet it."""

from typing import Any

import numpy as np

from fepost import strength
from fepost.arrays import Bools
from fepost.geometry.panel_finding import FACE_PLATE, PLATE, STIFFENER, UNSUPPORTED, PanelSet

PROFILE_RATIO = 3.0
"""A panel so many times as long as it is wide, between a plate and a free edge, is a flat bar or a flange."""


def _has_shell_profiles(geometry: PanelSet, checked: Bools) -> bool:
    sides, long = geometry.supports[:, ::2], geometry.quads.a >= PROFILE_RATIO * geometry.quads.b
    return bool((checked & long & (sides.min(axis=1) == UNSUPPORTED) & (sides.max(axis=1) == PLATE)).any())


def record(
    entry: dict[str, Any], rule: strength.BucklingRule, geometry: PanelSet, checked: Bools, panels: strength.Panels
) -> None:
    """Add to a rule's entry in the results what it leaves out of the `checked` panels."""
    supports, ringed = geometry.supports[checked], (geometry.openings > 0) & geometry.reinforced
    met = {
        "panels": True,
        "stiffeners": (supports == STIFFENER).any(),
        "face plates": (supports == FACE_PLATE).any() or ringed[checked].any(),
        "shell profiles": _has_shell_profiles(geometry, checked),
    }
    entry["not_covered"] += [text for feature, text in rule.not_covered.items() if met.get(feature)]
    if met["stiffeners"] and not panels.check_stiffeners:
        entry["not_covered"].append("stiffeners, unless the job gives check_stiffeners = true")
    unused = {
        "clamped_edges": np.asarray(panels.clamped_edges) != "",
        "side_frames": np.asarray(panels.side_frames) > 0,
    }
    if not rule.edge_cases and (keys := [key for key, given in unused.items() if given[checked].any()]):
        entry["not_covered"].append(f"{' and '.join(keys)}: this rule takes such edges to be simply supported")
