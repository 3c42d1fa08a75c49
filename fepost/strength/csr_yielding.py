"""Yield criteria of the Common Structural Rules: the harmonised ones (Pt 1 Ch 7), and the older ones for tankers."""

from collections.abc import Mapping, Sequence

import numpy as np
from numpy.typing import ArrayLike

from fepost.arrays import Bools, Floats, column
from fepost.strength.inputs import BracketToes, Members
from fepost.strength.protocol import Checked, Limits

MATERIAL_FACTORS = {235: 1.0, 315: 0.78, 355: 0.72, 390: 0.68}
FINE_SIZE = 50.0

# Limits on λ, under static and dynamic loads (S+D) and under static ones (S).
FINE, FINE_AT_WELD = (1.70, 1.36), (1.50, 1.20)
COARSE = {"": (1.00, 0.80), "corrugation": (0.90, 0.72), "corrugation-without-stool": (0.81, 0.65)}
TANKER_COARSE = {
    "": (0.8, 0.64),
    "non-tight": (1.0, 0.8),
    "tight": (0.9, 0.72),
    "corrugation-without-stool": (0.72, 0.576),
}
TOE_LIMIT = (1.5, 1.2)

_K_SOURCE = "The material factor k comes from a third party's table; it is not verified against the rule text."
_GROSS = "the rule wants a model of t_n50 scantlings, so the gross model's stress is scaled, which is an estimate"
_SYMBOLS = {
    "yield_stress": "R_eH, in MPa",
    "material_factor": "k",
    "stress": "membrane von Mises or axial stress, times stress_factor, in MPa",
    "reference_stress": "R_Y = 235/k, or the yield stress where the rule takes that, in MPa",
    "limit": "the permissible yield utilisation factor λ",
    "allowable": "limit × reference_stress, in MPa",
    "stress_factor": "1 for a t_n50 model; t_gross/t_n50 for a gross one",
    "utilisation": "stress/allowable, which is λ over its limit",
}


def material_factor(yield_stress: ArrayLike, given: ArrayLike) -> Floats:
    """k: as given, or of a listed steel; else NaN."""
    listed = [np.abs(np.asarray(yield_stress, float) / grade - 1) < 0.01 for grade in MATERIAL_FACTORS]
    factor = np.asarray(given, float)
    return np.where(np.isnan(factor), np.select(listed, list(MATERIAL_FACTORS.values()), np.nan), factor)


def to_half_net(members: Members) -> tuple[Floats, dict[str, Bools], dict[str, Bools]]:
    """The factor from the model's stress to that of t_n50 scantlings, with its remarks and gaps."""
    if not members.gross:
        return np.ones(()), {}, {}
    if members.is_line:
        factor = np.asarray(members.section_modulus_ratio, float)
        gap = "a gross model's line elements need a section_modulus_ratio"
    else:
        thickness, addition = np.asarray(members.thickness, float), np.asarray(members.corrosion_addition, float)
        factor = thickness / np.where(addition < thickness, thickness - addition / 2, np.nan)
        gap = "a gross model's plates need a corrosion_addition less than their thickness"
    return factor, {_GROSS: factor > 1}, {gap: np.isnan(factor)}


def _by_structure(members: Members, table: Mapping[str, tuple[float, float]], static: bool) -> Floats:
    structure = np.asarray(members.structure, str)
    return np.select([structure == name for name in table], [row[static] for row in table.values()], table[""][static])


def _fine_limit(members: Members, static: bool) -> Floats:
    without_stool = np.asarray(members.structure, str) == "corrugation-without-stool"
    return np.where(members.at_weld, FINE_AT_WELD[static], FINE[static]) * np.where(without_stool, 0.9, 1)


def _limits(members: Members, limit: Floats, reference: Floats, k: Floats, remarks: dict[str, Bools]) -> Limits:
    yield_stress = np.asarray(members.yield_stress, float)
    factor, gross, gaps = to_half_net(members)
    gaps["no yield_stress is given"] = np.isnan(yield_stress)
    unlisted = np.isnan(reference) & ~np.isnan(yield_stress)
    gaps["k is known only for steels of 235, 315, 355 and 390 MPa: give material_factor"] = unlisted
    working = {"yield_stress": yield_stress, "material_factor": k, "reference_stress": reference, "limit": limit}
    return Limits(np.where(np.isnan(yield_stress), np.nan, limit * reference), factor, working, remarks | gross, gaps)


