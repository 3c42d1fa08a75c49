"""The stiffener stresses of the CSR (Pt 1 Ch 9 Sec 4) and of the CSR for oil tankers (Appendix C/1.4.4).

The texts are corrigenda, without the loads. So pressures, moments and combination factors are inputs.
"""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from fepost.errors import listed
from fepost.loads.inputs import Inputs, Quantity
from fepost.loads.protocol import Condition, Ship, Stresses
from fepost.loads.spaces import Spaces
from fepost.loads.stiffeners import BULB_SOURCE, Connections, at_points, factor, moment

ENVIRONMENT_FACTOR = 1.06
"""f_SN (CSR-OT C/1.4.4.19)."""
_PLATING = ("bottom", "inner-bottom", "side", "bulkhead", "deck", "bulkhead")
"""For each location, the row of CSR-OT's Table C.1.1."""
_WARPING_SOURCE = "K_n is that of isc-2021, 4.5.2."


def _pressure(key: str) -> Quantity:
    return Quantity(key, -2000, 2000, "kPa")


def _pairs(rows: Inputs, condition: str) -> dict[str, tuple[str, str]]:
    """The load cases that have a pressure, paired by the 1 and the 2 in their names."""
    cases = rows.narrowings("pressure", condition)
    pairs = {case.replace("1", "", 1).upper(): (case, case.replace("1", "2", 1)) for case in cases if "1" in case}
    alone = set(cases) ^ {case for pair in pairs.values() for case in pair}
    remedy = f'Give them in pairs, such as "pressure:{condition}:HSM1" and "pressure:{condition}:HSM2".'
    cause = f"the load cases lack a partner or a pressure: {listed(sorted(alone))}." if alone else "no case has one."
    rows.refuse([bool(alone) or not pairs], f"pressure:{condition}", cause, remedy)
    return pairs


class CsrStiffeners:
    name = "csr-2024"
    symbols: Mapping[str, tuple[str, str]] = {
        "modulus": ("Z_eff-n50, in cm³", "Sec 4, 4.1.2"),
        "inertia": ("of the stiffener with its plating, in cm⁴", "Sec 4, 4.2.6"),
        "axial_factor": ("K_a at A and B", "an input"),
        "bending_factor": ("K_b at A and B", "an input"),
        "warping_factor": ("K_n", "Sec 4, 4.1.2"),
        "toe_factor": ("1 − 6x_e/l + 6x_e²/l² at A and B", "Sec 4, 4.1.2"),
        "girder_stress": ("the nominal stress of the still water and wave moments, in MPa", "recalled"),
        "local_stress": ("σ_LS, and the same of the dynamic pressure, at A and B, in MPa", "Sec 4, 4.1.2"),
        "stress": ("K_a × the girder's + the local + the displacement stress at A and B, in MPa", "recalled"),
    }

    def stresses(self, ship: Ship, conditions: Sequence[Condition], spaces: Spaces, rows: Inputs) -> Stresses:
        ends = Connections(ship, rows, needs_breadth=True)
        axial, bending = at_points(rows, factor("axial_factor")), at_points(rows, factor("bending_factor"))
        warping, toe = ends.warping_factor(), ends.toe_factor()
        steps: dict[str, dict[str, Any]] = {}
        pairs = []
        for condition in conditions:
            name, own = condition.name, steps.setdefault(condition.name, {})
            given = np.nan if condition.still_water_moment is None else condition.still_water_moment
            still = rows.numbers(moment("still_water_moment"), name, default=given)
            static, named = rows.numbers(_pressure("static_pressure"), name), _pairs(rows, name)
            for case in (case for pair in named.values() for case in pair):
                vertical, horizontal = (
                    rows.numbers(moment(f"{k}_moment"), name, case) for k in ("vertical", "horizontal")
                )
                girder = ends.girder_stress(still + vertical, horizontal)
                local = warping * ends.end_stress(static + rows.numbers(_pressure("pressure"), name, case))
                local = bending * toe * local[:, None]
                moved = rows.numbers(
                    Quantity("displacement_stress", -2000, 2000, "MPa"), name, case, needed=ends.at_bulkhead
                )
                stress = axial * girder[:, None] + local + np.where(ends.at_bulkhead, moved, 0.0)[:, None]
                own[case.upper()] = {"girder_stress": girder, "local_stress": local, "stress": stress}
            pairs.append({k: (own[a.upper()]["stress"], own[b.upper()]["stress"]) for k, (a, b) in named.items()})
        factors = {"axial_factor": axial, "bending_factor": bending, "warping_factor": warping, "toe_factor": toe}
        sources = [
            "The text has only the stress of static pressure (Sec 4, 4.1.2). That the dynamic pressure takes the same "
            "formula, and that the hull girder's stress times K_a is added, is recalled.",
            _WARPING_SOURCE,
            *[BULB_SOURCE] * bool(ends.profiles.is_bulb.any()),
        ]
        details = ends.details() | {"detail": ends.attachment()}
        return Stresses(pairs, details, ends.working() | factors | {"cases": steps}, sources=sources)


