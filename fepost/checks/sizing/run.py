"""Sizing: what each shell needs, gathered by property and by plate."""

from collections import Counter

import numpy as np

from fepost.arrays import Ints
from fepost.checks.sizing import search
from fepost.checks.sizing.plating import offered
from fepost.checks.sizing.result import Sized, SizingResult
from fepost.checks.sizing.schema import Sizing
from fepost.checks.strength import split_by
from fepost.errors import listed
from fepost.formats.shell_cards import shell_cards
from fepost.geometry.edges import INTERIOR
from fepost.geometry.quality import areas
from fepost.records.result import Coverage
from fepost.records.tables import ranked
from fepost.study.study import Study

STEEL_DENSITY = 7.85e-3
"""In t for each m² and mm."""


class SizingCheck:
    """Make it after the strength checks have run."""

    def __init__(self, study: Study, table: Sizing) -> None:
        self._study, self._table, self._mesh = study, table, study.mesh
        self._offers, self._shells = study.shared(offered), np.arange(len(study.mesh.shells))
        self._needs = search.needs(self._offers, study.mesh.shells.thickness, table.grades, table.target)
        self._areas = areas(study.mesh, self._shells) / 1e6
        self._steel = study.groups.values("yield_stress", self._shells)
        # A property's shells may each have a thickness of their own.
        thousandths = np.round(np.nan_to_num(study.mesh.shells.thickness) * 1000).astype(np.int64)
        self._kind = study.mesh.shells.property.astype(np.int64) << 32 | thousandths

    def _sized(self, shells: Ints, is_plate: bool) -> Sized:
        mesh, needs = self._mesh, self._needs
        assessed = shells[~np.isnan(needs.utilisation[shells])]
        worst = assessed[np.lexsort((needs.utilisation[assessed], needs.thickness[assessed]))[-1]]
        card, plating = mesh.properties[mesh.shells.property[worst]], self._offers[needs.check[worst]]
        thickness, needed = float(mesh.shells.thickness[worst]), float(needs.thickness[worst])
        utilisation, steel = float(needs.utilisation[assessed].max()), float(needs.yield_stress[assessed].max())
        if utilisation > self._table.target and needed <= thickness:
            needed = thickness  # the thicker strake of a panel that fails
        area, assessed_area = float(self._areas[shells].sum()), float(self._areas[assessed].sum())
        needed, name = needed if np.isfinite(needed) else np.nan, card.name or f"property {card.id}"
        if is_plate:
            centre = np.average(mesh.centres[shells], axis=0, weights=self._areas[shells])
            name += " x{} y{} z{}".format(*np.round(centre).astype(int))
        elif thickness != card.thickness:
            name += f", {thickness:g} mm"
        return Sized(
            name=name,
            property=card.name or None if card.id is None else card.id,
            thickness=thickness,
            yield_stress=float(np.fmin.reduce(self._steel[assessed])),
            utilisation=utilisation,
            governed_by=f"{plating.check} of {plating.name(int(needs.item[worst]))}",
            needed_thickness=needed,
            proposed_thickness=search.proposed(thickness, needs.thickness[assessed]),
            needed_yield_stress=steel if 0 < steel < np.inf else np.nan,
            area=area,
            assessed_area=assessed_area,
            mass_change=(needed - thickness) * (area if needed > thickness else assessed_area) * STEEL_DENSITY,
            at=mesh.centres[worst].tolist(),
            shells=shells,
        )

    def _having(self, labels: Ints, wanted: Ints, is_plate: bool) -> list[Sized]:
        """The plating of each label that one of the `wanted` shells has."""
        shells = np.flatnonzero(np.isin(labels, labels[wanted]))
        return ranked(self._sized(part, is_plate) for part in split_by(shells, labels[shells]))

    def _plates(self) -> list[Sized]:
        if not len(over := np.flatnonzero(self._needs.utilisation > self._table.target)):
            return []
        edges = self._study.topology.edges
        barrier, inner = edges.kind != INTERIOR, np.flatnonzero(edges.kind == INTERIOR)
        first = edges.shells.start[inner]
        barrier[inner] = self._kind[edges.shells.elements[first]] != self._kind[edges.shells.elements[first + 1]]
        return self._having(edges.regions(barrier), over, is_plate=True)

    def _cards(self, properties: list[Sized]) -> tuple[str | None, str]:
        mesh, wanted = self._mesh, {}
        rows = Counter((np.unique(self._kind) >> 32).tolist())
        without = []
        for row in properties:
            if row.proposed_thickness > row.thickness:
                index = int(mesh.shells.property[row.shells[0]])
                wanted[index] = row.proposed_thickness
                if rows[index] > 1 or row.thickness != mesh.properties[index].thickness:
                    without.append(index)
        name, text, refused = shell_cards(
            mesh, self._study.model.units, {index: t for index, t in wanted.items() if index not in without}
        )
        if cards := [mesh.properties[index] for index in dict.fromkeys([*without, *refused])]:
            reason = "it is not a plain Nastran or Abaqus shell property of one thickness, so no card is written for it"
            names = listed(card.name or card.id for card in cards)
            self._study.warn(f"sizing of {names}", f"{reason}. Change its thickness in your pre-processor")
        return name, text

    def run(self) -> SizingResult:
        study = self._study
        properties = self._having(self._kind, np.flatnonzero(~np.isnan(self._needs.utilisation)), is_plate=False)
        plates = self._plates()
        if names := [plate.name for plate in plates if np.isnan(plate.needed_thickness)]:
            reason = f"no thickness up to {search.MAX_FACTOR:g} times the present one passes"
            study.warn(f"sizing of {listed(names, 3)}", f"{reason}. Add stiffeners, or make them larger", names)
        for plating in (plating for plating in self._offers if plating.other_failures):
            reason = f"only plating is sized, and {' and '.join(plating.other_failures)} failed too"
            study.warn(f"sizing for {plating.check}", f"{reason}. Choose their sections by hand")
        changes = np.nan_to_num([row.mass_change for row in properties])
        name, cards = self._cards(properties)
        return SizingResult(
            target=self._table.target,
            properties=properties,
            plates=plates,
            mass_added_by_property=float(changes[changes > 0].sum()),
            mass_added_by_plate=float(np.nansum([plate.mass_change for plate in plates])),
            mass_saved=float(np.abs(changes[changes < 0]).sum()),
            cards=cards,
            cards_file=name,
            shell_change=self._needs.thickness - self._mesh.shells.thickness,
        )

    def coverage(self) -> Coverage:
        whole, assessed = float(self._areas.sum()), float(self._areas[~np.isnan(self._needs.utilisation)].sum())
        return Coverage("m2", whole, whole, assessed)
