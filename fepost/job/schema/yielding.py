"""[yielding]."""

from typing import Annotated

from pydantic import Field

from fepost.job.schema.groups import Scope
from fepost.job.schema.values import (
    Keyword,
    Names,
)


class Yielding(Scope):
    rules: Keyword
    cases: Annotated[Names, Field(min_length=1)] | None = None
