"""A sparse Cholesky factorisation in blocks of one node's six freedoms.

SciPy has no sparse Cholesky. Its LU does twice the work and solves load cases one by one; here all cases are solved
together. SciPy still chooses the order of the nodes.
"""

from functools import partial

import numpy as np

from fepost.arrays import Bools, Floats, Ints
from fepost.work import callee, kernel

MIN_PIVOT = 1e-13
"""Over the freedom's own stiffness. Less than this is rounding error, and the structure is a mechanism."""


class Mechanism(Exception):
    """Nothing holds the node that is the argument."""


class Cholesky:
    """K = L·Lᵀ of a structure with `count` free nodes.

    `groups` holds elements of each size, as their nodes (n, k) and matrices (n, 6k, 6k). A node of -1 is held.
    """

    def __init__(self, count: int, groups: list[tuple[Ints, Floats]]) -> None:
        position, self._start, self._rows = _pattern(count, [nodes for nodes, _ in groups])
        self.order = np.argsort(position)
        """The nodes, as `solve` takes them."""
        self._blocks = np.zeros((len(self._rows), 36))
        for nodes, matrices in groups:
            _assemble(self._start, self._rows, self._blocks, np.append(position, -1)[nodes], matrices)
        failed = _factorise(self._start, self._rows, self._blocks)
        if failed >= 0:
            raise Mechanism(int(self.order[failed]))

    def solve(self, loads: Floats, wanted: Bools) -> Floats:
        """The motion under `loads` (6·nodes, cases), which are overwritten. It is right only at the `wanted` nodes."""
        work = np.ascontiguousarray(loads, float).reshape(len(wanted), 6, -1)
        _substitute(self._start, self._rows, self._blocks, work, wanted.copy())
        return work.reshape(loads.shape)


def _pattern(count: int, elements: list[Ints]) -> tuple[Ints, Ints, Ints]:
    """Each node's place in a minimum-degree order, and the compressed columns of L, which start at the diagonal."""
    from scipy.sparse import csc_array
    from scipy.sparse.linalg import splu

    rows = np.concatenate([np.repeat(nodes, nodes.shape[1], axis=1).ravel() for nodes in elements])
    columns = np.concatenate([np.tile(nodes, nodes.shape[1]).ravel() for nodes in elements])
    apart = (rows >= 0) & (columns >= 0) & (rows != columns)
    rows, columns, diagonal = rows[apart], columns[apart], np.arange(count)
    # A matrix like a Laplacian has the same pattern, and no entry of its factor cancels.
    values = np.concatenate([np.full(len(rows), -1.0), np.bincount(rows, minlength=count) + 1e-3])
    places = np.append(rows, diagonal).astype(np.int32), np.append(columns, diagonal).astype(np.int32)
    graph = csc_array((values, places), shape=(count, count))
    factor = splu(graph, "MMD_AT_PLUS_A", diag_pivot_thresh=0, relax=1, options={"SymmetricMode": True})
    lower = factor.L
    lower.sort_indices()
    return factor.perm_c.astype(np.int64), lower.indptr.astype(np.int64), lower.indices.astype(np.int64)


@kernel
def _assemble(start: Ints, rows: Ints, blocks: Floats, nodes: Ints, matrices: Floats) -> None:
    """A block holds its column node's freedoms first: entry 6·j + i is row i and column j."""
    for element in range(len(nodes)):
        for a in range(nodes.shape[1]):
            for b in range(nodes.shape[1]):
                column, row = nodes[element, a], nodes[element, b]
                if 0 <= column <= row:
                    at = start[column]
                    while rows[at] != row:
                        at += 1
                    for j in range(6):
                        for i in range(6):
                            blocks[at, 6 * j + i] += matrices[element, 6 * a + j, 6 * b + i]


