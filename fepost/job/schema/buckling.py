"""[buckling] and [[panel]]."""

from typing import Annotated, Literal

from pydantic import Field

from fepost.job.schema.values import (
    AS_KEYWORD,
    Keyword,
    Name,
    Names,
    Point,
    Scope,
    Table,
)

Stiffeners = Annotated[Literal["flat-bar", "bulb", "angle", "tee"], AS_KEYWORD]


class BucklingKeys(Table):
    """What a group or a panel may say of buckling."""

    stiffeners: Stiffeners | None = None
    double_hull: bool | None = None


class Buckling(Scope):
    rules: Keyword
    cases: Annotated[Names, Field(min_length=1)] | None = None
    stiffeners: Stiffeners = "flat-bar"
    double_hull: bool = False


class Panel(BucklingKeys):
    name: Name
    corners: Annotated[tuple[Point | Name, ...], Field(min_length=4, max_length=4)]
