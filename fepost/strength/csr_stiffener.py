"""CSR Pt 1 Ch 8 Sec 5: the overall stiffened panel (2.1), and its stiffener (2.3). Compression is positive here."""

from dataclasses import dataclass, replace

import numpy as np

from fepost.arrays import Bools, Floats, column, given_or
from fepost.strength.inputs import PanelStresses, Stiffeners
from fepost.strength.net_panel import NetPanel
from fepost.strength.sections import Profile, strip_torsion

NO_CAPACITY = 100.0
"""η where the pressure alone yields the stiffener, or nearly, so that the rule's equation has no useful root."""


@dataclass(frozen=True)
class Plate:
    """The net plating beside a stiffener, with its stresses."""

    a: Floats
    s: Floats
    t: Floats
    modulus: Floats
    nu: Floats
    yield_stress: Floats
    safety: Floats
    cx: Floats
    sx: Floats
    sy: Floats
    psi: Floats
    tau: Floats
    pressure: Floats
    either_side: Bools

    @classmethod
    def of(cls, p: NetPanel, cx: Floats, cy: Floats, stresses: PanelStresses) -> "Plate":
        """x runs along the stiffeners, so it is the panel's y where they lie on its shorter sides."""
        along: tuple[Floats, ...] = cx, p.mean_sx, p.sy, p.psi_y
        if p.stiffened_across.any():
            turned = cy, p.sy, p.sx, p.psi_x
            along = tuple(np.where(p.stiffened_across, *pair) for pair in zip(turned, along, strict=True))
        factor, sx, sy, psi = along
        loads = sx, sy, psi, p.tau, column(stresses.pressure), column(stresses.either_side, bool)
        return cls(p.span, p.spacing, p.t, p.modulus, p.nu, p.yield_stress, p.safety, factor, *loads)

    def loads(self) -> dict[str, np.ndarray]:
        """For the working."""
        return {
            "mean_sx": self.sx,
            "plating_factor": self.cx,
            "pressure": self.pressure,
            "either_side": self.either_side,
        }


def described(stiffeners: Stiffeners, net: Profile, p: Plate) -> dict[str, Floats]:
    """A stiffener's inputs, for the working."""
    steel = given_or(stiffeners.yield_stress, p.yield_stress)
    return {
        "kind": column(stiffeners.kind, str),
        **net.sizes(),
        "yield_stress": steel,
        "span": given_or(stiffeners.span, p.a),
        "spacing": p.s,
        "tripping_spacing": given_or(stiffeners.tripping_spacing, given_or(stiffeners.span, p.a)),
        "sniped_ends": column(stiffeners.sniped_ends),
    }


def shear_lag(ratio: Floats) -> Floats:
    """χ_s, from the effective span over the spacing (2.3.5)."""
    return np.where(ratio >= 1, np.minimum(1, 1.12 / (1 + 1.75 / ratio**1.6)), 0.407 * ratio)


def transverse_share(psi: Floats) -> Floats:
    """c, the share of the largest σ_y that acts on the stiffener (2.1.2)."""
    return np.where(psi >= 0, (1 + psi) / 2, 1 / (2 * (1 + np.abs(psi))))


def lack_of_stiffness(inertia: Floats, s: Floats, t: Floats) -> Floats:
    """s·t³/12 over the moment of inertia where that is over 1, and else 0 (2.3.4)."""
    ratio = s * t**3 / 12 / inertia
    return np.where(ratio > 1, ratio, 0)


def edge_factor(stiffeners: Stiffeners, net: Profile, t: Floats) -> Floats:
    """F_long (Table 2)."""
    kind = column(stiffeners.kind, str)
    c = np.select([kind == "flat-bar", kind == "angle"], [0.1, 0.4], 0.3)
    return 1 + np.nan_to_num(c * np.minimum(1, net.tw / t) ** 3) * (column(stiffeners.sniped_ends) == 0)


