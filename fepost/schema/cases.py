"""[case]: load combinations."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from fepost.schema.values import Name, Number, Table

PARTS = ("sum", "global", "local")
Factors = Annotated[dict[Name, Annotated[Number, Field(ge=-1e6, le=1e6)]], Field(min_length=1)]


class Case(Table):
    sum: Factors | None = None
    global_: Factors | None = Field(None, alias="global")
    local: Factors | None = None

    @model_validator(mode="after")
    def _one_form(self) -> Self:
        if bool(self.sum) == bool(self.global_ or self.local):
            raise ValueError("a case is either a sum, or split in two parts.\nGive sum, or else global and local.")
        return self
