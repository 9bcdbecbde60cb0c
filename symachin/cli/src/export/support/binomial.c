/* The binomial coefficient: a product for a whole k, else a quotient of gamma functions. */
static inline double sm_binomial(double n, double k) {
    if (k != floor(k)) {
        const double rest = n - k + 1.0;
        return rest <= 0.0 && rest == floor(rest) ? 0.0 : tgamma(n + 1.0) / tgamma(k + 1.0) / tgamma(rest);
    }
    const double count = n >= 0.0 && n == floor(n) ? fmin(k, n - k) : k;
    double product = count < 0.0 ? 0.0 : 1.0;
    for (double i = 0.0; i < count && isfinite(product); i += 1.0) {
        product = product * (n - i) / (i + 1.0);
    }
    return product;
}