def overall(p: Plate, span: Floats, area: Floats, inertia: Floats) -> tuple[Floats, Floats, Floats]:
    """η = 1/γ_GEB, its number of half waves, and σ_x,av (2.1)."""
    sy, whole, width = np.maximum(p.sy, 0), p.s * p.t + area, 6 * p.s
    share = transverse_share(p.psi)
    sx = np.maximum(0, p.sx - p.nu * share * sy * area / whole)
    d11, d22 = p.modulus * inertia / p.s, p.modulus * p.t**3 / (12 * (1 - p.nu**2))
    dc = p.nu * d22 + p.modulus * p.t**3 / (12 * (1 + p.nu))
    along, across = width**2 * sx * whole / p.s, span**2 * share * sy * p.t
    k0, k1, k2 = d11 * width**4, 2 * dc * (span * width) ** 2, d22 * span**4
    # The load factor has one minimum in n², so the best whole n lies beside it.
    gain = np.maximum(k0 * across - k1 * along, 0)
    below = k2 * along + np.sqrt((k2 * along) ** 2 + k2 * across * gain)
    n = np.maximum(1, np.floor(np.sqrt(gain / np.where(below > 0, below, 1))))
    low, high = (
        (span * width / np.pi) ** 2 * (along + u * across) / (k0 + u * (k1 + u * k2)) for u in (n**2, (n + 1) ** 2)
    )
    r = dc**2 / (d11 * d22)
    stiff = (d11**3 * d22) ** 0.25 * (8.125 + 5.64 * np.sqrt(r) - 0.6 * r)
    soft = np.sqrt(2 * d11 * dc) * (8.3 + 1.525 / r - 0.493 / r**2)
    biaxial, shear = np.maximum(low, high), (span / 2) ** 2 * p.tau * p.t / np.where(r <= 1, stiff, soft)
    return (biaxial + np.sqrt(biaxial**2 + 4 * shear**2)) / 2, n + (high > low), sx


def torsion(kind: np.ndarray, net: Profile, p: Plate, span: Floats) -> tuple[Floats, Floats, Floats]:
    """σ_ET, its number of half waves, and the stress σ_w per unit of its amplifier (2.3.4, Table 5)."""
    hw, tw, bf, tf = net.hw, net.tw, net.bf, net.tf
    web, flange, ef, flat, tee = hw * tw, bf * tf, hw + tf / 2, kind == "flat-bar", kind == "tee"
    spring = 1 / (3 * p.s / p.t**3 + np.where(flat, 0, 2 * hw / tw**3))
    polar, st_venant = web * hw**2 / 3 + flange * ef**2, strip_torsion(hw, tw) + strip_torsion(bf, tf)
    lopsided = (flange * bf**2 + web * tw**2) / 3 - (flange * bf + web * tw) ** 2 / (4 * net.area)
    warping = np.select(
        [flat, tee], [web**3 / 36, bf**3 * tf * ef**2 / 12], (flange**3 + web**3) / 36 + ef**2 * lopsided
    )
    reach = np.select([flat, tee], [tw / 2, bf / 2], bf - (hw * tw**2 + tf * bf**2) / (2 * net.area))
    m = np.maximum(1, np.floor(span / np.pi * (spring / warping) ** 0.25))
    low, high = (k * warping + spring / k for k in ((m * np.pi / span) ** 2, ((m + 1) * np.pi / span) ** 2))
    m = m + (high < low)
    elastic = p.modulus / polar * (np.minimum(low, high) + st_venant / (2 * (1 + p.nu)))
    return elastic, m, p.modulus * reach * ef * 1e-4 * span / (m * hw) * (m * np.pi / span) ** 2


def _utilisation(direct: Floats, room: Floats, *amplified: tuple[Floats, Floats]) -> tuple[Floats, Floats]:
    """η = 1/γ at which γ·direct + Σ size·pole/(η − pole) fills the room; and that sum at γ = 1."""
    left = np.maximum(room, 1e-9)
    eta = np.zeros(())
    for size, pole in amplified:
        half = (direct + (size + left) * pole) / 2
        eta = np.maximum(eta, (half + np.sqrt(np.maximum(half**2 - left * direct * pole, 0))) / left)
    # That is exact for one term. For two it lies below the root of a convex function, where Newton's steps are safe.
    for _ in range(12 * (len(amplified) > 1)):
        value, slope = direct - left * eta, left
        for size, pole in amplified:
            ratio = pole / np.maximum(eta - pole, 1e-30)
            value, slope = value + size * eta * ratio, slope + size * ratio**2
        step = np.maximum(value / slope, 0)
        eta = eta + step
        if not (step > 1e-6 * eta).any():  # the error is now about the square of that
            break
    at_design = direct + sum(size * pole / np.maximum(1 - pole, 1e-30) for size, pole in amplified)
    return np.where(room <= 0, NO_CAPACITY, np.minimum(eta, NO_CAPACITY)), at_design


