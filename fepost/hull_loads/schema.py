"""[loads], [tank] and [hold]."""

from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from fepost.schema.ship import MAX_MOMENT, Draught, within
from fepost.schema.values import AS_KEYWORD, Direction, Keyword, Name, Names, Number, Point, Table

Along = Annotated[Number, within(-60, 660, "m")]
Across = Annotated[Number, within(-70, 70, "m")]
Size = Annotated[Number, within(0, 120, "m")]
Density = Annotated[Number, within(0.05, 10, "t/m³")]


def _flattened(table: Any, path: str = "") -> Any:
    """`a = { b = 1 }` is `"a:b" = 1`, as a column of a list is headed."""
    if not isinstance(table, dict):
        return table
    flat: dict[str, Any] = {}
    for key, value in table.items():
        if not isinstance(value, dict | str | int | float):
            raise ValueError(f"{path}{key} is not a number or a word.\nGive one value.")
        flat |= _flattened(value, f"{path}{key}:") if isinstance(value, dict) else {f"{path}{key}": value}
    return flat


Given = Annotated[dict[str, Any], BeforeValidator(_flattened)]


class Springs(Table):
    """The members that carry springs where they meet the two bulkheads of the middle hold."""

    bulkheads: tuple[Along, Along] | None = None
    vertical: Names = ()
    transverse: Names = ()


class Cargo(Table):
    """Containers have a mass and feet. Vehicles have a load on a deck."""

    centre: tuple[Along, Across, Size]
    mass: dict[Name, Annotated[Number, within(0.1, 20_000, "t")]] = Field(default_factory=dict)
    feet: Names = ()
    deck_load: dict[Name, Annotated[Number, within(0.01, 20, "t/m²")]] = Field(default_factory=dict)
    deck: Names = ()

    @model_validator(mode="after")
    def _of_one_kind(self) -> Self:
        if bool(self.mass or self.feet) == bool(self.deck_load or self.deck) or not (self.mass or self.deck_load):
            remedy = "Give containers mass and feet, and vehicles deck_load and deck."
            raise ValueError(f"this is not plainly containers or vehicles.\n{remedy}")
        return self


Pressure = Annotated[Number, within(-500, 500, "kPa")]
Moment = Annotated[Number, within(-MAX_MOMENT, MAX_MOMENT, "kN·m")]
Shear = Annotated[Number, within(-2e6, 2e6, "kN")]
Level = Annotated[Number, within(-20, 20, "m/s²")]
Acceleration = tuple[Level, Level, Annotated[Number, within(-9.5, 20, "m/s²")]]


class WavePressure(Table):
    """The wave's part of the sea pressure. A number stands for all points."""

    keel: Pressure = 0.0
    bilge: Pressure | None = None
    waterline: Pressure | None = None
    port_bilge: Pressure | None = None
    starboard_bilge: Pressure | None = None
    port_waterline: Pressure | None = None
    starboard_waterline: Pressure | None = None

    def round_girth(self) -> list[float]:
        """From the starboard waterline to the port one."""
        pressures = self.starboard_waterline, self.starboard_bilge, self.keel, self.port_bilge, self.port_waterline
        both = self.waterline, self.bilge, self.keel, self.bilge, self.waterline
        return [(either or 0.0) if value is None else value for value, either in zip(pressures, both, strict=True)]

    @model_validator(mode="after")
    def _all_points(self) -> Self:
        given = self.model_fields_set
        on_both_sides = {key for key in ("bilge", "waterline") if {f"port_{key}", f"starboard_{key}"} <= given}
        lacks = [key for key in ("keel", "bilge", "waterline") if key not in given | on_both_sides]
        if given and lacks:
            remedy = (
                "Give keel, bilge and waterline. For two unlike sides, write port_bilge, starboard_bilge and so on."
            )
            raise ValueError(f"the wave pressure at the {' and the '.join(lacks)} is not given.\n{remedy}")
        return self


def _or_number(*keys: str) -> BeforeValidator:
    """A bare number stands for these keys of a table."""
    return BeforeValidator(lambda value: dict.fromkeys(keys, value) if isinstance(value, int | float) else value)


def _share(value: Any) -> Any:
    if isinstance(value, int | float) and not 0 <= value <= 1:
        raise ValueError(f"a filling of {value:g} is not a share of the volume.\nGive 0 to 1, or else a mass in t.")
    return value


class Contents(Table):
    """What a tank or a hold has in one strength case. With neither a filling nor a mass, it is full."""

    filling: Annotated[Number, BeforeValidator(_share)] | None = None
    mass: Annotated[Number, within(0, 200_000, "t")] | None = None
    density: Density | None = None
    overpressure: Annotated[Number, within(0, 2000, "kPa")] = 0.0
    acceleration: Acceleration | None = None


