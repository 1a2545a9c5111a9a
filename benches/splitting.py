"""Classical splittings in plain NumPy, for the outside baselines."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

Real = NDArray[np.float64]
State = NDArray[np.complex128]


def palindrome(half: list[float], length: int) -> Real:
    """The weights that begin with `half`, read the same backwards, and add up to 1."""
    middle = length - 2 * len(half)
    return np.array(half + [(1 - 2 * sum(half)) / middle] * middle + half[::-1])


# The weights of the kicks and the drifts. The two of higher order are from S. Blanes and
# P. C. Moan, J. Comput. Appl. Math. 142 (2002) 313-330.
SCHEMES: dict[str, tuple[Real, Real]] = {
    "strang": (palindrome([], 2), palindrome([], 1)),
    "srkn6b": (
        palindrome([0.0829844064174052, 0.396309801498368, -0.0390563049223486], 7),
        palindrome([0.245298957184271, 0.604872665711080], 6),
    ),
    "srkn11b": (
        palindrome(
            [0.0414649985182624, 0.198128671918067, -0.0400061921041533]
            + [0.0752539843015807, -0.0115113874206879],
            12,
        ),
        palindrome(
            [0.123229775946271, 0.290553797799558, -0.127049212625417]
            + [-0.246331761062075, 0.357208872795928],
            11,
        ),
    ),
}


def kicks(scheme: str, end: float, steps: int) -> tuple[Real, Real]:
    """The time and the weight of every kick, with the kicks between steps merged."""
    (own, drifts), h = SCHEMES[scheme], end / steps
    times = np.concatenate([[0], np.cumsum(np.tile(drifts, steps))]) * h
    weights = np.concatenate([[own[0]], np.tile(np.append(own[1:-1], 2 * own[0]), steps)]) * h
    weights[-1] = own[0] * h
    return times, weights


@dataclass
class Model:
    """`i u_t = -u_xx / (2 mass) + (static + field(t) dipole) u`, on a periodic line."""

    x: Real
    mass: float
    end: float
    initial: State | Real
    static: State | Real
    dipole: Real | None = None
    field: Callable[[Real], Real] = np.zeros_like

    def solve(self, scheme: str, steps: int) -> State:
        """The final state. Phases that recur are computed once."""
        times, weights = kicks(scheme, self.end, steps)
        k = 2 * np.pi * np.fft.fftfreq(len(self.x), self.x[1] - self.x[0])
        rate = -0.5j * k**2 / self.mass * self.end / steps
        drifts = [np.exp(rate * drift) for drift in SCHEMES[scheme][1]]
        phases = {weight: np.exp(-1j * weight * self.static) for weight in set(weights)}
        u = self.initial.astype(complex)
        for stage, (weight, strength) in enumerate(zip(weights, self.field(times), strict=True)):
            if stage:
                u = np.fft.ifft(np.fft.fft(u) * drifts[(stage - 1) % len(drifts)])
            u *= phases[weight]
            if self.dipole is not None:
                u *= np.exp(self.dipole * (-1j * weight * strength))
        return u
