def _bernoulli_near_zero(order, x):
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


def _bernoulli(order, x):
    """The derivative of x / (exp(x) - 1), of any order but the first."""
    size = abs(x)
    if math.isnan(x) or (order == 0.0 and x < 700.0):
        return 1.0 if x == 0.0 else x / math.expm1(x)
    if size <= 3.0:
        return _bernoulli_near_zero(order, x)
    total = 0.0
    for k in range(19 + int(3.0 * order / size), 0, -1):
        half = math.exp(-0.5 * k * size)
        total += k ** (order - 1.0) * (k * size - order) * half * half
    return -total if x > 0.0 and order % 2.0 == 1.0 else total
