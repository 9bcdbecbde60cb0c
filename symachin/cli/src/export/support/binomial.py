def _binomial(n, k):
    """The binomial coefficient: a product for a whole k, else a quotient of gamma functions."""
    if k % 1.0 != 0.0:
        rest = n - k + 1.0
        if rest <= 0.0 and rest % 1.0 == 0.0:
            return 0.0
        return math.gamma(n + 1.0) / math.gamma(k + 1.0) / math.gamma(rest)
    count = min(k, n - k) if n >= 0.0 and n % 1.0 == 0.0 else k
    product = 0.0 if count < 0.0 else 1.0
    for i in range(int(count)):
        product = product * (n - i) / (i + 1.0)
    return product
