"""Strength cases of the user's own: their local loads, adjusted to the hull girder's targets."""

from collections.abc import Mapping, Sequence

import numpy as np

from fepost.arrays import Floats
from fepost.errors import InputError, located, suggestion
from fepost.hull_loads import schema
from fepost.hull_loads.cargo import Cargo
from fepost.hull_loads.girder import Girder
from fepost.hull_loads.given_pressures import bulk_loads, liquid_pressure, sea_pressure
from fepost.hull_loads.local_loads import LocalLoads, Plating
from fepost.hull_loads.result import NodalForces, SolverCase, StrengthCase
from fepost.loads.isc_tables import DENSITIES
from fepost.loads.protocol import GRAVITY
from fepost.text import matching


class StrengthCases:
    def __init__(self, plating: Plating, girder: Girder, weight: NodalForces | None) -> None:
        self._hull, self._plating, self._girder, self._weight = plating.hull, plating, girder, weight

    def case(
        self, name: str, table: schema.StrengthCase, rule_cases: Mapping[str, SolverCase], cargo: Sequence[Cargo]
    ) -> StrengthCase:
        """`rule_cases` are those that it may take its pressures from, by their names in cases.toml."""
        moments: tuple[float | None, ...] = table.vertical_moment, table.horizontal_moment
        if table.rule_case:
            if not (names := matching(table.rule_case, rule_cases)):
                cause = f'the rule has no load case "{table.rule_case}" for this job.'
                raise InputError("rule_case", cause, suggestion(table.rule_case, rule_cases))
            source = rule_cases[names[0]]
            local, defaults = source.local, (source.vertical_moment, source.horizontal_moment)
            moments = tuple(rule if given is None else given for given, rule in zip(moments, defaults, strict=True))
        else:
            local = self._local(name, table, cargo)
        forces = self._plating.nodal(local, [self._weight] if self._weight else [])
        adjusted = self._girder.adjusted(forces, (table.aft_shear, table.fore_shear), moments)
        if moments[0] is None:
            reason = "it has no vertical_moment, so the hull girder has only the moment of the model's own loads"
            self._hull.warn(f'strength case "{name}"', reason)
        loaded = np.flatnonzero(adjusted.frame_forces.any(axis=1))
        return StrengthCase(
            name=name,
            **local.balance(),
            own_weight=-float(self._weight.forces.sum()) if self._weight else 0.0,
            force=forces.sum(axis=0).tolist(),
            aft_reaction=adjusted.reactions[0].tolist(),
            fore_reaction=adjusted.reactions[1].tolist(),
            torque_reaction=adjusted.torque,
            end_moments=adjusted.end_moments.tolist(),
            frame_load=adjusted.frame_load,
            targets=adjusted.targets,
            before=adjusted.before,
            after=adjusted.after,
            local=local,
            added=[NodalForces(loaded, adjusted.frame_forces[loaded]), *filter(None, [self._weight])],
        )

    def _local(self, name: str, table: schema.StrengthCase, cargo: Sequence[Cargo]) -> LocalLoads:
        hull, shell = self._hull, self._hull.shell
        assert table.draught is not None
        if table.draught > (depth := hull.found.cells.depth):
            raise InputError("draught", f"{table.draught:g} m is above the deck.", f"Give {depth:g} m at most.")
        half_breadth = float(np.abs(shell.centroids[:, 1]).max())
        sea = sea_pressure(shell.centroids, half_breadth, table.draught, table.wave_pressure)
        local, known = LocalLoads(self._plating, table.draught, sea), hull.tables
        filled = {}
        for word, contents in table.spaces.items():
            if not (names := matching(word, known)):
                remedy = f"Describe it in a [tank] or a [hold]. {suggestion(word, known)}"
                raise InputError("spaces", f'there is no tank or hold "{word}".', remedy)
            if contents.filling != 0 and contents.mass != 0:
                filled[names[0]] = contents
        hull.refuse_overlap(list(filled))
        for space in (space for space in known if space in filled):
            with located(f'"{space}"'):
                contents = filled[space]
                self._fill(local, space, contents, np.array(contents.acceleration or table.acceleration))
        lift = np.add(table.acceleration, [0, 0, GRAVITY])
        local.add_cargo(cargo, name, lambda mass, _: -np.multiply.outer(mass, lift))
        return local

    def _fill(self, local: LocalLoads, name: str, contents: schema.Contents, acceleration: Floats) -> None:
        hull, tank = self._hull, self._hull.job.tank.get(name)
        part, whole = hull.compartment(name), hull.whole_volume(name)
        density = contents.density or (tank and (tank.density or DENSITIES[tank.contents]))
        if not density and contents.mass and contents.filling:
            density = contents.mass / (contents.filling * whole)
        elif contents.mass and contents.filling:
            raise InputError("", "it has a mass, a filling and a density.", "Leave out the mass or the filling.")
        if not density:
            raise InputError("", "the cargo has no density.", "Give it in t/m³, as in { mass = 4000, density = 1.0 }.")
        filling = contents.mass / density / whole if contents.mass else contents.filling or 1.0
        if filling > 1.02:
            cause = f"{contents.mass:g} t takes {filling * whole:.0f} m³, and the space has {whole:.0f}."
            raise InputError("", cause, "Check the mass and the density.")
        if contents.mass and part.is_cut and not hull.tables[name].x:
            remedy = (
                "Give its true ends in its own table, as x = [aft, fore] in m. Or give a filling in place of the mass."
            )
            raise InputError("", "the model has only a part of it, so the share of the mass is not known.", remedy)
        volume, is_full = filling * part.shape.volume, filling > 0.999
        if tank:
            lift, density = np.add(acceleration, [0, 0, GRAVITY]), density * max(filling, 1.0)
            volume = min(volume, part.shape.volume)
            pressure = liquid_pressure(part.walls, part.shape.corners, None if is_full else volume, density, lift)
            friction = None
        else:
            repose = hull.job.hold[name].repose_angle
            pressure, friction = bulk_loads(part.walls, volume, density, acceleration, repose, not is_full)
        local.add_space(name, density * volume, pressure + contents.overpressure, friction)
