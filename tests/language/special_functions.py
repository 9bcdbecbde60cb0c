"""Prints special_functions.tsv: a formula, an argument, and the value that mpmath gives."""

from collections.abc import Callable

from mpmath import mp, mpf

mp.dps = 60


def bernoulli(order: int) -> Callable[[mpf], mpf]:
    def function(x: mpf) -> mpf:
        if x == 0:
            return mp.bernoulli(order)
        with mp.workdps(400):
            return mp.diff(lambda t: t / mp.expm1(t), x, order, h=mpf(10) ** -40)

    return function


def fermi(order: int) -> Callable[[mpf], mpf]:
    def function(x: mpf) -> mpf:
        s = mpf(3) / 2 - order
        if x < -5:
            return -sum((-mp.exp(x)) ** k / mpf(k) ** s for k in range(1, 40))
        return -mp.polylog(s, -mp.exp(x)).real

    return function


def inverse_fermi(y: mpf) -> mpf:
    start = mp.log(y) if y < 2 else (3 * mp.sqrt(mp.pi) * y / 4) ** (mpf(2) / 3)
    return mp.findroot(lambda x: mp.log(fermi(0)(x) / y), start, tol=1e-50)


def both_signs(text: str) -> list[str]:
    return text.split() + ["-" + x for x in text.split() if x != "0"]


AROUND_ZERO = both_signs("0 1e-12 1e-5 0.09 0.11 0.7 2.9 3.1 12 40 699 700")
ENERGIES = "-700 -100 -20 -3.2 -2.1 -1.4 -1.01 -0.99 0 0.5 3 10 30 50 300 10000".split()
DENSITIES = "1e-304 1e-30 1e-9 0.01 0.5 1 1.9 2.1 20 266 752252.8".split()
NOT_POLES = "1e-9 0.3 1.25 7.7 33.3 170.5 -0.5 -2.75 -30.25".split()

TABLE = [
    ("B(x)", bernoulli(0), AROUND_ZERO + ["710"]),
    ("dBdx(x)", bernoulli(1), AROUND_ZERO + ["710"]),
    ("diff(B(x), x, 2)", bernoulli(2), AROUND_ZERO),
    ("diff(B(x), x, 5)", bernoulli(5), AROUND_ZERO),
    ("Fermi(x)", fermi(0), ENERGIES),
    ("dFermidx(x)", fermi(1), ENERGIES),
    ("diff(Fermi(x), x, 2)", fermi(2), ENERGIES),
    ("diff(Fermi(x), x, 4)", fermi(4), ENERGIES),
    ("InvFermi(x)", inverse_fermi, DENSITIES),
    ("dInvFermidx(x)", lambda y: 1 / fermi(1)(inverse_fermi(y)), DENSITIES),
    ("erf(x)", mp.erf, both_signs("1e-300 1e-8 0.4 1.4 1.6 3 6")),
    ("erfc(x)", mp.erfc, "-5 -0.4 1e-8 0.9 1.4 1.6 2.5 5 12 26".split()),
    ("derfdx(x)", lambda x: 2 * mp.exp(-x * x) / mp.sqrt(mp.pi), "0 -1.5 25".split()),
    ("erfi(x)", mp.erfi, both_signs("1e-200 0.4 2 5.9 6.5 26")),
    ("Ei(x)", mp.ei, both_signs("1e-100 0.2 1 1.5 7 39 45 700")),
    ("Si(x)", mp.si, both_signs("1e-100 0.5 1.9 2.1 4.5 30 1e6")),
    ("Ci(x)", mp.ci, "1e-100 0.3 1.9 2.1 4.5 30 1e6".split()),
    ("zeta(x)", mp.zeta, "-30.5 -2.5 -0.25 0.5 0.99 1.01 1.5 3 30 200.5".split()),
    ("gamma(x)", mp.gamma, NOT_POLES),
    ("factorial(x)", mp.factorial, "0.3 12 -2.5".split()),
    ("polygamma(0, x)", mp.digamma, NOT_POLES),
    ("polygamma(1, x)", lambda x: mp.psi(1, x), NOT_POLES),
    ("polygamma(6, x)", lambda x: mp.psi(6, x), NOT_POLES),
    ("binomial(x, 2.5)", lambda x: mp.binomial(x, 2.5), "7 0.25".split()),
    ("binomial(x, 70)", lambda x: mp.binomial(x, 70), "100 -1.5".split()),
    ("binomial(sqrt(x), 10^9 + 1)", lambda x: mp.binomial(mp.sqrt(x), 10**9 + 1), "2 30".split()),
    ("binomial(-sqrt(x), 10^12)", lambda x: mp.binomial(-mp.sqrt(x), 10**12), "0.5 7".split()),
    ("exp(x)", mp.exp, both_signs("1e-20 1 700")),
    ("log(x)", mp.log, "1e-300 0.75 1.0009765625 1e300".split()),
    ("sin(x)", mp.sin, "1e-200 3 -100 1e22".split()),
    ("cos(x)", mp.cos, "0.5 11 1e22".split()),
    ("tan(x)", mp.tan, "1e-9 1.5 -11".split()),
    ("asin(x)", mp.asin, "1e-30 0.3 -0.9990234375".split()),
    ("acos(x)", mp.acos, "-0.3 0.9990234375".split()),
    ("atan(x)", mp.atan, both_signs("1e-30 0.4 0.5 2 3 1e30")),
    ("atan2(x, -2)", lambda x: mp.atan2(x, -2), both_signs("0.1 7")),
    ("sinh(x)", mp.sinh, both_signs("1e-60 2 700")),
    ("cosh(x)", mp.cosh, "1e-9 -700".split()),
    ("tanh(x)", mp.tanh, both_signs("1e-60 2 700")),
    ("asinh(x)", mp.asinh, both_signs("1e-60 2 1e200")),
    ("acosh(x)", mp.acosh, "1.0009765625 3 1e100".split()),
    ("atanh(x)", mp.atanh, both_signs("1e-60 0.9990234375")),
    ("x^(2/7)", lambda x: x ** (mpf(2) / 7), "1e-100 3 1e100".split()),
]

for formula, function, arguments in TABLE:
    for x in arguments:
        print(formula, x, mp.nstr(function(mpf(x)), 18), sep="\t")
