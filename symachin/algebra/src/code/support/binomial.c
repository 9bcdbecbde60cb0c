/* The binomial coefficient: a product for a whole k, else a quotient of gamma functions. */
static inline double sm_binomial(double n, double k) {
    if (k != floor(k)) {
        const double rest = n - k + 1.0;
        return rest <= 0.0 && rest == floor(rest) ? 0.0 : tgamma(n + 1.0) / tgamma(k + 1.0) / tgamma(rest);
    }
    const double count = n >= 0.0 && n == floor(n) ? fmin(k, n - k) : k;
    double product = count < 0.0 ? 0.0 : 1.0;
    for (double i = 0.0; i < fmin(count, 1e4) && isfinite(product); i += 1.0) {
        product = product * (n - i) / (i + 1.0);
    }
    if (count <= 1e4 || !isfinite(product)) {
        return product;
    }
    /* The size goes as gamma(z + d) / gamma(z) with z = k + 1, which is z^d times a correction from Stirling's series. */
    const double d = -n - 1.0, first = 1e4 + 1.0, last = count + 1.0;
    const double before = (first + d - 0.5) * log1p(d / first) - d / (12.0 * first * (first + d));
    const double after = (last + d - 0.5) * log1p(d / last) - d / (12.0 * last * (last + d));
    return (fmod(count, 2.0) == 0.0 ? product : -product) * pow(last / first, d) * exp(after - before);
}
