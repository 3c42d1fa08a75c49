"""A named hot spot on a submodel."""

from copy import copy
from typing import TYPE_CHECKING

import numpy as np

from fepost.arrays import principal
from fepost.checks.fatigue.loading import FatigueCheck
from fepost.checks.hot_spots.schema import HotSpot
from fepost.checks.hot_spots.stencils import PlacedSpot
from fepost.checks.refining.run import NEEDS_REFINE, Refiner
from fepost.errors import InputError
from fepost.geometry.topology import Topology
from fepost.model.model import SolvedModel
from fepost.records.places import Field
from fepost.records.values import Label
from fepost.study.cases import Combination, cases_in
from fepost.study.study import Study

if TYPE_CHECKING:
    from fepost.submodel.pieces import Site


def is_refined(study: Study, spot: HotSpot, placed: PlacedSpot) -> bool:
    """Whether the job wants a submodel here: the mesh misses the rule's demands, or an insert is tried."""
    refiner = study.shared(Refiner)
    if spot.insert_thickness is not None and not refiner.table:
        raise InputError("insert_thickness", *NEEDS_REFINE)
    if placed.line is not None or placed.shell is None:
        if spot.insert_thickness is not None:
            raise InputError(
                "insert_thickness", "an insert is tried only at a weld between shells.", "Remove this key."
            )
        return False
    insert = refiner.insert(placed.shell, placed.normal, spot)
    return bool(refiner.table and (insert or placed.nominal or placed.too_coarse or placed.mesh_faults))


def site_of(study: Study, spot: HotSpot, placed: PlacedSpot) -> "Site":
    """The submodel of a spot at a weld, which `stencils.place` has found on the coarse mesh."""
    from fepost.submodel.pieces import Site

    assert placed.shell is not None
    refiner = study.shared(Refiner)
    insert = refiner.insert(placed.shell, placed.normal, spot)
    beyond = (spot.toe_offset or 0) + max(spot.weld_leg or [0]) + (1.5 * insert.thickness if insert else 0)
    plate = np.array([[placed.thickness], [placed.element_size]])
    size, reach = refiner.sizes(np.array([placed.node]), plate[0], plate[1], beyond)
    return Site(int(placed.node), float(size[0]), insert, reach=float(reach[0]))


def on_submodel(check: FatigueCheck, spot: HotSpot, placed: PlacedSpot, node: Label) -> HotSpot:
    """The same spot, at this node of its submodel."""
    keys = {"node": str(node), "at": None, "insert_thickness": None, "insert_size": None}
    axes = {"direction": tuple(placed.direction.tolist()), "normal": tuple(placed.normal.tolist())}
    if spot.method == "mesh-50" and spot.screening_factor is None:
        factor = float(check.values("screening_factor", np.array([placed.shell]))[0])
        return spot.model_copy(update=keys | axes | {"screening_factor": factor})
    return spot.model_copy(update=keys | axes)


def study_of(study: Study, model: SolvedModel) -> Study:
    """For read-outs on a submodel. Its groups stay the parent's, so ask them only about the parent's elements."""
    fine = copy(study)
    fine.model, fine.mesh, fine.topology = model, model.mesh, Topology(model.mesh)
    return fine


def stress_field(model: SolvedModel, case: Combination) -> Field:
    """The largest principal stress of either surface, as a magnitude."""
    shells = np.arange(len(model.mesh.shells))
    stress = case.applied({index: model.shell_stress(index, shells) for index in cases_in([case])})
    surfaces = [principal(stress[:, 0] + sign * stress[:, 1])[:2] for sign in (1, -1)]
    title = "Principal stress range" if " − " in case.name else "Principal stress"
    note = f"submodel, case {case.name} (factored), worse surface"
    return Field(title, "MPa", np.abs(surfaces).max(axis=(0, 1)), note=note)
