"""Where to look from, found by trying a few directions on small pictures."""

import numpy as np

from fepost.arrays import Floats, Ints, area_vectors, unit
from fepost.report.scene.raster import Camera, compact, nearest, upright

_TRIAL = (200, 140)


def _level_axes(axis: Floats, up: Floats) -> tuple[Floats, Floats]:
    """Two axes across one; x and y, if that is z and z is up."""
    first = unit(np.cross(upright(axis, np.roll(up, -1)), axis))
    return first, np.cross(axis, first)


def ring(axis: Floats, up: Floats, count: int, rise: float = 1.15) -> list[Floats]:
    """Directions on a cone round an axis."""
    first, second = _level_axes(unit(axis), up)
    turns = np.radians(-65 + np.arange(count) * 360 / count)
    return [unit(np.cos(turn) * first + np.sin(turn) * second + rise * unit(axis)) for turn in turns]


def _trial(xyz: Floats, quads: Ints, eye: Floats, up: Floats) -> tuple[Ints, Camera]:
    """How many pixels each shell has in a small picture."""
    camera = Camera.fitted(xyz, eye, up, _TRIAL)
    return np.bincount(nearest(camera, xyz, quads, quads[:0, :2])[0].ravel() + 1, minlength=len(quads) + 1)[1:], camera


def for_model(xyz: Floats, quads: Ints, up: Floats) -> Floats:
    """From above and from one of four quarters: the first that shows about as many elements as any."""
    first, second = _level_axes(up, up)
    eyes = [unit(0.62 * (a * first + up) + b * second) for a, b in ((1, -1), (-1, -1), (1, 1), (-1, 1))]
    if not len(quads):
        return eyes[0]
    normals = np.nan_to_num(unit(area_vectors(xyz[quads[:: len(quads) // 10_000 + 1]])))
    if (np.abs(normals @ normals[0]) > 0.95).all():
        return ring(normals[0] * (1 if normals[0] @ (up + 0.01) >= 0 else -1), up, 1, 2.0)[0]
    xyz, quads, _ = compact(xyz, quads, quads[:0, :2])
    seen = np.array([np.count_nonzero(_trial(xyz, quads, eye, up)[0]) for eye in eyes])
    return eyes[int(np.argmax(seen >= 0.85 * seen.max()))]


def layers(xyz: Floats, quads: Ints, eye: Floats, up: Floats) -> float:
    """How many plates a line of sight that meets the model passes, on average."""
    pixels, camera = _trial(xyz, quads, eye, up)
    return float(np.abs(area_vectors(xyz[quads]) @ eye).sum() * camera.scale**2 / max(pixels.sum(), 1))


def for_place(xyz: Floats, quads: Ints, wanted: Ints, side: Floats, way: Floats, up: Floats) -> Floats:
    """The direction that hides least of the wanted shells: on the given side of their plate, and across `way`."""
    normal = side if side.any() or not len(wanted) else area_vectors(xyz[quads[wanted[:1]]])[0]
    if not len(wanted) or not normal.any():
        return for_model(xyz, quads, up)
    eyes = ring(normal, up, 8) + ([] if side.any() else ring(-normal, up, 8))
    xyz, quads, _ = compact(xyz, quads, quads[:0, :2])
    trials = [_trial(xyz, quads, eye, up) for eye in eyes]
    areas = np.array([pixels[wanted] / camera.scale**2 for pixels, camera in trials])
    clear = np.minimum(areas / np.maximum(0.85 * areas.max(axis=0), 1e-12), 1).mean(axis=1)
    variety = np.array([np.count_nonzero(pixels) for pixels, _ in trials]) / len(quads)
    return eyes[int(np.argmax(clear + 0.15 * (variety + np.array(eyes) @ up - np.abs(np.array(eyes) @ way))))]
