"""[fatigue]."""

from typing import Annotated, Literal, Self

from pydantic import AfterValidator, Field, model_validator

from fepost.checks.fatigue.wave_schema import WaveTables
from fepost.schema.ship import Condition
from fepost.schema.values import AS_KEYWORD, AS_LIST, Keyword, Millimetres, Name, Number, Table, Years


def _not_metres(value: float) -> float:
    if 0 < value < 0.1:
        raise ValueError(f"{value:g} looks like metres.\nGive it in mm, whatever the model's units.")
    return value


Length = Annotated[Millimetres, AfterValidator(_not_metres)]
Exponent = Annotated[Number, Field(ge=0, le=0.5)]
Shape = Annotated[Number, Field(ge=0.3, le=3)]
Cycles = Annotated[Number, Field(gt=0)]
Slope = Annotated[Number, Field(ge=1, le=25)]
Scf = Annotated[Number, Field(gt=0, le=100)]
Size = Annotated[Millimetres, Field(gt=0), AfterValidator(_not_metres)]


class FatigueKeys(Table):
    """What [fatigue] may say for the whole model, a group for its elements, and a hot spot for itself."""

    curve: Annotated[Name, AfterValidator(str.upper)] | None = None
    corrosive_years: Years | None = None
    corrosion_factor: Annotated[Number, Field(ge=1, le=10)] | None = None
    environment: Annotated[Literal["air", "cathodic-protection", "free-corrosion"], AS_KEYWORD] | None = None
    weibull_shape: Shape | None = None
    parallel_factor: Annotated[Number, Field(ge=0.5, le=1)] | None = None
    design_fatigue_factor: Annotated[Number, Field(ge=1, le=100)] | None = None
    screening_factor: Annotated[Number, Field(ge=0.5, le=20)] | None = None
    plating: Annotated[Literal["bottom", "side", "bilge", "deck", "inner-bottom", "bulkhead"], AS_KEYWORD] | None = None


class OwnCurve(Table):
    log_a: Annotated[Number, Field(ge=5, le=70)]
    slope: Slope
    knee_cycles: Annotated[Number, Field(ge=1e4)] | None = None
    second_slope: Slope | None = None
    reference_thickness: Size | None = None
    thickness_exponent: Exponent | None = None

    @model_validator(mode="after")
    def _in_pairs(self) -> Self:
        for first, second in (("knee_cycles", "second_slope"), ("reference_thickness", "thickness_exponent")):
            if (getattr(self, first) is None) != (getattr(self, second) is None):
                raise ValueError(f"{first} and {second} go together.\nGive both, or neither.")
        if self.second_slope and self.second_slope < self.slope:
            raise ValueError("second_slope is under slope.\nGive the slope below the knee, such as 5 after 3.")
        return self


class RuleInputs(FatigueKeys):
    """The keys of [fatigue] that the hand check has too."""

    design_life: Annotated[Years, Field(gt=0)] | None = None
    cycles: Annotated[Number, Field(ge=10)] | None = None
    reference_cycles: Annotated[Number, Field(ge=10)] | None = None
    histogram: Annotated[tuple[tuple[Cycles, Cycles], ...], Field(min_length=1, max_length=10_000)] | None = None
    own_curve: OwnCurve | None = None

    @model_validator(mode="after")
    def _one_curve(self) -> Self:
        if self.curve and self.own_curve:
            raise ValueError("curve and own_curve are both given.\nKeep one. A group or a spot may name another.")
        return self


class Fatigue(RuleInputs):
    rules: Keyword
    condition: Annotated[tuple[Condition, ...], AS_LIST] = ()
    model_factor: Annotated[Number, Field(ge=0.95, le=1)] | None = None
    baseline: Number | None = None


class FatigueTables(WaveTables):
    fatigue: Fatigue | None = None
