"""From the exact JSON of schemes and order conditions to SymPy. No text is ever evaluated."""

import math
from fractions import Fraction
from typing import TYPE_CHECKING, Any, TypeAlias

from ._errors import InputError, optional

if TYPE_CHECKING:
    import sympy

Json: TypeAlias = dict[str, Any]


def exponents(scheme: Json) -> list["sympy.Expr"]:
    if scheme.get("dimensions") == "any":
        raise InputError("SymPy needs components; take `scheme.in_dimensions(3)` first")
    reader = _Reader(scheme)
    return [reader.sympy.Add(*map(reader.term, stage["terms"])) for stage in scheme["stages"]]


def polynomials(conditions: Json) -> list["sympy.Expr"]:
    module = optional("sympy", "sympy")

    def term(term: Json) -> "sympy.Expr":
        powers = (module.Symbol(name) ** power for name, power in term["powers"].items())
        return module.Mul(_rational(term["coefficient"]), *powers)

    return [module.Add(*map(term, condition["terms"])) for condition in conditions["conditions"]]


def _rational(text: str) -> "sympy.Expr":
    return optional("sympy", "sympy").Rational(*Fraction(text).as_integer_ratio())


class _Reader:
    def __init__(self, scheme: Json) -> None:
        self.sympy = sympy = optional("sympy", "sympy")
        self.kernels = scheme.get("kernels", [])
        self.axes = sympy.symbols("x y z")[: scheme.get("dimensions", 1)]
        self.t, self.h, self.epsilon = sympy.symbols("t h epsilon")

    def term(self, term: Json) -> "sympy.Expr":
        """`coefficient · i^i · h^h · ε^eps · ⟨f⟩_k u`."""
        f = math.prod(map(self.factor, term["factors"]), start=self.sympy.S.One)
        u = self.sympy.Function("u")(*self.axes)
        bracket = (f * self.derivative(u, term["k"]) + self.derivative(f * u, term["k"])) / 2
        scalar = self.sympy.I ** term["i"] * self.h ** term["h"] * self.epsilon ** term["eps"]
        return _rational(term["coefficient"]) * scalar * bracket

    def factor(self, factor: Json) -> "sympy.Expr":
        sympy, t, h, x = self.sympy, self.t, self.h, factor["x"]
        match factor:
            case {"name": "V", "t": order}:
                return self.potential(t, x).diff(t, order).subs(t, h / 2)
            case {"name": "V", "at": time}:
                imaginary = _rational(factor.get("at_imaginary", "0"))
                return self.potential((_rational(time) + sympy.I * imaginary) * h, x)
            case {"name": "nu", "j": j}:
                weight = sympy.legendre(j, 2 * t / h - 1)
            case {"name": "mu", "j": j, "k": k}:
                weight = sympy.expand(h**j * sympy.bernoulli(j, t / h)) ** k
            case _:
                return self.derivative(self.nested(factor), x)
        return sympy.Integral(weight * self.potential(t, x), (t, 0, h))

    def nested(self, factor: Json) -> "sympy.Expr":
        times = self.sympy.symbols(f"zeta1:{len(factor['derivatives']) + 1}")
        kernel = sum(
            _rational(term["coefficient"])
            * self.h ** term["h"]
            * math.prod(time**power for time, power in zip(times, term["powers"], strict=False))
            for term in self.kernels[factor["kernel"]]["terms"]
        )
        integrand = kernel * math.prod(map(self.potential, times, factor["derivatives"]))
        limits = [(time, 0, later) for time, later in zip(times, (self.h, *times), strict=False)]
        return self.sympy.Integral(integrand, *reversed(limits))

    def potential(self, time: "sympy.Expr", orders: int | list[int]) -> "sympy.Expr":
        return self.derivative(self.sympy.Function("V")(*self.axes, time), orders)

    def derivative(self, f: "sympy.Expr", orders: int | list[int]) -> "sympy.Expr":
        counts = orders if isinstance(orders, list) else [orders]
        pairs = [pair for pair in zip(self.axes, counts, strict=True) if pair[1]]
        return self.sympy.Derivative(f, *pairs) if pairs else f
