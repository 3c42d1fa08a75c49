"""[buckling] and [[panel]]."""

from typing import Annotated

from pydantic import Field

from fepost.job.schema.groups import Scope, Stiffeners
from fepost.job.schema.values import (
    Keyword,
    Name,
    Names,
    Point,
    Table,
)


class Buckling(Scope):
    rules: Keyword
    cases: Annotated[Names, Field(min_length=1)] | None = None
    stiffeners: Stiffeners = "flat-bar"
    double_hull: bool = False


class Panel(Table):
    name: Name
    corners: Annotated[tuple[Point | Name, ...], Field(min_length=4, max_length=4)]
    stiffeners: Stiffeners | None = None
    double_hull: bool | None = None
