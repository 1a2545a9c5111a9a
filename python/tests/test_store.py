"""A sweep's store never passes off the result of other code."""

import importlib
import sys
import textwrap

import pytest

import zassenhaus as zs
from conftest import output_of, python, well

pytestmark = pytest.mark.filterwarnings("ignore::zassenhaus.SamplingWarning")

# The user's package. In each file, VALUE stands for a number that is then edited.
SHARED = {"__init__": "", "units": "def scale():\n    return VALUE\nSCALE = VALUE"}
MEASURES = {
    "submodule": "import mine.units\ndef measure(s): return mine.units.scale()",
    "import within": "def measure(s):\n    import mine.units as u\n    return u.scale()",
    "from within": "def measure(s):\n    from mine.units import SCALE\n    return SCALE",
    "relative": "def measure(s):\n    from . import units\n    return units.scale()",
    "module passed on": """
        from . import units
        def read_off(module): return module.SCALE
        def measure(s): return read_off(units)""",
    "module as default": "from . import units\ndef measure(s, u=units): return u.SCALE",
    "getattr": "from . import units\ndef measure(s): return getattr(units, 'sca' + 'le')()",
    "private": """
        class Scaled:
            _unit = VALUE
            def __call__(self, s): return self._unit
        measure = Scaled()""",
    "inherited": """
        import abc, dataclasses
        class Base(abc.ABC):
            __unit = VALUE
            def unit(self, s): return self.__unit
        @dataclasses.dataclass
        class Scaled(Base):
            factor: int = 1
        measure = Scaled().unit""",
    "private methods": """
        class Scaled:
            @staticmethod
            def _base(): return VALUE
            @property
            def _unit(self): return self._base()
            def __call__(self, s): return self._unit
        measure = Scaled()""",
    "named tuple": """
        import typing
        class Scaled(typing.NamedTuple):
            factor: int
            def __call__(self, s): return VALUE * self.factor
        measure = Scaled(1)""",
    "enum": """
        import enum
        class Unit(enum.IntEnum):
            ONE = 1
            def scale(self): return VALUE
        ONE = Unit.ONE
        def measure(s): return ONE.scale()""",
    "own pickle": """
        class Scaled:
            def __reduce__(self): return Scaled, ()
            def __call__(self, s): return self.unit
        measure = Scaled()
        from .units import SCALE
        measure.unit = SCALE""",
    "function attribute": "def measure(s): return measure.unit\nmeasure.unit = VALUE",
    "disguised": """
        import functools, statistics
        @functools.wraps(statistics.mean)
        def measure(s): return VALUE""",
    "quantity": """
        import astropy.units
        UNIT = astropy.units.Quantity(1, "VALUE m")
        def measure(s): return UNIT.si.value""",
    "global": "UNITS = {'a': [VALUE]}\ndef measure(s): return UNITS['a'][0]",
    "closure": "measure = (lambda unit: lambda s: unit)(VALUE)",
    "default": "def measure(s, *, unit=VALUE): return unit",
    "partial": "import functools\nmeasure = functools.partial(lambda unit, s: unit, VALUE)",
    "cached": """
        import functools
        @functools.cache
        def unit():
            from .units import scale
            return scale()
        def measure(s): return unit()""",
}


@pytest.fixture
def written(tmp_path, monkeypatch):
    """Writes the package, and imports its `analysis` afresh."""

    def forget():
        for name in [name for name in sys.modules if name.partition(".")[0] == "mine"]:
            del sys.modules[name]

    def write(source, value, folder=tmp_path):
        (folder / "mine").mkdir(parents=True, exist_ok=True)
        for name, text in (SHARED | {"analysis": textwrap.dedent(source)}).items():
            (folder / f"mine/{name}.py").write_text(text.replace("VALUE", str(value)))
        forget()
        monkeypatch.syspath_prepend(folder)
        return importlib.import_module("mine.analysis")

    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    yield write
    forget()


