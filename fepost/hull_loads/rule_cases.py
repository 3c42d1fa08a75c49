"""A rule's load cases on the mesh, with their balance."""

from collections.abc import Sequence
from functools import partial

import numpy as np

from fepost import loads
from fepost.errors import in_table
from fepost.hull_loads.cargo import Cargo
from fepost.hull_loads.hold_shape import upward
from fepost.hull_loads.local_loads import LocalLoads, Plating
from fepost.hull_loads.result import SolverCase
from fepost.hull_loads.ship_model import ShipModel
from fepost.loads import isc_cargo
from fepost.loads.isc_tables import DENSITIES
from fepost.loads.protocol import GRAVITY, Loading
from fepost.work import threaded

UNBALANCED = 0.02
"""A hold whose pressures at rest miss more than this share of its cargo's weight is warned of."""


def rule_cases(
    plating: Plating, loadings: Sequence[Loading], cargo: Sequence[Cargo], station: float
) -> list[SolverCase]:
    hull = plating.hull
    filled = hull.spaces([loading.name for loading in loadings]).filled
    sections = {condition.name: condition.section_draught for condition in hull.conditions}
    draughts = [sections.get(loading.name) or loading.figures(station)["draught"] for loading in loadings]
    at_rest = []
    for loading, spaces, draught in zip(loadings, filled, draughts, strict=True):
        hull.refuse_overlap(list(spaces))
        plating.displacement(draught)
        at_rest.append({name: _at_rest(hull, loading, name, space) for name, space in spaces.items()})

    def case_of(which: tuple[int, str]) -> SolverCase:
        index, case = which
        loading = loadings[index]
        local = LocalLoads(plating, draughts[index], loading.sea_pressure(case, hull.shell.centroids))
        for name, space in filled[index].items():
            part, (mass, left_out) = hull.compartment(name), at_rest[index][name]
            if isinstance(space, loads.Tank):
                pressure = loading.liquid_pressure(case, space, part.walls.centroids)
            else:
                with in_table(hull.place(name)):
                    pressure = loading.bulk_pressure(case, space, part.walls.centroids, upward(part))
            local.add_space(name, mass, pressure, left_out=left_out)
        local.add_cargo(cargo, loading.name, partial(loading.unit_load, case))
        vertical, horizontal = map(float, loading.moments(case, station))
        force = local.sea_force + local.internal_force
        return SolverCase(
            name=case,
            condition=loading.name,
            vertical_moment=vertical,
            horizontal_moment=horizontal,
            **local.balance(),
            force=force.tolist(),
            reaction=(0.0 - force).tolist(),
            local=local,
        )

    every = [(index, case) for index, loading in enumerate(loadings) for case in loading.cases]
    return list(threaded("Pressures", case_of, every))


def _at_rest(hull: ShipModel, loading: Loading, name: str, space: loads.Tank | loads.Hold) -> tuple[float, float]:
    """The mass in the model, and the weight that the rule leaves out with the friction on sloping plates."""
    part = hull.compartment(name)
    if isinstance(space, loads.Tank):
        return (space.density or DENSITIES[space.contents]) * part.shape.volume, 0.0
    walls, normal, share = part.walls, upward(part), part.shape.volume / hull.whole_volume(name)
    mass = space.density * part.shape.volume if space.mass is None else space.mass * share
    with in_table(hull.place(name)):
        loading.bulk_pressure(loading.cases[0], space, walls.centroids[:1], normal[:1])  # a rule may have no bulk cargo
        pressure, column = (
            isc_cargo.bulk_pressure(space, walls.centroids, slope, np.zeros(3)) for slope in (normal, 1.0 + 0 * normal)
        )
    weight, carried = mass * GRAVITY, float(-pressure @ walls.areas[:, 2])
    left_out = float((column - pressure) @ np.maximum(-walls.areas[:, 2], 0))
    if abs(carried - weight) > UNBALANCED * weight:
        rest = weight - carried - left_out
        reason = (
            f'in "{loading.name}", {mass:.0f} t weighs {weight:.0f} kN, but at rest the rule\'s pressures carry '
            f"{carried:.0f} kN. They leave out the friction on sloping plates, which loses {left_out:.0f} kN "
            f"({left_out / weight:.1%})"
        )
        if abs(rest) > 0.005 * weight:
            differs = f"{abs(rest):.0f} kN {'less' if rest > 0 else 'more'}"
            reason += f". The cargo under the rule's surface weighs {differs} than stated"
        hull.warn(hull.place(name), reason)
    return mass, left_out
