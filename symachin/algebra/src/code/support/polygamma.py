def _polygamma(n, x):
    """Derivative number n + 1 of the logarithm of the gamma function."""
    if n < 0.0 or n % 1.0 != 0.0 or (x <= 0.0 and x % 1.0 == 0.0):
        raise ValueError("math domain error")
    sign, total = -1.0 if n % 2.0 == 0.0 else 1.0, 0.0
    if x < 0.0:
        return _polygamma(n, x % 1.0) + sign * (_polygamma(n, -x % 1.0) - _polygamma(n, 1.0 - x))
    while x < 15.0 + n:
        total += x ** (-n - 1.0)
        x += 1.0
    total += (-math.log(x) if n == 0.0 else x**-n / n) + 0.5 * x ** (-n - 1.0)
    term, k = (n + 1.0) * x ** (-n - 2.0), n + 2.0
    for weight in (12.0, -720.0, 30240.0, -1209600.0, 47900160.0, -1307674368e3 / 691.0, 74724249600.0):
        total += term / weight
        term, k = term * k * (k + 1.0) / (x * x), k + 2.0
    return sign * math.gamma(n + 1.0) * total
