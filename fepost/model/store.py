"""Writes fepost's own HDF5 store, which docs/store.md describes."""

import json
import os
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fepost.model.model import Model
from fepost.model.packing import FORMAT, Contents, pack, single
from fepost.version import __version__
from fepost.work import threaded

SIGNATURE = b"fepost store\n"
"""A store begins with this, in the block that HDF5 leaves to its users."""

CHUNK_ROWS = 2048
_USER_BLOCK = 512
_FILTERS = {"compression": "gzip", "compression_opts": 2, "shuffle": True, "fletcher32": True}


def write_store(model: Model, units: str, path: Path) -> None:
    """Write a model whose numbers are in `units`, one load case at a time."""
    import h5py

    mesh = model.mesh
    arrays: dict[str, NDArray[Any]] = {}
    described = {"contents": pack(Contents.of(model, units), "", arrays), "mesh": pack(mesh, "mesh", arrays)}
    for name, data in described.items():
        arrays[f"{name}.json"] = np.frombuffer(json.dumps(data, allow_nan=False).encode(), np.uint8)
    with h5py.File(path, "w", libver=("v110", "v110"), userblock_size=_USER_BLOCK, locking=False) as file:
        file.attrs["format"], file.attrs["version"] = FORMAT, np.bytes_(__version__)
        for name, values in arrays.items():
            layout = {"chunks": (min(len(values), 1 << 16), *values.shape[1:]), **_FILTERS} if values.size else {}
            file.create_dataset(name, data=values, **layout)
        for name, count, row in (
            ("shell_stress", len(mesh.shells), (2, 3)),
            ("line_stress", len(mesh.lines), (2, 3)),
            ("displacement", len(mesh.nodes), (3,)),
        ):
            if not count or not model.cases:
                continue
            table = file.create_dataset(
                f"results/{name}",
                (len(model.cases), count, *row),
                np.float32,
                chunks=(1, min(count, CHUNK_ROWS), *row),
                fillvalue=np.nan,
                **_FILTERS,
            )
            one_case = partial(_one_case, model, name, count)
            for case, values in enumerate(threaded(name.replace("_", " "), one_case, range(len(model.cases)))):
                table[case] = values
    with path.open("rb+") as raw:
        raw.write(SIGNATURE)
        raw.flush()
        os.fsync(raw.fileno())


def _one_case(model: Model, name: str, count: int, case: int) -> NDArray[np.float32]:
    return single(getattr(model, name)(case, np.arange(count)))