def stiffener(
    stiffeners: Stiffeners, net: Profile, p: Plate, side_frames: Bools
) -> tuple[dict[str, Floats], dict[str, Floats]]:
    """η of each mode, and the working."""
    kind, sniped = column(stiffeners.kind, str), column(stiffeners.sniped_ends, int)
    span = given_or(stiffeners.span, p.a)
    stiffener_yield, s, t = given_or(stiffeners.yield_stress, p.yield_stress), p.s, p.t
    chi = shear_lag(np.array([1 / np.sqrt(3), 0.75, 1])[sniped] * span / s)
    b1 = np.where(p.sx > 0, p.cx * s, s)
    breadth = np.minimum(b1, chi * s)
    thinned = net.tw * (1 - 2 * np.pi**2 / 3 * (net.hw / s) ** 2 * (1 - b1 / s))
    working_section = replace(net, tw=np.where(kind == "flat-bar", np.where(thinned > 0, thinned, np.nan), net.tw))
    area, (inertia, axis) = working_section.area, working_section.with_plate(breadth, t)
    whole, waves, mean = overall(p, np.where(side_frames, 0.8, 1) * span, area, inertia)
    corrected = np.where((p.sx > 0) & (p.sy > 0), np.maximum(0, p.sx - p.nu * p.sy), p.sx)
    axial = corrected * (s * t + area) / (b1 * t + area)
    sy = np.maximum(p.sy, 0)
    equivalent = np.maximum(np.sqrt(mean**2 + sy**2 - mean * sy + 3 * p.tau**2), 1e-30)
    slender = (np.minimum(stiffener_yield, p.yield_stress) * whole / equivalent) ** 2
    soften = np.where(slender <= 1.56**4, 1 - slender / 12, 3 / np.maximum(slender, 1))
    m0 = (np.pi / span) ** 2 * p.modulus * inertia * soften * span / 1000
    m1 = p.pressure * s * span**2 / np.array([24, 14.2, 8])[sniped]
    m2 = 1.2 * (sniped > 0) * (axis - t / 2) * corrected * (s * t + area)
    elastic, twists, warping = torsion(kind, net, p, given_or(stiffeners.tripping_spacing, span))
    at_flange, at_plate = inertia / (t + net.hw + net.tf - axis), inertia / axis

    def mode(sign: int, modulus: Floats, strength: Floats, *more: tuple[Floats, Floats]) -> Floats:
        lateral = np.where(p.either_side, np.abs(m1), sign * m1) / modulus
        room = strength / p.safety - lateral
        eta, total = _utilisation(axial + sign * m2 / modulus, room, (m0 / modulus, whole), *more)
        return np.where(total + lateral <= 0, 0, eta)

    flange = mode(-1, at_flange, stiffener_yield, (warping, np.maximum(axial, 0) / elastic))
    plate = mode(1, at_plate, p.yield_stress)
    modes = {"overall": whole, "stiffener flange": flange, "stiffener plate": plate}
    modes["stiffener stiffness"] = lack_of_stiffness(inertia, s, t)
    working = {**p.loads(), "span": span, "area": area, "effective_breadth": breadth, "inertia": inertia}
    working |= {"flange_modulus": at_flange, "plate_modulus": at_plate, "overall_waves": waves, "eta_overall": whole}
    working |= {"axial_stress": axial, "imperfection_moment": m0, "pressure_moment": m1, "sniped_moment": m2}
    working |= {"torsional_stress": elastic, "torsional_waves": twists, "warping_stress": warping}
    working |= {"eta_flange": flange, "eta_plate": plate}
    return {name: np.where(kind == "", 0, eta) for name, eta in modes.items()}, working
