"""Run by a Python that has pyNastran: the static results of each OP2, as JSON. Arguments: the output, and the files."""

import json
import sys
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np
from pyNastran.op2.op2 import read_op2

SHELLS = ("cquad4", "cquad8", "cquadr", "ctria3", "ctria6", "ctriar")
WANTED = ["stress", "displacements"]
Entry = tuple[str, int, Any]


def _entries(name: str, table: Any) -> Iterator[Entry]:
    """The kind, number and values of each element or node."""
    data = table.data[0].astype(float)
    if name == "displacements":
        grids = table.node_gridtype[:, 1] == 1
        yield from (("node", n, row[:3]) for n, row in zip(table.node_gridtype[grids, 0], data[grids], strict=True))
        return
    kind = name.removeprefix("stress.").partition("_")[0]
    places = next(getattr(table, key) for key in ("element_node", "element_layer", "element") if hasattr(table, key))
    numbers = np.reshape(places, (len(data), -1))[:, 0]
    for number in np.unique(numbers[numbers > 0]):
        rows = data[numbers == number]
        if "composite" in name:
            yield "other", number, []
        elif kind in SHELLS:  # the centre comes first: a fibre's distance, xx, yy and xy
            yield "shell", number, rows[:2, :4]
        elif kind in ("crod", "conrod"):
            yield "rod", number, rows[0, :1]
        elif kind == "cbeam":
            yield "beam", number, rows[[0, -1], :4]
        elif name.endswith("10nodes"):
            yield "bar", number, rows[[0, -1], 1:6]
        elif kind == "cbar":
            yield "bar", number, rows[0, [[0, 1, 2, 3, 4], [8, 9, 10, 11, 4]]]
        else:
            yield "other", number, []


def _read(path: str) -> Any:
    """pyNastran cannot tell every solver from its file."""
    for mode in (None, "autodesk", "optistruct"):
        with suppress(Exception):
            return read_op2(path, include_results=WANTED, build_dataframe=False, debug=None, mode=mode)
    return None


def _static(path: str) -> list[Any] | None:
    if (results := _read(path)) is None:
        return None
    return [
        [int(table.isubcase), kind, int(number), np.asarray(values).tolist()]
        for name in results.get_table_types()
        if name == "displacements" or name.startswith("stress.")
        for table in (results.get_result(name) or {}).values()
        if table.analysis_code == 1
        for kind, number, values in _entries(name, table)
    ]


if __name__ == "__main__":
    Path(sys.argv[1]).write_text(json.dumps([_static(path) for path in sys.argv[2:]]))
