"""A scene as pyvista's meshes."""

from pathlib import Path
from typing import Any

import numpy as np
import pyvista
from matplotlib import get_data_path
from matplotlib.colors import ListedColormap

from fepost.arrays import Floats, length
from fepost.report.scene.compose import Scene
from fepost.report.scene.marks import STYLES
from fepost.report.scene.scales import STEPS

INK = "#1c2733"
MOST_WITH_SIDES = 100_000
_FONT = str(Path(get_data_path(), "fonts", "ttf", "DejaVuSans.ttf"))


def plain(text: str) -> str:
    """VTK reads a formula between dollar signs, and columns between bars."""
    return text.replace("$", "\N{FULLWIDTH DOLLAR SIGN}").replace("|", "\N{BROKEN BAR}").replace("\N{MINUS SIGN}", "-")


def add_text(plotter: Any, text: str, at: tuple[float, float], size: int, **more: Any) -> Any:
    """On white, hanging from `at`. The font is matplotlib's, since VTK's own has brackets that look round."""
    actor = plotter.add_text(
        plain(text), position=at, font_size=size, color=INK, viewport=True, font_file=_FONT, render=False, **more
    )
    actor.prop.justification_vertical = "top"
    actor.prop.background_color, actor.prop.background_opacity = "white", 0.85
    return actor


def _cells(nodes: np.ndarray) -> np.ndarray:
    return np.column_stack([np.full(len(nodes), nodes.shape[1]), nodes]).ravel()


def add_elements(plotter: Any, scene: Scene, shells: int) -> list[Any]:
    """The actors of plates, beams and joints. Cells carry "row": the index among all shells and then lines."""
    colours, count, actors = (255 * scene.scale.colours).astype(np.uint8), len(scene.quads), []
    look = {"scalars": "colour", "rgb": True, "reset_camera": False, "render": False}
    if count:
        plates = pyvista.PolyData(scene.xyz, faces=_cells(scene.quads))
        plates.cell_data.update({"colour": colours[:count], "row": scene.shells, "value": scene.field.values[:count]})
        sides = {"show_edges": count <= MOST_WITH_SIDES, "edge_color": INK, "edge_opacity": 0.25}
        actors.append(plotter.add_mesh(plates, name="plates", ambient=0.65, diffuse=0.35, **sides, **look))
        if (joints := plates.extract_feature_edges(25, manifold_edges=False, clear_data=True)).n_cells:
            own = {"name": "joints", "color": INK, "pickable": False, "reset_camera": False, "render": False}
            actors.append(plotter.add_mesh(joints, lighting=False, **own))
    if len(scene.ends):
        beams = pyvista.PolyData(scene.xyz, lines=_cells(scene.ends))
        beams.cell_data.update({"colour": (0.72 * colours[count:]).astype(np.uint8), "row": shells + scene.lines})
        width = 5 if scene.place else 2
        actors.append(plotter.add_mesh(beams, name="beams", line_width=width, lighting=False, **look))
    return actors


def add_marks(plotter: Any, scene: Scene) -> list[Any]:
    """They are lifted a little towards the eye, to lie clear of the plate."""
    if not scene.marks:
        return []
    lift: Floats = 0.004 * length(np.ptp(scene.frame, axis=0)) * scene.eye
    look = {"pickable": False, "lighting": False, "reset_camera": False, "render": False}
    actors = []
    for order, (name, style) in enumerate(STYLES.items(), 1):
        own = [mark.points + lift * (1 + order / 4) for mark in scene.marks if mark.style == name]
        if own and style.size:
            shape = (
                pyvista.PolyData(np.concatenate(own))
                if style.symbol
                else pyvista.merge([*map(pyvista.lines_from_points, own)])
            )
            size = {"point_size": 1.7 * style.size, "line_width": 1.5 * style.size}
            actors.append(plotter.add_mesh(shape, name=f"marks {name}", color=style.colour, **size, **look))
    for numbers in (True, False):
        if labelled := [mark for mark in scene.marks if mark.label and (mark.style == "number") == numbers]:
            points = np.array([mark.points[-1] for mark in labelled])
            place = {"justification_horizontal": "center", "justification_vertical": "center"} if numbers else {}
            labels = plotter.add_point_labels(
                points,
                [plain(mark.label if numbers else f"  {mark.label}") for mark in labelled],
                **{"font_size": 13 if numbers else 14, "text_color": "black", "bold": not numbers, **place},
                **{"shape": None if numbers else "rect", "shape_color": "white", "shape_opacity": 0.8, "margin": 1},
                **{"show_points": False, "always_visible": True, "reset_camera": False, "render": False},
            )
            actors.append(labels)
    return actors


def add_scale(plotter: Any, scene: Scene) -> list[Any]:
    from vtkmodules.vtkRenderingAnnotation import vtkScalarBarActor

    scale, actors = scene.scale, []
    title = scale.label + (f": {scale.extremes}" if scale.extremes else "")
    actors.append(add_text(plotter, title, (0.3, 0.125), 8))
    if scale.ticks:
        table, bar = pyvista.LookupTable(ListedColormap(scale.palette[:STEPS]), STEPS), vtkScalarBarActor()
        table.annotations = {min(max(at, 0.0), 1.0): text for at, text in scale.ticks}
        bar.SetLookupTable(table)
        bar.SetOrientationToHorizontal()
        bar.SetMaximumNumberOfColors(STEPS)
        bar.DrawTickLabelsOff()
        bar.UnconstrainedFontSizeOn()
        bar.SetPosition(0.3, 0.055)
        bar.SetPosition2(0.42, 0.06)
        text = bar.GetAnnotationTextProperty()
        text.SetColor(pyvista.Color(INK).float_rgb)
        text.SetFontSize(14)
        text.ItalicOff()
        text.BoldOff()
        text.ShadowOff()
        text.SetBackgroundColor(1, 1, 1)
        text.SetBackgroundOpacity(0.85)
        plotter.add_actor(bar, reset_camera=False, render=False, pickable=False)
        actors.append(bar)
    for row, (level, name) in enumerate(reversed(scale.keys)):
        swatch = add_text(plotter, "    ", (0.82, 0.05 + 0.025 * row), 7)
        swatch.prop.background_color, swatch.prop.background_opacity = tuple(scale.palette[level]), 1.0
        actors += [swatch, add_text(plotter, name, (0.845, 0.05 + 0.025 * row), 7)]
    return actors
