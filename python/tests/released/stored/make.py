"""Wrote the files beside it. See README.md."""

import pickle
import sys
from pathlib import Path
from types import ModuleType

import zassenhaus as zs

HERE = Path(__file__).parent

# An ordinary import would put the path of this checkout into the pickle of a lambda.
cases = sys.modules["released_cases"] = ModuleType("released_cases")
source = (HERE.parent / "released_cases.py").read_text("utf-8")
exec(compile(source, "released_cases.py", "exec"), vars(cases))  # noqa: S102

(HERE / "pickles").mkdir()
for name, problem in cases.problems().items():
    final = zs.solve(problem.replace(a=0.5), tolerance=1e-10).state
    (HERE / f"pickles/problem-{name}.pickle").write_bytes(pickle.dumps((problem, final)))
for name, value in cases.others().items():
    (HERE / f"pickles/{name}.pickle").write_bytes(pickle.dumps(value))
for name, arguments in cases.sweeps().items():
    zs.sweep(**arguments, store=HERE / "sweeps" / name)