class Csr2024:
    name = "csr-2024"
    title = "IACS Common Structural Rules for Bulk Carriers and Oil Tankers, January 2024, with Corrigenda 1"
    scantlings = "net"
    tells_static = True

    def needs(self, ship_type: str | None) -> Mapping[str, str]:
        return {}

    def out_of_scope(self, ship_type: str | None, length: float | None) -> list[str]:
        reason = f"by their title the rules are for bulk carriers and oil tankers, and this ship's type is {ship_type}"
        return [] if ship_type in (None, "oil-tanker", "bulk-carrier") else [reason]


class CsrYielding(Csr2024):
    fine_size: float | None = FINE_SIZE
    symbols: Mapping[str, tuple[str, str]] = {
        key: (meaning, "Pt 1 Ch 3 Sec 1" if key == "material_factor" else "Pt 1 Ch 7 Sec 2 5.2; Sec 3 5")
        for key, meaning in _SYMBOLS.items()
    }
    sources: Sequence[str] = (
        "The yield limits, the averaging and the shear correction are those of the Korean Register's Rules of 2025, "
        "Pt 14 and Pt 15, whose clause numbers are cited. They are not verified against the CSR's own text.",
        _K_SOURCE,
    )

    def limits(self, members: Members, static: bool = False) -> Limits:
        k = material_factor(members.yield_stress, members.material_factor)
        fine = _fine_limit(members, static) * np.where(members.fatigue_satisfactory, 1.2, 1.0)
        limit = np.where(members.fine_mesh, fine, _by_structure(members, COARSE, static))
        return _limits(members, limit, 235 / k, k, {})


class CsrTankers(Csr2024):
    name = "csr-ot"
    title = "IACS Common Structural Rules for Double Hull Oil Tankers, with Corrigenda 3"

    def out_of_scope(self, ship_type: str | None, length: float | None) -> list[str]:
        reason = f"by their title the rules are for double hull oil tankers, and this ship's type is {ship_type}"
        return [] if ship_type in (None, "oil-tanker") else [reason]


class TankerYielding(CsrTankers):
    fine_size: float | None = FINE_SIZE
    symbols: Mapping[str, tuple[str, str]] = {
        **{key: (meaning, "Tables 9.2.1, 9.2.3") for key, meaning in _SYMBOLS.items()},
        "leg_factor": ("C_a = 1 − 0.2·(R_a/1400)², with R_a up to 1400 mm", "Table B.3.2"),
        "toe_factor": ("λ_y = C_a·(0.75·√(b2/b1)·σ_vm + 0.55·√(A_bar/(b1·t))·|σ_bar|)·k/235", "Table B.3.2"),
        "plate_stress": ("σ_vm, in MPa", "Table B.3.2"),
        "bar_stress": ("σ_bar, in MPa", "Table B.3.2"),
    }
    sources: Sequence[str] = (
        "Tables 9.2.1 and 9.2.3 were seen as the Korean Register prints them, in its Pt 12.",
        "The averaging of a fine mesh and the shear correction are those of the Korean Register's Pt 15.",
        _K_SOURCE,
    )

    def limits(self, members: Members, static: bool = False) -> Limits:
        yield_stress, fine = np.asarray(members.yield_stress, float), np.asarray(members.fine_mesh, bool)
        k = material_factor(yield_stress, members.material_factor)
        if not static:
            k = np.maximum(k, 0.78)
            yield_stress = np.where(members.stress_concentration, np.minimum(yield_stress, 315), yield_stress)
        limit = np.where(fine, _fine_limit(members, static), _by_structure(members, TANKER_COARSE, static))
        unsaid = (np.asarray(members.structure, str) == "") & ~fine
        remarks = {"no structure is given, so the limit is that of the bottom, 0.8 (Table 9.2.1)": unsaid}
        return _limits(members, limit, np.where(fine, 235 / k, yield_stress), k, remarks)

    def bracket_toes(self, toes: BracketToes, plate: ArrayLike, bar: ArrayLike, static: ArrayLike = False) -> Checked:
        """Table B.3.2."""
        b1, b2, area, t = map(column, (toes.b1, toes.b2, toes.bar_area, toes.thickness))
        listed, still = column(material_factor(toes.yield_stress, toes.material_factor)), column(static, bool)
        k = np.where(still, listed, np.maximum(listed, 0.78))
        leg = 1 - 0.2 * (np.minimum(column(toes.leg_length), 1400) / 1400) ** 2
        stress = 0.75 * np.sqrt(b2 / b1) * column(plate) + 0.55 * np.sqrt(area / (b1 * t)) * np.abs(column(bar))
        factor, limit = leg * stress * k / 235, np.where(still, TOE_LIMIT[1], TOE_LIMIT[0])
        steps = {"plate_stress": column(plate), "bar_stress": column(bar), "material_factor": k}
        return Checked({"toe": factor / limit}, {"leg_factor": leg}, steps | {"toe_factor": factor, "limit": limit})
