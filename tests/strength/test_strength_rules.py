"""The CSR checkers and ABS Appendix 1 on plain arrays: published and worked values, second methods, and properties."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.optimize import brentq

from fepost import strength
from fepost.arrays import von_mises
from fepost.ship.line_profiles import bulb_sizes
from fepost.strength import (
    BracketToes,
    Girders,
    PanelStresses,
    Pillars,
    Plating,
    Stiffeners,
    csr_plate,
)
from fepost.strength.csr_stiffener import _utilisation
from fepost.strength.sections import pillar_section
from tests.support.stiffened import critical
from tests.support.strength_cases import ABS, CSR, TEE, Q, allowed, pressed, values

PROFILES = [
    TEE,
    replace(TEE, kind="angle", sniped_ends=1),
    Stiffeners(kind="flat-bar", web_height=200, web_thickness=14, sniped_ends=2),
]


def test_the_published_plate_benchmark():
    plate = replace(Q, a=3400, b=1350, thickness=12, youngs_modulus=210000, yield_stress=235)
    load = pressed(37.14, 25.12, 16.34)
    found = CSR.buckling(plate, load)
    assert found.utilisation.item() == pytest.approx(0.5675, abs=5e-5)
    assert values(found.working, "plate_stress", "e0", "interaction") == pytest.approx(
        [14.9965, 1.4359, 0.5220], abs=5e-5
    )
    assert values(
        found.case_working["plate"], "k_x", "k_y", "k_shear", "c_x", "c_y", "c_shear", "eta2", "eta3", "eta4"
    ) == pytest.approx([4, 1.3402, 10.3414, 0.5075, 0.2495, 0.6824, 0.4019, 0.5088, 0.1765], abs=5e-5)
    for change, key, expected in (
        ({"straight_edges": False}, "c_y", [0.1450, 0.8065]),
        ({"long_edge_factor": 1.3}, "c_x", [0.5684, 0.5509]),
    ):
        found = CSR.buckling(replace(plate, **change), load)
        assert [*values(found.case_working["plate"], key), found.utilisation.item()] == pytest.approx(
            expected, abs=5e-5
        )


@pytest.mark.parametrize(
    ("load", "key", "expected"),
    [
        (pressed(150, -40, 60), "c_x", [0.7815, 0.6420, 0.7375]),
        (pressed(120, 50, 40, -0.5), "c_y", [0.7584, 0.5476, 0.5647]),
    ],
)
def test_a_plate_with_tension_or_a_gradient_whichever_side_is_a(load, key, expected):
    swapped = PanelStresses(along=load.across, along_opposite=load.across_opposite, across=load.along, shear=load.shear)
    for found in (CSR.buckling(Q, load), CSR.buckling(replace(Q, a=800, b=2400), swapped)):
        assert values(found.case_working["plate"], key, "eta1", "eta2") == pytest.approx(expected, abs=5e-5)
        assert found.utilisation.item() == pytest.approx(expected[2], abs=5e-5)


def test_every_branch_of_case_2():
    alpha, psi, k = np.array(
        [
            *[(3, 0.5, 1.6077), (8, 0.5, 1.2685), (8, -0.2, 1.5336), (4, -0.2, 2.0429), (3, -0.5, 2.8724)],
            *[(2, -0.5, 4.3471), (1.4, -0.2, 5.2876), (1.2, -0.4, 8.3051), (2, -2, 13.4370)],
        ]
    ).T
    assert csr_plate.factor_across(alpha, psi) == pytest.approx(k, abs=5e-5)


def test_no_buckling_factor_jumps_at_a_branch():
    psi, alpha = np.linspace(1, -8, 45001), np.array([1, 1.2, 1.5, 1.51, 2, 3, 4.5, 6, 6.01, 9, 12])[:, None]
    assert np.abs(np.diff(np.log(csr_plate.factor_across(alpha, psi)))).max() < 0.004
    assert np.abs(np.diff(np.log(csr_plate.factor_along(psi)))).max() < 0.002


def test_reference_stresses_of_regular_and_other_panels():
    def reference(x, panel=Q):
        stress = -np.array([[100, 10, 1], [130, 20, 2], [140, 30, 3], [110, 40, 6.0]])[:, None]
        plating = Plating(np.array([0]), np.column_stack([x, np.zeros(4)]), np.ones(4), stress)
        found = CSR.buckling(panel, CSR.from_elements(panel, plating)).case_working
        return plating, values(found, "sx", "sy", "shear") + values(found["plate"], "psi_y")

    x = np.array([-900, -300, 300, 900.0])
    plating, found = reference(x)
    assert found == pytest.approx([136.79, 45, 3, 0.1111], abs=5e-3)
    fit = plating.fit((x[:, None] / 1200) ** np.arange(3), -plating.stress[..., 0])
    assert np.ravel(csr_plate.window_means(np.moveaxis(fit, 1, 0), 1 / 3)) == pytest.approx(
        [104.53, 115.19, 136.79], abs=5e-3
    )
    assert reference(x, replace(Q, shape="irregular"))[1] == pytest.approx([120, 25, 3, 1])
    assert reference(np.array([-600, -600, 600, 600.0]))[1] == pytest.approx([120, 25, 3, 1])


def test_a_triangle_is_checked_as_its_equivalent_rectangle_by_method_b():
    found = CSR.buckling(replace(Q, shape="triangular", a=2000, area=1e6), pressed(50, 20))
    same = CSR.buckling(replace(Q, a=2000 * 0.7, b=500 / 0.7, straight_edges=False), pressed(50, 20))
    assert (found.a.item(), found.utilisation.item()) == pytest.approx((1400, same.utilisation.item()))


def test_the_stiffened_panel():
    found = CSR.buckling(replace(Q, a=4000, stiffeners=(TEE,)), pressed(150, 30, 40, pressure=0.1))
    own = found.case_working["stiffener_1"]
    assert values(found.working, "long_edge_factor") == pytest.approx([1.1093], abs=5e-5)
    keys = "effective_breadth", "inertia", "overall_waves", "axial_stress", "torsional_stress", "torsional_waves"
    assert values(own, *keys) == pytest.approx([650.4, 1.8994e8, 6, 162.41, 680.55, 2], rel=1e-4)
    modes = values(found.modes, "overall", "stiffener flange", "stiffener plate", "plate")
    assert modes == pytest.approx([1 / 3.8008, 0.5823, 0.6166, 0.6552], abs=5e-5)


def test_a_stiffener_that_the_pressure_alone_yields_fails():
    assert CSR.buckling(replace(Q, a=4000, stiffeners=(TEE,)), pressed(pressure=-0.5)).utilisation.item() > 1


def test_the_stiffeners_root_agrees_with_bisection():
    random = np.random.default_rng(2)
    direct, room = random.uniform(-200, 300, 300), random.uniform(20, 300, 300)
    (b, c), (g, h) = 10 ** random.uniform(-1, 2.5, (2, 300)), random.uniform(0.01, 2, (2, 300))
    expected = [
        1
        / brentq(
            lambda x, a=a, r=r, b=b, g=g, c=c, h=h: a * x + b * g * x / (1 - g * x) + c * h * x / (1 - h * x) - r,
            0,
            (1 - 1e-12) / max(g, h),
        )
        for a, r, b, g, c, h in zip(direct, room, b, g, c, h, strict=True)
    ]
    assert _utilisation(direct, room, (b, g), (c, h))[0] == pytest.approx(expected, rel=1e-7)


@pytest.mark.parametrize("rule", [ABS, CSR])
@pytest.mark.parametrize("stiffeners", [(), *((one,) for one in PROFILES)])
def test_utilisation_rises_with_load(rule, stiffeners):
    random, scale = np.random.default_rng(3), np.linspace(0.02, 2, 100)
    panels = replace(Q, a=random.uniform(800, 4000, 200), thickness=random.uniform(9, 30, 200), stiffeners=stiffeners)
    stress = random.uniform(-150, 60, (5, 200, 1)) * scale
    keys = "along", "along_opposite", "across", "across_opposite", "shear"
    found = rule.buckling(panels, PanelStresses(**dict(zip(keys, stress, strict=True)), pressure=0.02))
    assert (np.diff(found.utilisation) >= 0).all() and (np.diff(found.modes["plate"]) > 0).all()


@pytest.mark.parametrize("rule", [ABS, CSR])
@pytest.mark.parametrize("stiffeners", [(), (TEE,)])
def test_utilisation_falls_smoothly_as_the_plate_thickens(rule, stiffeners):
    panels = replace(Q, thickness=np.geomspace(6, 60, 8000), stiffeners=stiffeners, check_stiffeners=rule is CSR)
    for load in (pressed(120), pressed(0, 60), pressed(0, 0, 80), pressed(100, 40, 30, -0.5)):
        found = rule.buckling(panels, load)
        assert np.abs(np.diff(np.log(found.utilisation[:, 0]))).max() < 0.003
        assert found.modes["plate"][0] > found.modes["plate"][-1]


def test_a_plate_does_not_jump_where_a_stress_changes_sign():
    near = np.array([[-1e-9, 1e-9]])
    for load in (pressed(150, near, 40), pressed(near, 60, 40)):
        low, high = CSR.buckling(Q, load).utilisation[0]
        assert low == pytest.approx(high, rel=1e-5)


def test_net_thickness_static_cases_and_the_safety_factor():
    plain = CSR.buckling(Q, pressed(100)).utilisation.item()
    assert CSR.buckling(replace(Q, thickness=15.5, corrosion_addition=3), pressed(100)).utilisation.item() == plain
    gross = CSR.buckling(replace(Q, thickness=17, corrosion_addition=3, gross=True), pressed(100))
    assert gross.utilisation.item() == pytest.approx(plain * 17 / 15.5)
    found = CSR.buckling(replace(Q, safety_factor=1.1), pressed(100, static=[[False, True]]))
    assert found.utilisation[0] == pytest.approx([1.1 * plain, 1.1 * plain / 0.8])


def test_a_tubular_pillar():
    pillar = Pillars(yield_stress=235, length=5000, **pillar_section("TUBE", (100, 90), 0))
    found = CSR.pillars(pillar, [[-100, -100, 50]], [[False, True, False]])
    assert values(found.working, "column_stress", "critical") == pytest.approx([368.00, 197.48], abs=5e-3)
    assert found.utilisation[0] == pytest.approx([100 / 197.48 / 0.75, 100 / 197.48 / 0.65, 0], rel=1e-4)
    assert CSR.pillars(replace(pillar, fixed_ends=2), 0).working["column_stress"] == pytest.approx(4 * 368, rel=1e-4)


def test_open_sections_against_thin_wall_theory():
    beam = pillar_section("I", (400, 200, 200, 2, 2, 2), 0)
    expected = [1592, 2 * 2 * 200**3 / 12, 2 * 396**3 / 12 + 800 * 199**2, 796 * 8 / 3, 2 * 200**3 * 398**2 / 24, 0]
    assert list(beam.values()) == pytest.approx(expected, rel=0.01, abs=1e-9)
    tee = pillar_section("T", (200, 301, 2, 2), 0)
    assert tee["shear_centre"] == pytest.approx(0.5 * 300**2 * 2 / 1000, rel=0.01)
    box = pillar_section("BOX", (203, 203, 3, 3), 1)
    assert (box["area"], box["torsion_constant"]) == pytest.approx((1600, 200**3 * 2))
    found = CSR.pillars(Pillars(yield_stress=235, length=3000, **tee), 0).working
    bent, twisted, elastic = values(found, "column_stress", "torsional_stress", "elastic")
    coupling = tee["area"] * tee["shear_centre"] ** 2
    coupling /= coupling + tee["inertia_y"] + tee["inertia_z"]
    assert elastic < min(bent, twisted)
    assert (bent - elastic) * (twisted - elastic) == pytest.approx(coupling * elastic**2)


def test_a_bulbs_equivalent_angle_has_about_the_area_of_the_rolled_section():
    hw, tw, bf, tf = bulb_sizes(300, 11)[1:]
    assert (hw + tf, hw * tw + bf * tf) == pytest.approx((300, 4670), rel=0.02)


def test_the_yield_utilisation_factor():
    stress = von_mises(np.array([200, -50, 80]))
    assert (stress, stress / allowed("csr-2024", yield_stress=355)) == pytest.approx((267.77, 0.8204), rel=1e-4)
    assert np.isnan(allowed("csr-2024", yield_stress=460))
    assert allowed("csr-2024", yield_stress=460, material_factor=0.62) == 235 / 0.62


@pytest.mark.parametrize(
    ("rule", "given", "limits"),
    [
        ("csr-2024", {}, (1.0, 0.8)),
        ("csr-2024", {"structure": "corrugation"}, (0.9, 0.72)),
        ("csr-2024", {"structure": "corrugation-without-stool"}, (0.81, 0.65)),
        ("csr-2024", {"fine_mesh": True, "at_weld": False}, (1.7, 1.36)),
        ("csr-2024", {"fine_mesh": True, "fatigue_satisfactory": True}, (1.8, 1.44)),
        ("csr-ot", {"structure": "non-tight"}, (1.0, 0.8)),
        ("csr-ot", {"structure": "tight"}, (0.9, 0.72)),
        ("csr-ot", {"structure": "bottom"}, (0.8, 0.64)),
        ("csr-ot", {"fine_mesh": True, "fatigue_satisfactory": True}, (1.5, 1.2)),
        ("csr-ot", {"fine_mesh": True, "yield_stress": 355}, (1.5 / 0.78, 1.2 / 0.72)),
        (
            "csr-ot",
            {"structure": "non-tight", "yield_stress": 355, "stress_concentration": True},
            (315 / 235, 284 / 235),
        ),
    ],
)
def test_yield_limits(rule, given, limits):
    assert [allowed(rule, static, **given) / 235 for static in (False, True)] == pytest.approx(limits)


def test_the_screening_of_a_bracket_toe():
    toes = BracketToes(yield_stress=355, thickness=10, b1=100, b2=400, leg_length=[700, 2000], bar_area=4000)
    found = strength.yielding_rule("csr-ot").bracket_toes(toes, 200, -100, [[False, True]])
    factor = np.outer([0.95, 0.8], [0.78, 0.72]) * (0.75 * 2 * 200 + 0.55 * 2 * 100) / 235
    assert found.utilisation == pytest.approx(factor / [1.5, 1.2])


def test_abs_webs_flanges_and_stiffness_of_stiffeners():
    found = ABS.buckling(replace(Q, stiffeners=(TEE,)), pressed(100))
    expected = [(100 / critical(4, 10, 300)) ** 2 / 0.95, (100 / critical(0.44, 14, 60)) ** 2 / 0.95]
    assert values(found.modes, "stiffener web", "stiffener flange") == pytest.approx(expected)
    flat = Stiffeners(kind="flat-bar", web_height=100, web_thickness=8)
    found = ABS.buckling(replace(Q, stiffeners=(flat,)), pressed(100))
    plate = 0.33 * 2400 * 14
    inertia = 8 * 100**3 / 12 + plate * 14**2 / 12 + 57**2 * 800 * plate / (800 + plate)
    expected = [(100 / critical(0.44, 8, 100)) ** 2 / 0.95, 0, 0.34 * 2400 * 14**3 * 9 / inertia]
    assert values(found.modes, "stiffener web", "stiffener flange", "stiffener stiffness") == pytest.approx(expected)


def test_abs_cut_outs_and_free_edges():
    holed = replace(Q, shape="holed", opening_a=600, opening_b=[260, 260, 280], face_plate_area=[1568, 1560, 2000])
    found = ABS.buckling(holed, pressed(100)).utilisation[:, 0]
    assert found == pytest.approx([ABS.buckling(Q, pressed(100)).utilisation.item(), np.nan, np.nan], nan_ok=True)
    found = ABS.buckling(replace(Q, b=200, free_edges=[1, 2]), pressed(100)).utilisation[:, 0]
    assert found == pytest.approx([(100 / critical(0.44, 14, 200)) ** 2 / 0.95, np.nan], nan_ok=True)


def test_abs_sums_compression_and_shear_at_a_free_edge():
    """By hand: f_cLb = 100.4 MPa with K_i = 0.44, and f_cLT = 175.5 MPa with K_i = 5.45."""
    load = replace(pressed(88), shear=110)
    assert ABS.buckling(replace(Q, b=400, free_edges=1), load).utilisation.item() == pytest.approx(1.223, abs=1e-3)
    bare = ABS.buckling(replace(Q, b=400, bare_edges=1), load)
    assert bare.utilisation.item() < 1 and bare.remarks["it fails if the edge with nothing on it is really free"].all()


def test_abs_girders():
    girder = Girders(yield_stress=315, web_height=1200, web_thickness=12, flange_width=320, flange_thickness=20)
    spans = {"span": 9600, "longitudinal_span": 3200, "longitudinal_spacing": 800, "longitudinal_inertia": 1e8}
    found = ABS.girders(replace(girder, tripping_spacing=2400, cut_out_depth=500, inertia=1e10, **spans))
    modes = values(found.modes, "flange proportion", "tripping spacing", "cut-out depth", "stiffness")
    assert modes == pytest.approx([8 / (0.4 * (206000 / 315) ** 0.5), 0.8, 1.25, 0.2 * 27 * 12 / 100])
    lateral = 315 * (1 - 0.24 * 315 / (0.6 * 206000 * 0.004))
    assert found.working["tripping_force"].item() == pytest.approx(0.02 * lateral * (6400 + 4800))
    assert list(ABS.girders(girder).modes) == ["flange proportion"]
