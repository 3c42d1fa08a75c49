"""The keywords with which a deck written by hand generates nodes and elements."""

import numpy as np

from fepost.arrays import Floats, Ints, dot, length, unit
from fepost.errors import InputError
from fepost.model.mesh import INSTANCE_SPAN
from fepost_readers.abaqus.axes import rectangular, rotation, shift_and_turn
from fepost_readers.abaqus.contents import ADD_IT, Block, Contents, Scope
from fepost_readers.abaqus.keywords import Keyword

MAX_GENERATED = 5_000_000
"""The limit on generated nodes and elements in one deck."""


def not_read(keyword: Keyword, form: str = "") -> InputError:
    remedy = "Import the deck into Abaqus/CAE and write it out again, which lists every node and element."
    return InputError(keyword.place, f"fepost does not read {keyword.title}{form}, which changes the mesh.", remedy)


def _whole(keyword: Keyword, word: str | float, default: int = 0) -> int:
    try:
        value = float(word or default)
    except ValueError:
        value = np.nan
    if not (abs(value) < INSTANCE_SPAN and value.is_integer()):
        raise InputError(keyword.place, f'{keyword.title} needs a whole number here, not "{word}".', "Correct it.")
    return int(value)


class Generator:
    def __init__(self, contents: Contents) -> None:
        self.contents, self.count = contents, 0

    def _allow(self, keyword: Keyword, count: int) -> None:
        self.count += count
        if count < 0 or self.count > MAX_GENERATED:
            cause = f"{keyword.title} asks for a count below zero, or for more than {MAX_GENERATED} in all."
            raise InputError(keyword.place, cause, "Correct its numbers and increments.")

    def node_lines(self, keyword: Keyword, scope: Scope) -> None:
        """*NGEN: along a straight line, an arc or a parabola."""
        contents, shape = self.contents, keyword.get("LINE")[:1]
        for row in keyword.table().columns(10, 0.0):
            first, last, step, extra = (_whole(keyword, value) for value in row[:4])
            step = step or (1 if last > first else -1)
            count = (last - first) // step
            self._allow(keyword, count - 1)
            a, b = contents.positions(np.array([first, last]) + scope.base, keyword)
            third = contents.system.points(rectangular(row[None, 4:7], keyword.get("SYSTEM")[:1]))[0]
            third = contents.positions(np.array([extra + scope.base]), keyword)[0] if extra else third
            s = np.linspace(0, 1, count + 1)[:, None]
            xyz = a + s * (b - a)
            if shape == "P":
                xyz = xyz + 4 * s * (1 - s) * (third - (a + b) / 2)
            elif shape == "C":
                xyz = third + _arc(keyword, a - third, b - third, row[7:] @ contents.system.axes, s)
            ids = scope.base + first + step * np.arange(count + 1)
            contents.add_nodes(ids, xyz, scope, keyword.parameters.get("NSET", ""))

    def node_fill(self, keyword: Keyword, scope: Scope) -> None:
        """*NFILL: between two sets."""
        if "SINGULAR" in keyword or "TWOSTEP" in keyword:
            raise not_read(keyword, " with SINGULAR or TWO STEP")
        contents = self.contents
        try:
            bias = float(keyword.get("BIAS", "1"))
        except ValueError:
            bias = np.nan
        for row in keyword.rows():
            start_set, end_set, intervals, increment = (*row, "", "", "")[:4]
            ends = [contents.names.members(word, contents.node_sets, scope, keyword) for word in (start_set, end_set)]
            size, count, step = min(map(len, ends)), _whole(keyword, intervals, 1), _whole(keyword, increment, 1)
            self._allow(keyword, max(size, 1) * (count - 1))
            with np.errstate(all="ignore"):
                s = np.cumsum(bias ** -np.arange(count, dtype=float))
                s = np.append(0, s / s[-1])[:, None, None]
            if not (bias > 0 and np.isfinite(s).all()):
                raise InputError(keyword.place, "this BIAS gives no spacing.", "Give a number near 1.")
            a, b = (contents.positions(ids[:size], keyword) for ids in ends)
            ids = np.vstack([ends[0][:size] + step * np.arange(count)[:, None], ends[1][:size]])
            xyz = (a + s * (b - a)).reshape(-1, 3)
            contents.add_nodes(ids.ravel(), xyz, scope, keyword.parameters.get("NSET", ""))

    def node_copies(self, keyword: Keyword, scope: Scope) -> None:
        """*NCOPY: shifted once, and turned once more for each copy."""
        if "SHIFT" not in keyword:
            raise not_read(keyword, " with REFLECT or POLE")
        contents, change = self.contents, _whole(keyword, keyword.required("CHANGENUMBER"))
        old = contents.node_sets.get(scope.qualified(keyword.required("OLDSET")), keyword)
        copies = _whole(keyword, keyword.get("MULTIPLE"), 1)
        self._allow(keyword, copies * max(len(old), 100))
        xyz, turn = shift_and_turn(keyword).points(contents.positions(old, keyword)), keyword.numbers(1, 7, 0.0)
        for copy in range(1, copies + 1):
            contents.add_nodes(old + copy * change, xyz, scope, keyword.parameters.get("NEWSET", ""))
            if turn[6]:
                xyz = (xyz - turn[:3]) @ rotation(unit(turn[3:6] - turn[:3]), turn[6]) + turn[:3]

    def element_rows(self, keyword: Keyword, scope: Scope) -> None:
        """*ELGEN: rows and layers of copies of a master element."""
        for row in keyword.table().columns(10, 0.0):
            master, *given = (_whole(keyword, value) for value in row)
            counts, node_steps, steps = (np.array([value or 1 for value in given[at::3]]) for at in range(3))
            self._allow(keyword, int(np.prod(counts, dtype=float)) if counts.min() > 0 else -1)
            block = next((block for block in self.contents.blocks if master + scope.base in block.ids), None)
            if block is None:
                raise InputError(keyword.place, f"the master element {master} is not defined.", ADD_IT)
            grid = np.indices(counts.tolist()).reshape(3, -1).T[1:]
            nodes = block.nodes[block.ids == master + scope.base][:1]
            ids, shift = master + scope.base + grid @ steps, (grid @ node_steps)[:, None]
            # A beam's orientation node stays, unless all are asked for.
            moves = (nodes > 0) & ("ALLNODES" in keyword or ~_orientation_column(block))
            name = keyword.parameters.get("ELSET", "")
            self.contents.add_block(Block(block.kind, ids, nodes + shift * moves, scope, lambda _: keyword.place), name)
            if name:
                self.contents.element_sets.add(scope.qualified(name), np.array([master + scope.base]))

    def element_copies(self, keyword: Keyword, scope: Scope) -> None:
        """*ELCOPY."""
        if "REFLECT" in keyword:
            raise not_read(keyword, " with REFLECT")
        old = self.contents.element_sets.get(scope.qualified(keyword.required("OLDSET")), keyword)
        change, shift = (_whole(keyword, keyword.required(name)) for name in ("ELEMENTSHIFT", "SHIFTNODES"))
        self._allow(keyword, len(old))
        for block in list(self.contents.blocks):
            rows = np.isin(block.ids, old)
            nodes = block.nodes[rows] + np.int64(shift) * (block.nodes[rows] > 0)
            copy = Block(block.kind, block.ids[rows] + change, nodes, scope, lambda _: keyword.place)
            self.contents.add_block(copy, keyword.parameters.get("NEWSET", ""))


def _orientation_column(block: Block) -> Ints:
    return np.arange(block.nodes.shape[1]) == (block.nodes.shape[1] - 1 if block.kind[0] in "BP" else -1)


def _arc(keyword: Keyword, a: Floats, b: Floats, normal: Floats, s: Floats) -> Floats:
    """From a to b about the origin: the short way, unless a normal says otherwise."""
    normal = unit(normal if normal.any() else np.cross(a, b))
    angle = np.arctan2(dot(np.cross(a, b), normal), dot(a, b)) % (2 * np.pi) or 2 * np.pi
    radius = length(a) + s * (length(b) - length(a))
    xyz = (np.cos(s * angle) * unit(a) + np.sin(s * angle) * np.cross(normal, unit(a))) * radius
    if not np.isfinite(xyz).all():
        raise InputError(keyword.place, "the ends and the centre of this arc lie in one line.", "Give its normal.")
    return xyz
