"""The commented job that `fepost init` writes."""

import json
import os
import re
from pathlib import Path

import numpy as np

from fepost.errors import listed
from fepost.hull_loads.listing import space_tables
from fepost.model.mesh import Mesh
from fepost.model.model import SolvedModel
from fepost.model.reading import stated_units
from fepost.model.units import HOW_TO_NAME, Units, likely_units
from fepost.text import folded, printable, quoted

_TEMPLATE = """\
# A fepost job. Paths are relative to this file, and coordinates are as in the mesh.
# Other lengths are in mm, ship dimensions in m, stresses in MPa and lives in years.
# {state}
# Remove the # from a block to add it, and try the job with: fepost run JOB --check

[model]
mesh = {mesh}
results = [{results}]
{units}
# scantlings = "net"   # or "gross"; by default each rule takes the model to have what it asks for

# The solver's load cases, by number and label:
{cases}
# Sets: {sets}
# Properties: {properties}

{steels}

{off}[yielding]
{off}rules = "abs-2018"
{off}cases = [{ids}]   # put in your combinations, if these are unit loads
# within = ["midhold"]

# [group.midhold]      # by sets, properties, materials, elements or a box
# box = {box}
# yield_stress = 315

# [case.LC1]           # a combination
# sum = {{ {first} = 1.0 }}

# [sizing]             # the thickness or the steel that failing plates need

# [buckling]           # finds every panel, and checks it
# rules = "abs-2018"
# cases = [{ids}]
# free_edges = "supported"   # as at a cut through the ship; "free" for flat bars and flanges that are shells

# [[panel]]            # with any of these, only the named panels are checked
# name = "bay 1"
# corners = [1, 2, 3, 4]     # nodes or points, in order round the panel

# Fatigue needs the next three blocks, and then screening or hot spots or both.

# [ship]
# type = "oil-tanker"
# length = 234.0

# [case.H1]            # a wave's crest and trough, split so that the rule can put its factors on each part
# global = {{ {first} = 1.0 }}
# local = {{ {last} = 0.5 }}
# [case.H2]
# global = {{ {first} = -1.0 }}
# local = {{ {last} = -0.5 }}

# [fatigue]
# rules = "isc-2021"
# design_life = 25
# [[fatigue.condition]]
# name = "full load"
# pairs = {{ H = ["H1", "H2"] }}
# [[fatigue.condition]]
# name = "ballast"
# pairs = {{ H = ["H1", "H2"] }}   # put in the ballast condition's own cases

# [screening]          # finds every weld between shells, and ranks them
# top = 50

# [[hot_spot]]         # one place, with every step written out
# name = "toe"
# node = {node}   # on the weld line; or at = [x, y, z]
# method = "extrapolation"   # or cruciform, cruciform-web, free-edge
# direction = [1, 0, 0]      # along the plate, away from the weld
{spaces}"""
_ONE_STEEL = "[material]\nyield_stress = 235   # mild steel: put in yours"
_GRADES = {"27": 265, "32": 315, "36": 355, "40": 390, "47": 460}
"""The yield stresses of the hull steels such as AH32."""


def _relative(path: Path, folder: Path) -> str:
    try:
        return quoted(Path(os.path.relpath(path, folder)).as_posix())
    except ValueError:  # on another drive
        return quoted(path.resolve().as_posix())


def _steels(mesh: Mesh) -> str:
    """With several materials, a group for each. No yield stress is assumed, so a run asks for any that is left out."""
    used = np.unique(np.concatenate([mesh.material_of(mesh.shells), mesh.material_of(mesh.lines)]))
    materials = [mesh.materials[index] for index in used[used >= 0]]
    if len(materials) < 2:
        return _ONE_STEEL
    names, tables = [folded(material.name) for material in mesh.materials], []
    for material in materials:
        is_named = bool(material.name) and not material.name.isdecimal() and names.count(folded(material.name)) == 1
        word = material.name if is_named or material.id is None else str(material.id)
        grade = re.search(r"(?<![A-Z])[ADEF]H?[ -]?(27|32|36|40|47)(?!\d)", material.name.upper())
        value = f"{_GRADES[grade[1]]}   # as its name suggests: confirm it" if grade else "235   # put in yours"
        tables.append(f"[group.{quoted(f'material {word}')}]\nmaterials = [{quoted(word)}]\n# yield_stress = {value}")
    head = f"# Required. The mesh has {len(materials)} materials: give each its yield stress, and remove the #."
    return "\n\n".join([head, *tables])


def job_text(model: SolvedModel, units: str | None, folder: Path) -> str:
    """A job for a model that was read without units, to be saved in `folder`."""
    mesh, ids = model.mesh, [quoted(case.id) for case in model.cases]
    if units := units or stated_units(model.files):
        units_line = f"units = {quoted(units)}"
    else:
        likely = [name for material in mesh.materials for name in likely_units(material.youngs_modulus)]
        hint = (
            f"Young's modulus is that of steel in {likely[0]}. Confirm it by removing the #." if likely else HOW_TO_NAME
        )
        units_line = f"# Required. {hint}\n# units = {quoted(likely[0] if likely else 'N-mm')}"
    steels = _steels(mesh)
    state = (
        "As it stands it checks yielding." if steels == _ONE_STEEL else "Once the steels are given, it checks yielding."
    )
    return _TEMPLATE.format(
        state=state if ids else "The files have no results to check.",
        off="" if ids else "# ",
        steels=steels,
        spaces=space_tables(mesh, Units.named(units).length / 1000 if units else None),
        mesh=_relative(model.files[0], folder),
        results=", ".join(_relative(path, folder) for path in model.files[1:]),
        units=units_line,
        cases="\n".join(f"#   {printable(f'{case.id}  {case.label}')}".rstrip() for case in model.cases) or "#   none",
        sets=printable(listed((element_set.name or element_set.id for element_set in mesh.sets), 20) or "none"),
        properties=printable(
            listed((f"{p.id or ''} {p.name}".strip() for p in mesh.properties if p.id or p.name), 20) or "none"
        ),
        ids=", ".join(ids),
        first=ids[0] if ids else '"1"',
        last=ids[-1] if ids else '"1"',
        box=np.round([mesh.xyz.min(axis=0), mesh.xyz.max(axis=0)], 6).tolist(),
        node=json.dumps(mesh.nodes.label(0)),
    )
