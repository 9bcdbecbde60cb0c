"""Tests of the installed package. Values are from SymPy and NumPy."""

import _thread
import pickle
import threading
from fractions import Fraction
from pathlib import Path

import nbclient
import nbformat
import numpy as np
import pytest
import sympy

from symachin import Context, Error, Value

ROOT = Path(__file__).parents[3]
x, y = sympy.symbols("x y", real=True)
f = sympy.Function("f", real=True)


def test_labels_are_read_and_set(capsys: pytest.CaptureFixture[str]) -> None:
    cx = Context()
    cx["input"], cx["half"], cx["tenth"] = "a + 1", Fraction(1, 2), 0.1
    cx.run("[out]: $input^2*$half + $tenth; printf $input;")
    assert cx["out"] == cx.parse("a^2/2 + a + 3/5")
    assert list(cx) == ["half", "input", "out", "tenth"]
    assert capsys.readouterr().out == "a + 1\n"
    with pytest.raises(KeyError):
        cx["missing"]


def test_a_file_runs() -> None:
    cx = Context()
    cx.run_file(ROOT / "examples/legendre.sm")
    assert cx["P"].to_sympy() == sympy.legendre(10, x)


def test_operators() -> None:
    a = Value.symbol("x")
    assert ((1 - a) ** 2 / 2 + 2**a - abs(-a)).to_sympy() == sympy.expand((1 - x) ** 2 / 2) + 2**x - abs(x)
    assert (np.eye(2) * 3 @ Value([a, 1]))[0] == 3 * a == x + 2 * a
    assert float(Value(2) ** Fraction(1, 2)) == 2**0.5
    assert Value(10**5000) / Value(10) ** 4999 == 10
    assert Value([[1, 2], [3, 4]])._repr_latex_().count("pmatrix") == 2


def test_an_error_is_an_exception_with_its_diagnostic() -> None:
    cx = Context()
    with pytest.raises(Error, match="left - right = 2 \\* a \\* b") as caught:
        cx.run("[kept]: 1;\nassert (a + b)^2 = a^2 + b^2;")
    error = pickle.loads(pickle.dumps(caught.value))
    assert (error.kind, error.place, cx["kept"]) == ("assertion", ("<text>", 2, 8), 1)
    with pytest.raises(Error, match="division by zero"):
        Value(1) / 0


def test_ctrl_c_stops_the_work_and_keeps_the_context() -> None:
    cx = Context()
    threading.Timer(0.3, _thread.interrupt_main).start()
    with pytest.raises(KeyboardInterrupt):
        cx.run("[n]: 0; for j in 0..100000 do for k in 0..100000 do [n]: $n + 1; end end")
    cx.run("assert $n > 0;")


@pytest.mark.parametrize(
    "expression",
    [
        sympy.sin(x) ** 2 / (1 + y) - sympy.sqrt(x) * sympy.pi,
        sympy.exp(-(x**2)) * sympy.erf(y) + sympy.E,
        sympy.Piecewise((x, (x > 0) & (y < 1)), (y, True)),
        sympy.Max(x, y, 1),
        f(x).diff(x, 2) * f(y),
        sympy.Integral(f(sympy.pi * x), (x, 0, y)),
        x + sympy.I * y,
        sympy.ImmutableMatrix([[x, 1], [0, sympy.Rational(2, 3)]]),
    ],
)
def test_sympy_goes_there_and_back(expression: sympy.Basic) -> None:
    back = Value(expression).to_sympy()
    assert back == expression or sympy.simplify(back - expression) == 0


def test_what_the_other_system_lacks_is_refused() -> None:
    cx = Context()
    cx.run("operator p, q;")
    with pytest.raises(ValueError, match="operator"):
        cx.parse("q*p").to_sympy()
    with pytest.raises(TypeError, match="besselj"):
        Value(sympy.besselj(0, x))


def test_a_compiled_value_broadcasts() -> None:
    function = Context().parse("[x*sin(y), 2]").compile("x", "y")
    rows, columns = np.arange(3)[:, None], np.linspace(0, 1, 4)
    assert function(rows, columns).shape == (3, 4, 2)
    np.testing.assert_allclose(function(rows, columns)[..., 0], rows * np.sin(columns), rtol=1e-15)
    assert function(2, 0).tolist() == [0, 2] and function([], 1).shape == (0, 2)
    with pytest.raises(TypeError):
        function(1j, 0)


def test_the_example_notebook_runs_in_a_kernel() -> None:
    notebook = nbformat.read(ROOT / "examples/oscillator.ipynb", as_version=4)
    nbclient.NotebookClient(notebook, timeout=300).execute()
    shown = [output.get("data", {}) for cell in notebook.cells for output in cell.get("outputs", [])]
    assert any("\\omega" in data.get("text/latex", "") for data in shown)
    assert any("<polyline" in data.get("image/svg+xml", "") for data in shown)