@kernel
def _factorise(start: Ints, rows: Ints, blocks: Floats) -> int:
    """In place. Return the column that has no stiffness, or -1."""
    count = len(start) - 1
    scale = np.empty((count, 6))
    for column in range(count):
        for j in range(6):
            scale[column, j] = blocks[start[column], 7 * j]
    panel, product = np.empty((6, 6 * count)), np.empty((6, 6 * count))
    for column in range(count):
        first, size = start[column], start[column + 1] - start[column]
        for block in range(size):
            for j in range(6):
                for i in range(6):
                    panel[j, 6 * block + i] = blocks[first + block, 6 * j + i]
        for j in range(6):
            for k in range(j):
                factor = panel[k, j]
                for i in range(6 * size):
                    panel[j, i] -= factor * panel[k, i]
            if not panel[j, j] > MIN_PIVOT * scale[column, j]:
                return column
            factor = 1 / np.sqrt(panel[j, j])
            for i in range(6 * size):
                panel[j, i] *= factor
        for block in range(size):
            for j in range(6):
                for i in range(6):
                    blocks[first + block, 6 * j + i] = panel[j, 6 * block + i]
        for block in range(1, size):
            low = 6 * block
            p0, p1, p2 = panel[0, low:], panel[1, low:], panel[2, low:]
            p3, p4, p5 = panel[3, low:], panel[4, low:], panel[5, low:]
            for j in range(6):
                a0, a1, a2, a3, a4, a5, out = p0[j], p1[j], p2[j], p3[j], p4[j], p5[j], product[j]
                for i in range(6 * size - low):
                    out[i] = a0 * p0[i] + a1 * p1[i] + a2 * p2[i] + a3 * p3[i] + a4 * p4[i] + a5 * p5[i]
            at = start[rows[first + block]]
            for other in range(size - block):
                while rows[at] != rows[first + block + other]:
                    at += 1
                for j in range(6):
                    for i in range(6):
                        blocks[at, 6 * j + i] -= product[j, 6 * other + i]
    return -1


@callee
def _six(blocks: Floats, at: int, first: int, step: int) -> tuple[float, float, float, float, float, float]:
    """A row or a column of a block."""
    one, two, three = blocks[at, first], blocks[at, first + step], blocks[at, first + 2 * step]
    return one, two, three, blocks[at, first + 3 * step], blocks[at, first + 4 * step], blocks[at, first + 5 * step]


@partial(kernel, fused=True)
def _substitute(start: Ints, rows: Ints, blocks: Floats, work: Floats, needed: Bools) -> None:
    """Turn loads into motion, in place. Only the `needed` nodes, and those that they depend on, are finished.

    On the way forward, a node that no load has reached is passed over.
    """
    count, cases = len(work), work.shape[2]
    for backward in range(2):
        for step in range(count):
            column = count - 1 - step if backward else step
            first, end, here = start[column], start[column + 1], work[column]
            if backward and not needed[column]:
                continue
            if not backward:
                if needed[column] and end > first + 1:
                    needed[rows[first + 1]] = True
                if not here.any():
                    continue
                for j in range(6):
                    for k in range(j):
                        factor = blocks[first, 6 * k + j]
                        for case in range(cases):
                            here[j, case] -= factor * here[k, case]
                    factor = 1 / blocks[first, 7 * j]
                    for case in range(cases):
                        here[j, case] *= factor
            across, down = (6, 1) if backward else (1, 6)
            for at in range(first + 1, end):
                source, target = (rows[at], column) if backward else (column, rows[at])
                for i in range(0, 6, 3):  # three rows at a time fill the processor's registers
                    a0, a1, a2, a3, a4, a5 = _six(blocks, at, across * i, down)
                    b0, b1, b2, b3, b4, b5 = _six(blocks, at, across * (i + 1), down)
                    c0, c1, c2, c3, c4, c5 = _six(blocks, at, across * (i + 2), down)
                    for case in range(cases):
                        x0, x1, x2 = work[source, 0, case], work[source, 1, case], work[source, 2, case]
                        x3, x4, x5 = work[source, 3, case], work[source, 4, case], work[source, 5, case]
                        work[target, i, case] -= a0 * x0 + a1 * x1 + a2 * x2 + a3 * x3 + a4 * x4 + a5 * x5
                        work[target, i + 1, case] -= b0 * x0 + b1 * x1 + b2 * x2 + b3 * x3 + b4 * x4 + b5 * x5
                        work[target, i + 2, case] -= c0 * x0 + c1 * x1 + c2 * x2 + c3 * x3 + c4 * x4 + c5 * x5
            for j in range(5 if backward else -1, -1, -1):
                for k in range(j + 1, 6):
                    factor = blocks[first, 6 * j + k]
                    for case in range(cases):
                        here[j, case] -= factor * here[k, case]
                factor = 1 / blocks[first, 7 * j]
                for case in range(cases):
                    here[j, case] *= factor
