"""The residuals of a steady network, and the linear solve for a small one."""

import numpy as np

from recipsim.kernels.compiler import Flags, Floats, Integers, kernel


@kernel
def head_excess(
    inlets: Integers, outlets: Integers, is_free: Flags, losses: Floats, heads: Floats, excess: Floats
) -> float:
    """How much more each free link loses than the heads at its ends allow. Returns the worst, relative."""
    worst = highest = 0.0
    for link in range(len(losses)):
        inlet, outlet = heads[inlets[link]], heads[outlets[link]]
        excess[link] = losses[link] - inlet + outlet if is_free[link] else 0.0
        if np.isnan(excess[link]):
            return np.inf
        worst, highest = max(worst, abs(excess[link])), max(highest, abs(inlet), abs(outlet))
    return worst / (1 + highest)


@kernel
def flow_shortfall(
    inlets: Integers, outlets: Integers, is_free: Flags, demands: Floats, flows: Floats, shortfall: Floats
) -> None:
    """How much less each free node receives than it must give."""
    for node in range(len(demands)):
        shortfall[node] = demands[node] if is_free[node] else 0.0
    for link in range(len(flows)):
        shortfall[inlets[link]] += flows[link] * is_free[inlets[link]]
        shortfall[outlets[link]] -= flows[link] * is_free[outlets[link]]


@kernel
def list_entries(
    inlets: Integers,
    outlets: Integers,
    free_links: Flags,
    free_nodes: Flags,
    rows: Integers,
    columns: Integers,
    values: Floats,
) -> int:
    """Fill in the matrix, diagonal first, and return the count of its entries. Links come before nodes.

    A fixed flow or head keeps only a 1 on the diagonal. A free link's 1 there is to be replaced by its slope.
    """
    links = len(free_links)
    count = links + len(free_nodes)
    for index in range(count):
        rows[index] = columns[index] = index
        values[index] = index < links or not free_nodes[index - links]
    for link in range(links):
        for node, sign in ((inlets[link], -1.0), (outlets[link], 1.0)):
            if free_links[link] and free_nodes[node]:
                rows[count] = columns[count + 1] = link
                columns[count] = rows[count + 1] = links + node
                values[count] = values[count + 1] = sign
                count += 2
    return count


@kernel
def eliminate(rows: Integers, columns: Integers, values: Floats, matrix: Floats, side: Floats) -> bool:
    """Overwrite `side` with the solution, using `matrix` (zeros) as workspace. False if there is none.

    At these sizes, calling LAPACK through NumPy takes ten times as long as the arithmetic.
    """
    size = len(side)
    for entry in range(len(values)):
        matrix[rows[entry], columns[entry]] = values[entry]
    for step in range(size):
        pivot = step
        for row in range(step + 1, size):
            if abs(matrix[row, step]) > abs(matrix[pivot, step]):
                pivot = row
        if matrix[pivot, step] == 0:
            return False
        side[step], side[pivot] = side[pivot], side[step]
        for column in range(step, size):
            matrix[step, column], matrix[pivot, column] = matrix[pivot, column], matrix[step, column]
        for row in range(step + 1, size):
            factor = matrix[row, step] / matrix[step, step]
            if factor != 0:
                side[row] -= factor * side[step]
                for column in range(step, size):
                    matrix[row, column] -= factor * matrix[step, column]
    for row in range(size - 1, -1, -1):
        for column in range(row + 1, size):
            side[row] -= matrix[row, column] * side[column]
        side[row] /= matrix[row, row]
    return True
