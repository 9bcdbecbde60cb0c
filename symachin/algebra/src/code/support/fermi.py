def _fermi(order, x):
    """The derivative of the given order of the Fermi-Dirac integral of order 1/2: -Li_s(-exp(x)), s = 3/2 - order."""
    if x < -1.0 - order / 2.0:
        power, total, k = math.exp(x), 0.0, 1.0
        while True:
            term = power * k ** (order - 1.5)
            total += term
            if abs(term) <= 1e-17 * abs(total):
                return total
            power, k = -power * math.exp(x), k + 1.0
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
    return -2.0 * math.gamma(order - 0.5) * total


def _inverse_fermi(value):
    """By Newton's method on the logarithm, which is concave."""
    x = math.log(value) if value < 2.0 else (0.75 * math.sqrt(math.pi) * value) ** (2.0 / 3.0)
    for _ in range(40 if 1e-18 <= value < 1e18 else 0):
        here = _fermi(0.0, x)
        step = math.log(here / value) * here / _fermi(1.0, x)
        x -= step
        if abs(step) <= 1e-9 * max(abs(x), 1.0):
            break
    return x
