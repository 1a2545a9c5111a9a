import doctest
import inspect
import re

import zassenhaus as zs
from conftest import ROOT


def test_the_manuals_examples_run(monkeypatch):
    monkeypatch.chdir(ROOT)
    page = (ROOT / "docs/python.md").read_text("utf-8")
    blocks = re.findall(r"```python\n(.*?)```", page, re.DOTALL)
    assert len(blocks) >= 6
    exec("\n".join(blocks), {"__name__": "manual"})  # noqa: S102


def test_the_docstrings_examples_run():
    failed, attempted = doctest.testmod(zs)
    assert failed == 0 and attempted > 12


def test_everything_public_has_a_docstring():
    for item in (getattr(zs, name) for name in zs.__all__):
        members = vars(item).items() if inspect.isclass(item) else []
        # A field's default is a member too, and its class documents it.
        fields = getattr(item, "__dataclass_fields__", {})
        public = [m for name, m in members if not name.startswith("_") and name not in fields]
        assert all(thing.__doc__ for thing in [item, *public]), item
