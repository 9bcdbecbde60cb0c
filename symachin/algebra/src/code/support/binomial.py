def _binomial(n, k):
    """The binomial coefficient: a product for a whole k, else a quotient of gamma functions."""
    if k % 1.0 != 0.0:
        rest = n - k + 1.0
        if rest <= 0.0 and rest % 1.0 == 0.0:
            return 0.0
        return math.gamma(n + 1.0) / math.gamma(k + 1.0) / math.gamma(rest)
    count = min(k, n - k) if n >= 0.0 and n % 1.0 == 0.0 else k
    product = 0.0 if count < 0.0 else 1.0
    for i in range(int(min(count, 1e4))):
        product = product * (n - i) / (i + 1.0)
    if count <= 1e4 or not math.isfinite(product):
        return product
    # The size goes as gamma(z + d) / gamma(z) with z = k + 1, which is z^d times a correction from Stirling's series.
    d, first, last = -n - 1.0, 1e4 + 1.0, count + 1.0
    before, after = ((z + d - 0.5) * math.log1p(d / z) - d / (12.0 * z * (z + d)) for z in (first, last))
    return (product if count % 2.0 == 0.0 else -product) * (last / first) ** d * math.exp(after - before)
