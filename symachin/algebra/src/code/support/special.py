"""Special functions in floats. Exported code gets those that it needs."""

import math

from elementary import _cos, _divide, _exp, _gamma, _log, _pow, _sin


def _bernoulli_near_zero(order: float, x: float) -> float:
    """The Taylor series, whose coefficient of an even x^m is 2 zeta(m) / (2 pi)^m with alternating sign."""
    m = max(order + order % 2.0, 2.0)
    term = (x / math.tau if m > order else 1.0) * (-2.0 if m % 4.0 == 0.0 else 2.0)
    for factor in range(int(order)):
        term *= (m - factor) / math.tau
    total = 0.0
    while abs(term) > 1e-18 * abs(total):
        corrections = 1.0 - (m + 1.0) * (m + 2.0) / 96000.0 * (1.0 - (m + 3.0) * (m + 4.0) / 67200.0)
        tail = 40.0**-m * (40.0 / (m - 1.0) + 0.5 + m / 480.0 * corrections)
        total += term * (tail + sum(k**-m for k in range(39, 0, -1)))
        term *= -((x / math.tau) ** 2) * (m + 1.0) * (m + 2.0) / ((m + 1.0 - order) * (m + 2.0 - order))
        m += 2.0
    return total


def _bernoulli(order: float, x: float) -> float:
    """The derivative of x / (exp(x) - 1), of any order but the first."""
    size = abs(x)
    if math.isnan(x) or (order == 0.0 and x < 700.0):
        return 1.0 if x == 0.0 else x / math.expm1(x)
    if size <= 3.0:
        return _bernoulli_near_zero(order, x)
    total = 0.0
    for k in range(19 + int(3.0 * min(order, 200.0) / size), 0, -1):
        half = math.exp(-0.5 * k * size)
        total += _pow(k, order - 1.0) * (k * size - order) * half * half
    return -total if x > 0.0 and order % 2.0 == 1.0 else total


def _fermi(order: float, x: float) -> float:
    """The derivative of the given order of the Fermi-Dirac integral of order 1/2: -Li_s(-exp(x)), s = 3/2 - order."""
    if x < -1.0 - order / 2.0:
        exponential, total, k = math.exp(x), 0.0, 1.0
        while True:
            term = exponential * _pow(k, order - 1.5)
            total += term
            if abs(term) <= 1e-17 * abs(total) or not math.isfinite(total):
                return total
            exponential, k = -exponential * math.exp(x), k + 1.0
    # Li_s(-exp(x)) = 2 gamma(1 - s) Re sum w^(s - 1) over w = -x + (2k + 1) pi i, with an Euler-Maclaurin tail.
    p, total = 0.5 - order, 0.0
    for k in range(9):
        w = complex(-x, (2 * k + 1) * math.pi)
        large = math.sqrt(0.5 * abs(w) + 0.5 * abs(x))
        power = complex(0.5 * w.imag / large, large) if x > 0.0 else complex(large, 0.5 * w.imag / large)
        for _ in range(int(order)):
            power /= w
        total += power.real if k < 8 else 0.5 * power.real
    total -= (power * w).imag / (math.tau * (p + 1.0))
    step, falling = complex(0.0, math.tau) / w, p
    for weight in (12.0, -720.0, 30240.0, -1209600.0, 47900160.0, -1307674368e3 / 691.0, 74724249600.0):
        total -= falling * (power * step).real / weight
        power, falling, p = power * step * step, falling * (p - 1.0) * (p - 2.0), p - 2.0
    return -2.0 * _gamma(order - 0.5) * total


def _inverse_fermi(value: float) -> float:
    """By Newton's method on the logarithm, which is concave."""
    x = _log(value) if value < 2.0 else (0.75 * math.sqrt(math.pi) * value) ** (2.0 / 3.0)
    for _ in range(40 if 1e-18 <= value < 1e18 else 0):
        here = _fermi(0.0, x)
        step = math.log(here / value) * here / _fermi(1.0, x)
        x -= step
        if abs(step) <= 1e-9 * max(abs(x), 1.0):
            break
    return x


