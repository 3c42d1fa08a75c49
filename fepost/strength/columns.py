"""Pillars and corrugations as columns, alike in both Common Structural Rules."""

import numpy as np
from numpy.typing import ArrayLike

from fepost.arrays import Floats, column
from fepost.strength.inputs import Corrugations, Pillars
from fepost.strength.net_panel import allowed_utilisation
from fepost.strength.protocol import Checked


def _critical(elastic: Floats, yield_stress: Floats) -> Floats:
    return np.where(elastic <= yield_stress / 2, elastic, yield_stress * (1 - yield_stress / (4 * elastic)))


def _inputs(members: Pillars | Corrugations) -> dict[str, Floats]:
    return {
        "span": column(members.length),
        "area": column(members.area),
        "end_factor": 2 ** column(members.fixed_ends),
        "yield_stress": column(members.yield_stress),
        "youngs_modulus": column(members.youngs_modulus),
    }


def _euler(inputs: dict[str, Floats]) -> Floats:
    return np.pi**2 * inputs["youngs_modulus"] * inputs["end_factor"] / inputs["span"] ** 2


class Columns:
    def pillars(self, pillars: Pillars, stress: ArrayLike, static: ArrayLike = False) -> Checked:
        """`stress` (pillars, cases) is the mean axial stress in MPa, with tension positive."""
        working = _inputs(pillars)
        area, euler = working["area"], _euler(working)
        about_y, about_z = column(pillars.inertia_y), column(pillars.inertia_z)
        st_venant, warping = column(pillars.torsion_constant), column(pillars.warping_constant)
        polar = about_y + about_z + area * column(pillars.shear_centre) ** 2
        shear_modulus = working["youngs_modulus"] / (2 * (1 + column(pillars.poissons_ratio)))
        zeta, inertia = (about_y + about_z) / polar, np.minimum(about_y, about_z)
        bent, twisted = euler * inertia / area, (shear_modulus * st_venant + euler * warping) / polar
        # With the shear centre at the centroid, σ_ETF is the lower of the other two.
        elastic = (bent + twisted - np.sqrt((bent - twisted) ** 2 + 4 * (1 - zeta) * bent * twisted)) / (2 * zeta)
        critical = _critical(elastic, working["yield_stress"])
        compression, allowed = np.maximum(-column(stress), 0), np.where(column(static, bool), 0.65, 0.75)
        working |= {"poissons_ratio": column(pillars.poissons_ratio), "polar_inertia": polar}
        working |= {"torsion_constant": st_venant, "warping_constant": warping}
        working |= {"inertia": inertia, "column_stress": bent, "torsional_stress": twisted, "zeta": zeta}
        working |= {"elastic": elastic, "critical": critical}
        steps = {"axial_stress": compression, "allowed": allowed}
        return Checked({"pillar": compression / critical / allowed}, working, steps)

    def corrugations(self, units: Corrugations, stress: ArrayLike, static: ArrayLike = False) -> Checked:
        """`stress` (units, cases) is the mean axial stress in MPa, with tension positive."""
        working = _inputs(units) | {"inertia": column(units.inertia)}
        bent = _euler(working) * working["inertia"] / working["area"]
        critical, compression = _critical(bent, working["yield_stress"]), np.maximum(-column(stress), 0)
        structure = np.where(column(units.without_stool, bool), "corrugation-without-stool", "corrugation")
        allowed = allowed_utilisation(structure, column(static, bool))
        working |= {"column_stress": bent, "critical": critical}
        steps = {"axial_stress": compression, "allowed": allowed}
        return Checked({"column": compression / critical / allowed}, working, steps)