def swept(store, measure=None, problem=None, parameters=None):
    return zs.sweep(problem or well(), parameters or {"end": [0.1]}, measure, store=store / "store")


@pytest.mark.parametrize("name", MEASURES)
def test_an_edit_is_noticed_wherever_it_is(name, written, tmp_path, monkeypatch):
    assert swept(tmp_path, written(MEASURES[name], 3).measure).results[0] == 3
    monkeypatch.delattr(zs._sweep, "run")
    assert swept(tmp_path, written(MEASURES[name], 3).measure).results[0] == 3
    with pytest.raises(zs.InputError, match="different measure"):
        swept(tmp_path, written(MEASURES[name], 27).measure)


def test_an_edit_to_what_is_not_read_is_no_change(written, tmp_path, monkeypatch):
    source = "import mine.units\nOTHER = VALUE\ndef measure(s): return callable(mine.units.scale)"
    swept(tmp_path, written(source, 3).measure)
    monkeypatch.delattr(zs._sweep, "run")
    assert swept(tmp_path, written("\n\n" + source.replace("VALUE", "4"), 3).measure).results[0]


def test_a_store_resumes_in_another_process(written, tmp_path):
    script = """
        import sys, warnings, zassenhaus as zs
        warnings.simplefilter("error")
        sys.path.insert(0, sys.argv[1])
        from mine.analysis import measure
        del zs._sweep.run
        problem = zs.Problem("x^2", initial="exp(-x^2)", grid={"x": (-9, 9, 64)}, mass=1)
        print(zs.sweep(problem, {"end": [0.1]}, measure, store=sys.argv[1] + "/store").results)
    """
    parts = [textwrap.dedent(MEASURES[name]) for name in ("enum", "inherited", "submodule")]
    source = "".join(f"{part}\nm{n} = measure\n" for n, part in enumerate(parts))
    measure = written(source + "def measure(s): return m0(s) + m1(s) + m2(s)", 3).measure
    problem = zs.Problem("x^2", initial="exp(-x^2)", grid={"x": (-9, 9, 64)}, mass=1)
    swept(tmp_path, measure, problem)
    assert output_of(python(script, tmp_path)) == "[9]"


def test_an_edit_behind_a_sampled_potential_is_noticed(written, tmp_path):
    source = """
        def potential(x, t):
            from .units import scale
            return x**2 / 2 + scale() * float(t)"""
    swept(tmp_path, problem=well(written(source, 3).potential))
    with pytest.raises(zs.InputError, match="different problem: `mine.units.scale` has changed"):
        swept(tmp_path, problem=well(written(source, 4).potential))
    for value in (3, 4):
        with pytest.warns(zs.Warning, match="sampled"):
            points = {"potential": [written(source, value).potential]}
            solution = swept(tmp_path / "points", parameters=points).results[0]
        assert solution.observables["energy"][-1] == pytest.approx(1 + 2 * value)


@pytest.mark.parametrize(
    ("source", "cause"),
    [
        ("def measure(s): return eval('VALUE')", "whatever `eval` gives"),
        (
            "import pathlib\ndef measure(s): return bool(pathlib.Path(__file__).read_text())",
            "read_",
        ),
        (
            """
            import threading
            class Scaled:
                _lock = threading.Lock()
                def __call__(self, s): return 1
            measure = Scaled()""",
            "a lock",
        ),
    ],
)
def test_where_it_cannot_tell_it_says_so(source, cause, written, tmp_path):
    first = swept(tmp_path, written(source, 3).measure)
    with pytest.warns(zs.Warning, match=f"cannot tell.*{cause}"):
        assert swept(tmp_path, written(source, 3).measure).results == first.results


def test_an_installed_package_that_has_changed_is_reported(written, tmp_path):
    def installed(value):
        return written(MEASURES["submodule"], value, tmp_path / "site-packages").measure

    swept(tmp_path, installed(3))
    swept(tmp_path, installed(3))
    with pytest.warns(zs.Warning, match="cannot tell.*installed package `mine`"):
        swept(tmp_path, installed(4))
