"""The check of a cut against its parent.

Solved with the parent's own elements, the cut must give back the parent's stresses and displacements. It does not if a
load, a support or a stiffness was missed. Solvers differ in how coarse plates bend, so the check uses membrane stress,
and the nodes that a joint or a beam supports.
"""

import numpy as np

from fepost.arrays import Floats, Ints, length
from fepost.geometry.edges import JOINT
from fepost.geometry.quality import areas
from fepost.geometry.topology import Topology
from fepost.submodel.inputs import Inputs
from fepost.submodel.parts import Part
from fepost.submodel.statics import Statics, freedoms, material_values, stress_matrix
from fepost.submodel.transfer import Transfer, unrefined

TOLERANCES = {"membrane stresses": 0.10, "displacements": 0.10}
"""The largest differences that pass, as `differences` measures them."""
NOISE = 2e-5
"""Of the largest displacement. A smaller deformation is mostly the rounding of the results, so it cannot fail."""
_PLANE_WEIGHTS = np.array([1.0, 1, 2])


def differences(part: Part, inputs: Inputs) -> Floats:
    """(cases, 2): root-mean-square differences from the parent, in the order of `TOLERANCES`.

    That of membrane stress is a share of the cut's stress. That of displacement is a share of the cut's deformation,
    which is its motion less that of a rigid body. Solvers have two families of shell, and coarse ones of the
    second stiffen the beams along them. A case that misses with the first is solved with the second too.
    """
    found = _differences(part, inputs, False)
    if failures(found):
        other, limits = _differences(part, inputs, True), list(TOLERANCES.values())
        better = ((other / limits).max(axis=1) < (found / limits).max(axis=1)) & (found > limits).any(axis=1)
        found[better] = other[better]
    return found


def _differences(part: Part, inputs: Inputs, straight_sides: bool) -> Floats:
    from scipy.sparse import csr_array, eye_array, vstack

    coarse = unrefined(part)
    mesh, transfer, cases = coarse.mesh, Transfer(part, coarse, inputs.present), len(inputs)
    shells, judged = np.arange(len(mesh.shells)), np.setdiff1d(_supported_nodes(Topology(mesh)), coarse.driven)
    translations = freedoms(judged[:, None])[:, :3].ravel()
    outputs = vstack([stress_matrix(mesh, shells), csr_array(eye_array(6 * len(mesh.nodes)))[translations]], "csr")
    statics = Statics(mesh, coarse.driven, straight_sides=straight_sides)
    found = statics.response(outputs, transfer.loads(), transfer.motion(), inputs.values)
    membrane, bending = found[: 6 * len(shells)].reshape(-1, 2, 3, cases).swapaxes(0, 1)
    volume = areas(mesh, shells) * mesh.shells.thickness

    def mean_square(stress: Floats) -> Floats:
        return np.asarray(volume / volume.sum() @ np.einsum("sic,sic,i->sc", stress, stress, _PLANE_WEIGHTS))

    level = np.sqrt(mean_square(inputs.membrane) + mean_square(bending))
    stress_error = np.sqrt(mean_square(membrane - inputs.membrane))
    moved = inputs.values[: 6 * len(mesh.nodes)].reshape(-1, 6, cases)[:, :3].astype(float)
    misfit = found[6 * len(shells) :] - moved[judged].reshape(-1, cases)
    motion_error = length(misfit.T) / np.sqrt(max(len(judged), 1))
    noise = NOISE * np.abs(moved).reshape(-1, cases).max(axis=0)
    stiffness = material_values(mesh, mesh.shells, "youngs_modulus").max() / np.sqrt(areas(mesh, shells).mean())
    scales = np.column_stack([level + stiffness * noise, _deformation(mesh.xyz, moved) + noise])
    return np.column_stack([stress_error, motion_error]) / np.maximum(scales, np.finfo(float).tiny ** 0.5)


def _supported_nodes(topology: Topology) -> Ints:
    edges, lines = topology.edges, topology.mesh.lines
    return np.union1d(edges.nodes[edges.kind == JOINT], lines.nodes[length(lines.orientation) > 0])


def _deformation(xyz: Floats, moved: Floats) -> Floats:
    """(cases,): the root mean square of the translations (nodes, 3, cases) that no rigid motion explains."""
    arms = xyz - xyz.mean(axis=0)
    modes = [*(np.broadcast_to(axis, arms.shape) for axis in np.eye(3)), *(np.cross(axis, arms) for axis in np.eye(3))]
    rigid = np.linalg.qr(np.reshape(modes, (6, -1)).T)[0]
    flat = moved.reshape(len(rigid), -1)
    return length((flat - rigid @ (rigid.T @ flat)).T) / np.sqrt(len(xyz))


def failures(found: Floats) -> dict[int, str]:
    """The reason for each case whose `differences` are too large."""
    reasons: dict[int, str] = {}
    for (what, tolerance), values in zip(TOLERANCES.items(), found.T, strict=True):
        for case in np.flatnonzero(~(values <= tolerance)).tolist():
            reasons.setdefault(
                case,
                f"the cut, solved with the model's own mesh, misses the model's {what} by more than {tolerance:.0%}. "
                "Check that the deck has the loads that were solved",
            )
    return reasons
