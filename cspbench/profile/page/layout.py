"""Places a graph's vertices in the plane, so that distances on the page follow distances in the graph."""

from collections.abc import Sequence
from math import sqrt

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import coo_array, csr_array
from scipy.sparse.csgraph import connected_components, shortest_path

Points = NDArray[np.float64]
# Each vertex keeps its distance to its neighbours, and to about this many pivots divided by the vertices.
_MOST_TERMS = 250_000
_LEAST_PIVOTS = 12
_ROUNDS = 60


def layout(vertex_count: int, edges: Sequence[tuple[int, int]], aspect: float) -> Points:
    """The components lie in rows, the largest first, in a box about `aspect` times as wide as high."""
    # Before SciPy 1.15, the shortest paths take only 32-bit indices.
    ends = np.array(edges, np.int32).reshape(-1, 2)
    graph = coo_array((np.ones(len(ends)), (ends[:, 0], ends[:, 1])), shape=(vertex_count, vertex_count)).tocsr()
    graph = (graph + graph.T).tocsr()
    _, labels = connected_components(graph, directed=False)
    components = np.split(np.argsort(labels, kind="stable"), np.cumsum(np.bincount(labels))[:-1])
    shapes: dict[tuple[bytes, bytes], Points] = {}
    drawn = []
    for members in sorted(components, key=len, reverse=True):
        part = graph[members][:, members]
        key = part.indptr.tobytes(), part.indices.tobytes()
        if key not in shapes:
            shapes[key] = _component(part)
        drawn.append((members, shapes[key]))
    width = sqrt(aspect * sum(float(np.prod(shape.max(axis=0) + 1)) for _, shape in drawn))
    points = np.zeros((vertex_count, 2))
    left = top = bottom = 0.0
    for members, shape in drawn:
        size = shape.max(axis=0) + 1
        if left and left + size[0] / 2 > width:
            left, top = 0.0, bottom
        points[members] = shape + np.array([left, top])
        left, bottom = left + size[0], max(bottom, top + size[1])
    return points


def _component(graph: csr_array) -> Points:
    """Classical scaling on the distances to some pivots, then stress majorization on those and the edges."""
    size = graph.shape[0]
    if size <= 2:
        return np.array([[0.0, 0.0], [1.0, 0.0]])[:size]
    generator = np.random.default_rng(0)
    pivots = generator.permutation(size)[: max(_MOST_TERMS // size, _LEAST_PIVOTS)]
    # A crowd needs room: with equal edges, a dense part would shrink to a blot.
    room = np.diff(graph.indptr) ** 0.5
    links = graph.tocoo()
    lengths = np.sqrt(np.minimum(room[links.row], room[links.col]) * (room[links.row] + room[links.col]) / 2)
    lengths /= lengths.mean()
    distances = shortest_path(csr_array((lengths, (links.row, links.col)), shape=graph.shape), "D", indices=pivots).T
    centred = distances**2 - (distances**2).mean(axis=0)
    points = _along_main_axes(centred - centred.mean(axis=1, keepdims=True))
    points *= distances.mean() / (np.abs(points).mean() * 2 + 1e-9)
    points += generator.normal(scale=0.01, size=points.shape)

    own = np.concatenate([np.repeat(np.arange(size), len(pivots)), links.row])
    other = np.concatenate([np.tile(pivots, size), links.col])
    wanted = np.concatenate([distances.ravel(), lengths])
    # A pivot stands for the vertices around it.
    weights = np.concatenate([np.full(distances.size, sqrt(size / len(pivots))), np.ones(len(lengths))])
    weights *= (wanted > 0) / np.maximum(wanted, 1e-9) ** 2
    totals = np.bincount(own, weights)
    places = points[:, 0] + 1j * points[:, 1]
    for _ in range(_ROUNDS):
        away = places[own] - places[other]
        pulls = weights * (places[other] + away * (wanted / (np.abs(away) + 1e-9)))
        places += 0.8 * ((np.bincount(own, pulls.real) + 1j * np.bincount(own, pulls.imag)) / totals - places)
    points = _along_main_axes(np.column_stack([places.real, places.imag]))
    shifted: Points = points - points.min(axis=0)
    return shifted


def _along_main_axes(coordinates: Points) -> Points:
    centred = coordinates - coordinates.mean(axis=0)
    _, axes = np.linalg.eigh(centred.T @ centred)
    projected: Points = centred @ axes[:, :-3:-1]
    return projected
