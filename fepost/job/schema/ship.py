"""The ship, and its loading conditions."""

from typing import Annotated

from pydantic import Field

from fepost.job.schema.values import (
    Keyword,
    Name,
    Number,
    Table,
)


class Ship(Table):
    type: Keyword | None = None
    length: Annotated[Number, Field(ge=10, le=600)] | None = None


class Condition(Table):
    name: Name
    fraction: Annotated[Number, Field(gt=0, le=1)] | None = None
    pairs: Annotated[dict[Name, tuple[Name, Name]], Field(min_length=1)]
