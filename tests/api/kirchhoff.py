"""Kirchhoff's equations for a small image, solved densely. It shares nothing with the engine."""

import numpy as np


def _links(sigma, spacing, periodic):
    """For each pair of conducting neighbours: their numbers, axis and conductance over volume."""
    shape = sigma.shape[:-1]
    numbers = np.arange(np.prod(shape)).reshape(shape)
    links = []
    for axis, side in enumerate(spacing):
        here, there = sigma[..., axis], np.roll(sigma[..., axis], -1, axis)
        joined = (here > 0) & (there > 0)
        if not periodic:
            np.moveaxis(joined, axis, 0)[-1] = False
        harmonic = 2 / (1 / here[joined] + 1 / there[joined])
        links += zip(numbers[joined], np.roll(numbers, -1, axis)[joined],
                     [axis] * len(harmonic), harmonic / side**2)
    return links


def _pieces(count, links):
    """The lowest voxel of each voxel's cluster."""
    lowest = list(range(count))
    changed = True
    while changed:
        changed = False
        for a, b, *_ in links:
            if lowest[a] != lowest[b]:
                lowest[a] = lowest[b] = min(lowest[a], lowest[b])
                changed = True
    return np.array(lowest)


def _solve(count, links, tied, grounds, sources):
    """The potentials, with one voxel held at 0 in each cluster that nothing else ties down."""
    matrix = np.diag(grounds)
    for a, b, _, conductance in links:
        if a != b:
            matrix[[a, b, a, b], [a, b, b, a]] += conductance * np.array([1, 1, -1, -1])
    pieces = _pieces(count, links)
    free = (pieces != np.arange(count)) | np.isin(pieces, pieces[tied])
    potential = np.zeros(sources.shape)
    potential[free] = np.linalg.solve(matrix[np.ix_(free, free)], sources[free])
    return potential


def between_mirrors(sigma, spacing, axis):
    """The conductivity and the potential. `sigma` has a last axis for its components."""
    shape, count = sigma.shape[:-1], sigma[..., 0].size
    links = _links(sigma, spacing, periodic=False)
    inlet, outlet = np.zeros(shape), np.zeros(shape)
    for face, end in ((inlet, 0), (outlet, -1)):
        half_voxel = 2 * np.take(sigma[..., axis], end, axis) / spacing[axis]**2
        np.moveaxis(face, axis, 0)[end] = half_voxel
    inlet, outlet = inlet.ravel(), outlet.ravel()
    potential = _solve(count, links, inlet + outlet > 0, inlet + outlet, inlet)
    power = (inlet @ (1 - potential)**2 + outlet @ potential**2
             + sum(g * (potential[a] - potential[b])**2 for a, b, _, g in links))
    return power * (shape[axis] * spacing[axis])**2 / count, potential.reshape(shape)


def periodic_tensor(sigma, spacing):
    count, axes = sigma[..., 0].size, len(spacing)
    links = _links(sigma, spacing, periodic=True)
    steps = np.diag(spacing)
    sources = np.zeros((count, axes))
    for a, b, axis, conductance in links:
        sources[a] -= conductance * steps[axis]
        sources[b] += conductance * steps[axis]
    potential = _solve(count, links, np.zeros(count, bool), np.zeros(count), sources)
    tensor = np.zeros((axes, axes))
    for a, b, axis, conductance in links:
        drop = potential[a] - potential[b] + steps[axis]
        tensor += conductance * np.outer(drop, drop)
    return tensor / count