class CsrOtStiffeners:
    name = "csr-ot"
    symbols: Mapping[str, tuple[str, str]] = {
        "modulus": ("Z_net50, in cm³", "C/1.4.4.11"),
        "inertia": ("of the stiffener with its plating, in cm⁴", "C/1.4.4.11"),
        "warping_factor": ("K_n2", "C/1.4.4.15"),
        "toe_factor": ("1 − 6x/l + 6x²/l² at A and B", "recalled"),
        "displacement_factor": ("K_d", "C/1.4.4.11"),
        "vertical": ("S_v, in MPa", "C/1.4.4.19"),
        "horizontal": ("S_h, in MPa", "C/1.4.4.19"),
        "external": ("S_e at A and B, in MPa", "C/1.4.4.11"),
        "internal": ("S_i at A and B, in MPa", "C/1.4.4.11"),
        "range": ("S = 1.06·|f1·S_v + f2·S_h + f3·S_e + f4·S_i| at A and B, in MPa", "C/1.4.4.19"),
    }

    def stresses(self, ship: Ship, conditions: Sequence[Condition], spaces: Spaces, rows: Inputs) -> Stresses:
        ends = Connections(ship, rows, needs_breadth=True)
        warping, toe = ends.warping_factor(full_plating=True), ends.toe_factor()
        steps: dict[str, dict[str, Any]] = {}
        for name in (condition.name for condition in conditions):
            k_d = rows.numbers(factor("displacement_factor"), name, default=np.where(ends.at_bulkhead, np.nan, 1.0))
            s_v = np.abs(ends.girder_stress(rows.numbers(moment("vertical_moment_range"), name)))
            s_h = np.abs(ends.girder_stress(0.0, rows.numbers(moment("horizontal_moment_range"), name)))
            s_e, s_i = (
                np.abs(toe * (warping * k_d * ends.end_stress(rows.numbers(_pressure(key), name)))[:, None])
                for key in ("sea_pressure_range", "tank_pressure_range")
            )
            f1, f2, f3, f4 = (np.clip(rows.numbers(Quantity(f"f{i}", -15, 15), name), -1, 1)[:, None] for i in "1234")
            total = ENVIRONMENT_FACTOR * np.abs(f1 * s_v[:, None] + f2 * s_h[:, None] + f3 * s_e + f4 * s_i)
            parts = {"vertical": s_v, "horizontal": s_h, "external": s_e, "internal": s_i}
            steps[name] = {"displacement_factor": k_d, **parts, "range": total}
        sources = [
            "The text lacks C/1.4.4.7, 9, 12 and 17. Their stress ranges are recalled as those of beam theory, with "
            "the stiffener clamped at both ends. λ, and a bulb's K_n, are those of isc-2021, 4.5.2.",
            *[BULB_SOURCE] * bool(ends.profiles.is_bulb.any()),
        ]
        # The stresses are nominal ones, for the curves of Table C.1.7. These have curve D's slopes and knee.
        detail = {"scf": rows.numbers(Quantity("class_factor", 1, 5)), "curve": "D", "detail": ends.attachment()}
        return Stresses(
            [{"total": (own["range"] / 2, -own["range"] / 2)} for own in steps.values()],
            ends.details() | detail | {"plating": np.array(_PLATING)[ends.location]},
            ends.working() | {"warping_factor": warping, "toe_factor": toe, "cases": steps},
            sources=sources,
        )
