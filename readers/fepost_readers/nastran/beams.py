"""Stresses at a beam's points C, D, E and F, as an axial stress and two gradients."""

import numpy as np

from fepost.arrays import Floats, Ints
from fepost.model.mesh import Mesh


class BeamSections:
    """For each property and end, the linear map from the four stresses to the plane through them."""

    def __init__(self, mesh: Mesh) -> None:
        self._property = mesh.lines.property
        self._points = np.zeros((len(mesh.properties), 2, 4, 2))
        self._area = np.full((len(mesh.properties), 2), np.nan)
        self._known = np.zeros(len(mesh.properties), bool)
        for index, one in enumerate(mesh.properties):
            for end, section in enumerate(one.sections):
                self._area[index, end] = section.area if section.area > 0 else np.nan
                if len(section.points):
                    self._points[index, end], self._known[index] = section.points, True
        self._gradient = np.linalg.pinv(self._points, rcond=1e-6)
        # The axial stress is the mix of the four that bending leaves alone, if there is one.
        mix = 1 - (self._points @ self._gradient).sum(axis=-1)
        total = mix.sum(axis=-1, keepdims=True)
        self._mix = mix / np.where((total > 1e-6) & self._known[:, None, None], total, np.nan)

    def from_force(self, lines: Ints, force: Floats) -> Floats:
        """(n, 2): the axial stress at each end."""
        return force / self._area[self._property[lines]]

    def from_points(self, lines: Ints, stress: Floats) -> Floats:
        """(n, 2): the axial stress, from total stresses (n, 2, 4). NaN where the points do not fix it."""
        axial = np.einsum("nep,nep->ne", self._mix[self._property[lines]], stress)
        return np.where(np.isnan(self.gradients(lines, stress - axial[..., None], stress)[..., 0]), np.nan, axial)

    def gradients(self, lines: Ints, bending: Floats, total: Floats) -> Floats:
        """(n, 2, 2), from bending stresses (n, 2, 4). NaN where no plane passes through the section's points."""
        which = self._property[lines]
        gradients = np.einsum("negp,nep->neg", self._gradient[which], bending)
        misfit = np.abs(np.einsum("nepg,neg->nep", self._points[which], gradients) - bending).max(axis=-1)
        fits = self._known[which, None] & (misfit <= 2e-3 * np.abs(total).max(axis=-1))
        return np.where(fits[..., None], gradients, np.nan)
