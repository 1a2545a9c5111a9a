"""Wrote the files beside it. See README.md."""

import pickle
from pathlib import Path

from released_cases import others, problems, sweeps

import zassenhaus as zs

HERE = Path(__file__).parent

(HERE / "pickles").mkdir()
for name, problem in problems().items():
    final = zs.solve(problem.replace(a=0.5), tolerance=1e-10).state
    (HERE / f"pickles/problem-{name}.pickle").write_bytes(pickle.dumps((problem, final)))
for name, value in others().items():
    (HERE / f"pickles/{name}.pickle").write_bytes(pickle.dumps(value))
for name, arguments in sweeps().items():
    zs.sweep(**arguments, store=HERE / "sweeps" / name)