def _polygamma(n: float, x: float) -> float:
    """Derivative number n + 1 of the logarithm of the gamma function."""
    if not 0.0 <= n <= 170.0 or n % 1.0 != 0.0 or (x <= 0.0 and x % 1.0 == 0.0) or x == -math.inf:
        return math.nan
    sign, total = -1.0 if n % 2.0 == 0.0 else 1.0, 0.0
    if x < 0.0:
        return _polygamma(n, x % 1.0) + sign * (_polygamma(n, -x % 1.0) - _polygamma(n, 1.0 - x))
    while x < 15.0 + n:
        total += _pow(x, -n - 1.0)
        x += 1.0
    total += (-math.log(x) if n == 0.0 else _pow(x, -n) / n) + 0.5 * _pow(x, -n - 1.0)
    term, k = (n + 1.0) * _pow(x, -n - 2.0), n + 2.0
    for weight in (12.0, -720.0, 30240.0, -1209600.0, 47900160.0, -1307674368e3 / 691.0, 74724249600.0):
        total += term / weight
        term, k = term * k * (k + 1.0) / (x * x), k + 2.0
    return sign * math.gamma(n + 1.0) * total


def _sine_of_turns(x: float) -> float:
    """sin(pi x)."""
    return math.sin(math.pi * math.remainder(x, 1.0)) * (1.0 if abs(math.remainder(x, 2.0)) <= 0.5 else -1.0)


def _stirling_rest(z: float) -> float:
    s = 1.0 / (z * z)
    return (1.0 / 12.0 - s * (1.0 / 360.0 - s * (1.0 / 1260.0 - s * (1.0 / 1680.0 - s / 1188.0)))) / z


def _inverse_beta(p: float, q: float) -> float:
    """gamma(p + q) / (gamma(p) gamma(q)) for positive p and q, by Stirling's series where those overflow."""
    a, b = min(p, q), max(p, q)
    if a + b < 170.0:
        return _gamma(a + b) / _gamma(b) / _gamma(a)
    rest = _stirling_rest(a + b) - _stirling_rest(b)
    if a < 16.0:
        half = _pow(b, 0.5 * a)
        return half / _gamma(a) * half * _exp((a + b - 0.5) * math.log1p(a / b) - a + rest)
    exponent = a * math.log1p(b / a) + b * math.log1p(a / b) + rest - _stirling_rest(a)
    return math.sqrt(a / (math.tau * (1.0 + a / b))) * _exp(exponent)


def _binomial_by_gamma(n: float, k: float) -> float:
    """The reflection formula brings each negative argument of gamma to a positive one."""
    low, high = min(k, n - k), max(k, n - k)
    if not math.isfinite(n - k) or (n < 0.0 and n % 1.0 == 0.0):
        return math.nan
    if n - k < 0.0 and (n - k) % 1.0 == 0.0:
        return 0.0
    if low > -100.0 and high < 100.0 and abs(n) < 100.0:
        return _gamma(n + 1.0) / _gamma(low + 1.0) / _gamma(high + 1.0)
    if low > -1.0:
        return _inverse_beta(low + 1.0, high + 1.0) / (n + 1.0)
    if n > -1.0:
        return _divide(-_sine_of_turns(low) / math.pi, _inverse_beta(n + 1.0, -low))
    sines = _sine_of_turns(low) / _sine_of_turns(n)
    if high > -1.0:
        return sines * _inverse_beta(-n, high + 1.0) / -low
    return -sines * _sine_of_turns(high) / math.pi / _inverse_beta(-low, -high)


