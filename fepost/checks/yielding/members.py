"""What a yielding rule needs to know of some elements, from the mesh and the job's groups."""

from typing import Any

import numpy as np

from fepost import strength
from fepost.arrays import Ints
from fepost.checks.strength import structures
from fepost.schema.groups import Steel
from fepost.study.study import Study

STEEL_KEYS = tuple(Steel.model_fields)


def members_of(study: Study, elements: Ints, is_line: bool, gross: bool) -> strength.Members:
    groups = study.groups
    given: dict[str, Any] = {key: groups.values(key, elements, is_line) for key in STEEL_KEYS}
    for key in filter(groups.gives, ("fatigue_satisfactory", "stress_concentration")):
        given[key] = groups.values(key, elements, is_line, 0.0) > 0
    if groups.gives("structure"):
        given["structure"] = structures(study, elements, is_line)
    return strength.Members(
        thickness=np.nan if is_line else study.mesh.shells.thickness[elements],
        is_line=is_line,
        gross=gross,
        mesh_size=groups.values("mesh_size", elements, is_line, 1.0),
        **given,
    )
