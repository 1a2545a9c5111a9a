"""Finds the jumps, kinks and short pulses of a signal that can only be sampled.

A step's error estimate sees none of them if they fall between its samples.
"""

from collections.abc import Callable
from typing import TypeAlias

import numpy as np

from ._arguments import Real

Signal: TypeAlias = Callable[[float], Real]

# A pulse is bracketed by the ends of blocks of this many intervals.
BLOCK = 8
# Relative to the size of the signal.
NOISE = 1e-12
# Relative to the span. Below this, only a jump still shows.
NARROWEST = 1e-10
# Following suspects may take this many samples for each one of the scan.
ALLOWANCE = 40


def breaks(signal: Signal, span: tuple[float, float], intervals: int) -> list[float]:
    """The times at which steps should stop, as far as a scan in this many `intervals` shows."""
    times = np.linspace(min(span), max(span), intervals // BLOCK * BLOCK + 1)
    values = np.array([signal(t) for t in times.tolist()])
    if times[0] == times[-1] or not np.isfinite(values).all():
        return []
    noise = NOISE * np.abs(values).max()
    roughness = _roughness(values)
    padded = np.pad(roughness, 1)
    peaks = np.flatnonzero(
        (roughness > noise) & (roughness > padded[:-2]) & (roughness >= padded[2:])
    )
    narrowest = NARROWEST * (times[-1] - times[0])
    follower = _Follower(signal, noise, narrowest, ALLOWANCE * intervals)
    worst_first = sorted(peaks, key=lambda peak: -roughness[peak])
    found = [follower.locate(times[p : p + 4], values[p : p + 4]) for p in worst_first]
    stops: list[float] = []
    for t in [*found, *_flanks(times, values, noise)]:
        # Between two stops that all but coincide, the step would collapse.
        if t is not None and all(abs(t - other) > narrowest for other in stops):
            stops.append(t)
    return sorted(stops)


def _roughness(values: Real) -> Real:
    """Third differences. As the spacing halves, they fall 8 times if smooth, and 2 at a kink."""
    roughness: Real = np.abs(np.diff(values, 3, axis=0)).max(axis=1)
    return roughness


def _flanks(times: Real, values: Real, noise: float) -> list[float]:
    """The ends of the blocks in which the signal stirs far more than in one beside them."""
    stir = np.abs(np.diff(values, axis=0)).max(axis=1).reshape(-1, BLOCK).max(axis=1)
    padded = np.pad(stir, 1, mode="edge")
    is_sudden = (stir > noise) & (stir > 4 * np.minimum(padded[:-2], padded[2:]))
    blocks = np.flatnonzero(is_sudden)
    return [float(t) for t in times[BLOCK * np.union1d(blocks, blocks + 1)]]


class _Follower:
    def __init__(self, signal: Signal, noise: float, narrowest: float, samples: int) -> None:
        self._signal, self._noise, self._narrowest, self._left = signal, noise, narrowest, samples

    def locate(self, times: Real, values: Real) -> float | None:
        """The time of the jump or kink among four samples, or None if they hide a smooth stretch."""
        roughness = [float(_roughness(values)[0])]
        while times[1] - times[0] > self._narrowest and roughness[-1] > self._noise:
            # Over three halvings, since the size also depends on where a kink falls.
            if self._left <= 0 or len(roughness) > 3 and roughness[-1] < roughness[-4] / 100:
                return None
            middles = (times[:-1] + times[1:]) / 2
            self._left -= len(middles)
            times = np.insert(times, [1, 2, 3], middles)
            values = np.insert(values, [1, 2, 3], [self._signal(t) for t in middles], axis=0)
            finer = _roughness(values)
            peak = int(finer.argmax())
            times, values = times[peak : peak + 4], values[peak : peak + 4]
            roughness.append(float(finer[peak]))
        return self._bisect(times, values) if len(roughness) > 4 else None

    def _bisect(self, times: Real, values: Real) -> float:
        gap = int(np.abs(np.diff(values, axis=0)).max(axis=1).argmax())
        (early, late), (before, after) = times[gap : gap + 2].tolist(), values[gap : gap + 2]
        for _ in range(64):
            if not early < (middle := (early + late) / 2) < late:
                break
            value = self._signal(middle)
            self._left -= 1
            if np.abs(value - before).max() < np.abs(value - after).max():
                early = middle
            else:
                late = middle
        # The shorter number is the one that was written, where other functions may jump too.
        return float(min(late, early, key=lambda t: len(repr(t))))
