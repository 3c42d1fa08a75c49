"""The solver's runs: each one's load sets and supports, in N and mm and the mesh's axes."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from fepost.arrays import Floats, Ints
from fepost.formats.cards import Constraints, Fixed, GroundSprings, LoadSet, RigidLink, freedoms_along
from fepost.hull_loads.job_loads import JobLoads
from fepost.hull_loads.result import Balance, NodalForces, RuleLoads
from fepost.model.loading import CaseLoads

UNIT_MOMENT = 1e6
"""Of the two global cases, in kN·m."""
FIRST_NUMBER, FIRST_STRENGTH_NUMBER = 9001, 9501
"""Of subcases and load sets: clear of those that a deck is likely to have."""


@dataclass(frozen=True)
class RunCase:
    number: int
    label: str
    loads: Callable[[], CaseLoads]
    """Made when they are written, since all cases at once may not fit in memory."""


@dataclass(frozen=True)
class Run:
    cases: list[RunCase]
    constraints: Constraints | None
    """None if they cannot be written."""
    springs: GroundSprings | None = None

    def sets(self) -> Iterator[LoadSet]:
        return (LoadSet(case.number, case.label, case.loads()) for case in self.cases)


def _label(title: str, number: int) -> str:
    """Of plain letters, since a solver reads it, and never the name of a [case]."""
    return "_".join([f"L{number}", *re.findall(r"[A-Z0-9]+", title.upper())])[:60]


class Runs:
    """The global and the local run of the rule's loads, and the strength run."""

    def __init__(self, source: JobLoads, found: RuleLoads) -> None:
        self._source, self._found, self._supports = source, found, source.supports
        self._axes, self._warn = source.hull.axes, source.log.warn

    def _loads(self, pressures: Floats | None, parts: Sequence[NodalForces], moments: Floats | None) -> CaseLoads:
        """`moments` (2, 3) act on the aft and the fore independent node."""
        nodes = [part.nodes for part in parts]
        rows = [np.pad(1e3 * part.forces @ self._axes, ((0, 0), (0, 3))) for part in parts]
        if moments is not None:
            nodes.append(self._supports.ends)
            rows.append(np.pad(1e6 * moments @ self._axes, ((0, 0), (3, 0))))
        loads = CaseLoads(nodes=np.concatenate(nodes), forces=np.concatenate(rows)) if nodes else CaseLoads()
        if pressures is None:
            return loads
        is_loaded = np.abs(pressures) > 1e-9
        corners = np.repeat(pressures[is_loaded, None] / 1000, 4, axis=1)
        return replace(loads, shells=self._source.plating.shells[is_loaded], pressures=corners)

    def _case(self, number: int, case: Balance, added: Sequence[NodalForces], moments: Floats | None) -> RunCase:
        loads = partial(self._loads, case.local.pressures, [*case.local.forces, *added], moments)
        return RunCase(number, _label(case.title, number), loads)

    def _fixed(self, nodes: Ints, freedoms: str) -> Fixed | None:
        """`freedoms` are in ship axes. None if some node's own axes are askew."""
        along = [freedoms_along(self._supports.mesh, nodes, self._axes[(int(freedom) - 1) % 3]) for freedom in freedoms]
        if not np.all(along):
            return None
        return Fixed(
            nodes, np.stack([way + 3 * (freedom > "3") for way, freedom in zip(along, freedoms, strict=True)], 1)
        )

    def _constraints(self, links: Sequence[RigidLink], *fixed: Fixed | None) -> Constraints | None:
        supports, cells = self._supports, self._source.hull.found.cells
        spans = [np.ptp(cells.xyz[nodes, 1:], axis=0) if len(nodes) else 0.0 for nodes in supports.linked]
        if any(np.any(span < 0.3 * (cells.high - cells.low)[1:]) for span in spans):
            reason = "the model's ends are not plane and square to its length"
        elif supports.is_structure[supports.ends[supports.ends < len(supports.is_structure)]].any():
            reason = "the nodes in [loads] ends belong to elements, and are not independent ones. Leave ends out"
        elif not all(fixed):
            reason = "some nodes at the model's ends have axes that are not parallel to the ship's"
        else:
            return Constraints(links, list(filter(None, fixed)))
        self._warn("supports", f"neither they nor whole decks are written: {reason}")
        return None

    def _simply_supported(self) -> Constraints | None:
        """ISC Table 5.4.1(1)."""
        ends = self._supports.ends
        links = [RigidLink(int(node), nodes) for node, nodes in zip(ends, self._supports.linked, strict=True)]
        return self._constraints(links, self._fixed(ends[:1], "234"), self._fixed(ends[1:], "1234"))

    def _on_springs(self) -> Constraints | None:
        """ISC Tables 5.4.1(2) and (3). The independent nodes are idle, and are fixed."""
        supports = self._supports
        fixed = [
            self._fixed(np.concatenate(supports.planes), "156"),
            Fixed(supports.ends, np.tile(range(1, 7), (2, 1))),
        ]
        if not any(spring.direction == "transverse" for spring in self._found.springs):
            fixed.append(self._fixed(supports.keel_nodes(), "2"))
        return self._constraints((), *fixed)

    def _springs(self) -> GroundSprings | None:
        springs, mesh = self._found.springs, self._supports.mesh
        if not springs:
            return None
        ways = [
            freedoms_along(mesh, spring.indices, self._axes[1 + (spring.direction == "vertical")]) for spring in springs
        ]
        if not np.concatenate(ways).all():
            reason = "their nodes' axes are not the ship's, so the cards lack them. Add them to the deck yourself"
            self._warn("springs", reason)
            return None
        sizes = np.repeat([spring.stiffness for spring in springs], [len(spring.indices) for spring in springs])
        return GroundSprings(np.concatenate([spring.indices for spring in springs]), np.concatenate(ways), sizes)

    def _global_run(self) -> Run:
        moments = {"HOGGING": [0, UNIT_MOMENT, 0], "PORT_TENSION": [0, 0, -UNIT_MOMENT]}
        cases = [
            RunCase(number, label, partial(self._loads, None, (), np.outer([-1, 1], moment)))
            for number, (label, moment) in enumerate(moments.items(), FIRST_NUMBER)
        ]
        return Run(cases, self._simply_supported())

    def _local_run(self) -> Run:
        cases = [self._case(number, case, (), None) for number, case in enumerate(self._found.cases, FIRST_NUMBER + 2)]
        if weight := self._source.weight:
            cases.append(RunCase(cases[-1].number + 1, "OWN_WEIGHT", partial(self._loads, None, [weight], None)))
        springs = self._springs()
        return Run(cases, self._on_springs() if springs else None, springs)

    def _strength_run(self) -> Run:
        numbered = enumerate(self._found.strength_cases, max(FIRST_STRENGTH_NUMBER, 9005 + len(self._found.cases)))
        cases = [self._case(number, case, case.added, np.array(case.end_moments)) for number, case in numbered]
        return Run(cases, self._simply_supported())

    def runs(self) -> dict[str, Run]:
        runs = {"global": self._global_run(), "local": self._local_run()} if self._found.cases else {}
        return runs | ({"strength": self._strength_run()} if self._found.strength_cases else {})
