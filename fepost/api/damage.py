"""The hand check of one stress range."""

from collections.abc import Mapping, Sequence
from typing import Annotated, Any

from pydantic import Field, ValidationError

from fepost import fatigue
from fepost.checks.fatigue.schema import RuleInputs, Size
from fepost.errors import InputError, listed
from fepost.schema.values import Number


class _Inputs(RuleInputs):
    range: Annotated[Number, Field(ge=0, le=5000)]
    length: Annotated[Number, Field(ge=10, le=600)] | None
    fraction: Annotated[Number, Field(ge=0, le=1)]
    thickness: Size | None
    height: Annotated[Number, Field(ge=0, le=100)] | None
    draught: Annotated[Number, Field(ge=0.5, le=40)] | None
    depth: Annotated[Number, Field(ge=1, le=60)] | None


def damage(
    stress_range: float,
    *,
    rules: str,
    length: float | None = None,
    curve: str | None = None,
    fraction: float = 1.0,
    corrosive_years: float | None = None,
    design_life: float | None = None,
    thickness: float | None = None,
    corrosion_factor: float | None = None,
    height: float | None = None,
    draught: float | None = None,
    depth: float | None = None,
    environment: str | None = None,
    plating: str | None = None,
    weibull_shape: float | None = None,
    cycles: float | None = None,
    reference_cycles: float | None = None,
    histogram: Sequence[tuple[float, float]] | None = None,
    own_curve: Mapping[str, float] | None = None,
) -> dict[str, Any]:
    """The hand check: `damage`, and `life` in years, of one design `stress_range` in MPa that has all its factors.

    `rules` names the fatigue rule. The other arguments are the job's keys of the same name, and one that the rule does
    not use is refused. The ship's `length`, `depth` and `draught`, and the `height` above the baseline, are in m.
    `thickness` is in mm. `design_life` and `corrosive_years` are in years, and `fraction` is the share of time. `curve`
    or `own_curve`, with `environment`, `plating` and `corrosion_factor`, describe the detail. The ranges follow
    `weibull_shape`, `cycles` and `reference_cycles`, or a `histogram` of (share of the range, cycles).

    Where the rule has them, the answer's `notes` says what was assumed, and `sources` what the result rests on besides
    the rule's own text.

    Here N = 10¹²/100³ = 10⁶, so 10⁵ cycles do a damage of 0.1:

    >>> curve = {"log_a": 12, "slope": 3}
    >>> found = fepost.damage(100, rules="own-curve", own_curve=curve, histogram=[(1, 1e5)], design_life=20)
    >>> round(found["damage"], 6), round(found["life"])
    (0.1, 200)
    """
    given = {key: value for key, value in locals().items() if key in _Inputs.model_fields}
    rule = fatigue.rule(rules)
    try:
        inputs = _Inputs(**given, range=stress_range)
    except ValidationError as error:
        fault = error.errors()[0]
        cause, _, remedy = fault["msg"].removeprefix("Value error, ").partition("\n")
        place = " ".join(part for part in fault["loc"] if isinstance(part, str)).replace("_", " ")
        raise InputError(place, cause if remedy else f"{cause.lower()}.", remedy or "Correct it.") from None
    fields = inputs.model_dump(exclude_none=True, exclude={"range", "length", "fraction", "design_life"})
    place_keys = {"height", "draught", "depth"}
    usable = rule.inputs | (place_keys if "baseline" in rule.inputs else set())
    if unused := [key.replace("_", " ") for key, value in fields.items() if key not in usable and value]:
        raise InputError(listed(unused), f"the hand check of {rule.name} does not use this.", "Leave it out.")
    if 0 < len(place_keys & set(fields)) < len(place_keys):
        raise InputError("height", "a place is its height, the draught and the depth.", "Give all three, in m.")
    ship = fatigue.Ship(length=length, depth=fields.pop("depth", None))
    condition = fatigue.Condition("", fraction=fraction, draught=fields.pop("draught", None))
    if "own_curve" in fields:
        fields["own_curve"] = fatigue.OwnCurve(**fields["own_curve"])
    details = fatigue.Details(thickness=fields.pop("thickness", 0.0), **fields)
    found = rule.damage(stress_range, ship, details, condition, design_life)
    warnings = [note.reason for note in rule.scope(ship, design_life or rule.design_life or 1.0)]
    said = {"notes": [*warnings, *rule.hand_check_notes], "sources": list(rule.sources)}
    return {"damage": float(found[0]), "life": float(found[1])} | {key: texts for key, texts in said.items() if texts}