def _binomial(n: float, k: float) -> float:
    """The binomial coefficient: a product for a whole k, else a quotient of gamma functions."""
    if k % 1.0 != 0.0:
        return _binomial_by_gamma(n, k)
    count = min(k, n - k) if n >= 0.0 and n % 1.0 == 0.0 else k
    product = 0.0 if count < 0.0 else 1.0
    for i in range(int(max(min(count, 1e4), 0.0))):
        product = product * (n - i) / (i + 1.0)
        if not math.isfinite(product):
            return product
    if count <= 1e4:
        return product
    # The size goes as gamma(z + d) / gamma(z) with z = k + 1, which is z^d times a correction from Stirling's series.
    d, first, last = -n - 1.0, 1e4 + 1.0, count + 1.0
    before, after = ((z + d - 0.5) * math.log1p(d / z) - d / (12.0 * z * (z + d)) for z in (first, last))
    return (product if count % 2.0 == 0.0 else -product) * _pow(last / first, d) * _exp(after - before)


def _erfi(x: float) -> float:
    """2/sqrt(pi) times the integral of exp(t^2) from 0."""
    square, term, total = x * x, 1.0, 1.0
    if square > 800.0:
        return math.copysign(math.inf, x)
    for k in range(1, 140 if square < 40.0 else 36):
        term *= square / k * (k - 0.5) / (k + 0.5) if square < 40.0 else (k - 0.5) / square
        total += term
    half = 1.0 if square < 40.0 else math.exp(0.5 * square)
    return total * (x if square < 40.0 else 0.5 / x) * 1.1283791670955126 * half * half


def _ei(x: float) -> float:
    """The exponential integral: a continued fraction to the left, a power series, an asymptotic one to the right."""
    total = 0.0
    if x < -1.0:
        for k in range(110, 0, -1):
            total = k * k / (2.0 * k + 1.0 - x - total)
        return -math.exp(x) / (1.0 - x - total)
    if x > 40.0:
        for k in range(40, 0, -1):
            total = 1.0 + total * k / x
        return math.inf if x > 800.0 else total / x * math.exp(0.5 * x) * math.exp(0.5 * x)
    for k in range(129, 0, -1):
        total = x / k * (1.0 / k + total)
    return 0.5772156649015329 + _log(abs(x)) + total


def _circular_integral(lowest: int, x: float) -> float:
    """For a positive x: the sine integral if `lowest` is 1, and the cosine integral if it is 2."""
    re, im = 0.0, 0.0
    if x <= 3.0:
        for n in range(lowest + 34, 0, -2):
            re = 1.0 / n - re * x * x / ((n + 1.0) * (n + 2.0))
        return x * re if lowest == 1 else 0.5772156649015329 + _log(x) - 0.5 * x * x * re
    for k in range(90, -1, -1):
        a, b, above = 2.0 * k + 1.0 - re, x - im, max(k * k, 1)
        size = math.hypot(a, b)
        re, im = above * a / size / size, -above * b / size / size
    return 0.5 * math.pi + im * _cos(x) - re * _sin(x) if lowest == 1 else -re * _cos(x) - im * _sin(x)


def _si(x: float) -> float:
    return math.copysign(_circular_integral(1, abs(x)), x)


def _ci(x: float) -> float:
    return math.nan if x < 0.0 else _circular_integral(2, x)


def _zeta(s: float) -> float:
    """Riemann's zeta function: the Euler-Maclaurin formula, and the functional equation to the left."""
    if s < -0.5:
        sine = _sine_of_turns(0.5 * s)
        return 0.0 if sine == 0.0 else sine * (2.0 * math.pi) ** s / math.pi * _gamma(1.0 - s) * _zeta(1.0 - s)
    if s > 60.0:
        return 1.0
    total, term = _divide(12.0, s - 1.0) + 0.5, s / 12.0
    for j, weight in enumerate([12.0, -720.0, 30240.0, -1209600.0, 47900160.0, -1307674368e3 / 691.0, 74724249600.0]):
        total += term / weight
        term *= (s + 2 * j + 1.0) * (s + 2 * j + 2.0) / 144.0
    return total * 12.0**-s + sum(n**-s for n in range(11, 0, -1))
