"""[model]: the files and their units."""

from pathlib import Path
from typing import Annotated, Literal

from fepost.job.schema.values import (
    AS_KEYWORD,
    AS_LIST,
    Table,
)


class ModelFiles(Table):
    mesh: Path | None = None
    results: Annotated[tuple[Path, ...], AS_LIST] = ()
    units: str
    scantlings: Annotated[Literal["net", "gross"], AS_KEYWORD] | None = None