class StrengthCase(Table):
    """Local loads that are given here or are those of one of the rule's cases, and the hull girder's targets."""

    rule_case: Name | None = None
    draught: Draught | None = None
    wave_pressure: Annotated[WavePressure, _or_number("keel", "bilge", "waterline")] = Field(
        default_factory=WavePressure
    )
    acceleration: Acceleration = (0.0, 0.0, 0.0)
    spaces: dict[Name, Annotated[Contents, _or_number("filling")]] = Field(default_factory=dict)
    vertical_moment: Moment | None = None
    horizontal_moment: Moment | None = None
    aft_shear: Shear | None = None
    fore_shear: Shear | None = None

    @model_validator(mode="after")
    def _one_source(self) -> Self:
        given_keys = sorted(self.model_fields_set & {"draught", "wave_pressure", "acceleration", "spaces"})
        if self.rule_case and given_keys:
            raise ValueError(
                f"rule_case gives all the local loads.\nLeave out {', '.join(given_keys)}, or else rule_case."
            )
        if not self.rule_case and self.draught is None:
            raise ValueError("the case has no draught.\nGive draught in m, or a rule_case to take the pressures from.")
        return self


class Loads(Table):
    rules: Keyword | None = None
    station: Along | None = None
    given: Given = Field(default_factory=dict)
    shell: Names = ()
    ends: tuple[Name, Name] | None = None
    origin: Point | None = None
    forward: Direction = (1.0, 0.0, 0.0)
    up: Direction = (0.0, 0.0, 1.0)
    springs: Springs | None = None
    cargo: dict[Name, Cargo] = Field(default_factory=dict)
    own_weight: bool | None = None
    tight: Names = ()
    non_tight: Names = ()
    case: dict[Name, StrengthCase] = Field(default_factory=dict)
    case_table: Path | None = None
    shear_stations: tuple[Along, Along] | None = None

    @property
    def has_cases(self) -> bool:
        """Whether the job has strength cases of its own."""
        return bool(self.case or self.case_table)

    @model_validator(mode="after")
    def _two_stations(self) -> Self:
        if self.shear_stations and abs(self.shear_stations[1] - self.shear_stations[0]) < 1:
            raise ValueError("the two shear_stations are at one place.\nGive [aft, fore], in m.")
        return self


def _as_points(value: Any) -> Any:
    return [value] if isinstance(value, list | tuple) and value and not isinstance(value[0], list | tuple) else value


class Space(Table):
    """Named by a point, by its plating or as a prism. Its shape is the prism, or else that in the mesh."""

    at: Annotated[tuple[Point, ...], BeforeValidator(_as_points)] = ()
    boundary: Names = ()
    x: tuple[Along, Along] | None = None
    outline: Annotated[tuple[tuple[Across, Across], ...], Field(min_length=3)] | None = None

    @model_validator(mode="after")
    def _whole_prism(self) -> Self:
        if self.outline and not self.x:
            raise ValueError("an outline needs the ends of the space.\nGive x = [aft, fore], in m.")
        if self.x and self.x[0] == self.x[1]:
            raise ValueError("the two ends in x are the same.\nGive x = [aft, fore], in m.")
        return self


class Tank(Space):
    contents: Annotated[Literal["oil", "ballast", "lng", "cargo"], AS_KEYWORD]
    filled: Names = ()
    density: Density | None = None
    overflow_height: Size | None = None
    valve_pressure: Annotated[Number, within(0, 2000, "kPa")] | None = None

    @model_validator(mode="after")
    def _has_density(self) -> Self:
        if self.contents == "cargo" and self.density is None:
            raise ValueError("this cargo has no density.\nGive density, in t/m³.")
        return self


class Hold(Space):
    density: dict[Name, Density] = Field(default_factory=dict)
    mass: dict[Name, Annotated[Number, within(1, 200_000, "t")]] = Field(default_factory=dict)
    hopper_height: Size | None = None
    inner_bottom_breadth: Size | None = None
    stool_volume: Annotated[Number, within(0, 20_000, "m³")] | None = None
    topside_height: Size | None = None
    topside_area: Annotated[Number, within(0, 2000, "m²")] | None = None
    coaming_volume: Annotated[Number, within(0, 20_000, "m³")] | None = None
    repose_angle: Annotated[Number, within(10, 60, "degrees")] = 30.0


class LoadTables(Table):
    loads: Loads = Field(default_factory=Loads)
    tank: dict[Name, Tank] = Field(default_factory=dict)
    hold: dict[Name, Hold] = Field(default_factory=dict)
