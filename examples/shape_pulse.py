"""Shape a pulse that takes a double well from level 0 to level 1, and plot it.

The model is that of Werschnik and Gross. Usage: python shape_pulse.py [PLOT]
"""

import sys

import matplotlib.pyplot as plt
import numpy as np
from numpy.typing import NDArray
from scipy.optimize import OptimizeResult, minimize

import zassenhaus as zs

Real = NDArray[np.float64]

END, ROWS, GOAL = 400, 201, 0.999

times = np.linspace(0, END, ROWS)
well = zs.Problem(
    potential="x^4/64 - x^2/4 + x^3/256 - x*field(t)",
    grid={"x": (-8, 8, 64)},
    end=END,
    mass=1,
    tables={"field": zs.Table(times, np.zeros(ROWS))},
)
levels = zs.eigenstates(well, 2)
problem = well.replace(initial=levels.states[0])

# The unknowns ride on an envelope, so that the pulse starts and ends at zero and stays gentle.
envelope = 0.01 * np.sin(np.pi * times / END) ** 2
guess = np.cos((levels.energies[1] - levels.energies[0]) * times)


def loss(unknowns: Real) -> tuple[float, Real]:
    shaped = problem.replace(field=envelope * unknowns)
    value, gradient = zs.gradient(shaped, target=levels.states[1], wrt="field", tolerance=1e-5)
    return 1 - value, -envelope * gradient


def report(intermediate_result: OptimizeResult) -> None:
    print(f"yield {1 - intermediate_result.fun:.5f}")
    if 1 - intermediate_result.fun > GOAL:
        raise StopIteration


pulse = envelope * minimize(loss, guess, jac=True, method="L-BFGS-B", callback=report).x
shaped = problem.replace(field=pulse, output={"count": 801, "populations": 4})
record = zs.solve(shaped, tolerance=1e-7).observables
print(f"final yield {record['population_1'][-1]:.5f}")

figure, (top, bottom) = plt.subplots(2, sharex=True, figsize=(8, 5.5), layout="constrained")
for label, values, colour in (("guess", envelope * guess, "silver"), ("shaped", pulse, "black")):
    top.plot(record["time"], zs.Table(times, values)(record["time"]), colour, label=label)
for n in range(4):
    bottom.plot(record["time"], record[f"population_{n}"], label=f"level {n}")
top.set(ylabel="field", title="A pulse that takes a double well from level 0 to level 1")
bottom.set(xlabel="time", ylabel="population")
top.legend()
bottom.legend()
figure.savefig(sys.argv[1] if len(sys.argv) > 1 else "shaped-pulse.png", dpi=120)
