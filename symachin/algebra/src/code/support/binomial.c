/* sin(pi x). */
static inline double sm_sine_of_turns(double x) {
    return sin(3.141592653589793 * (x - round(x))) * (fmod(round(x), 2.0) == 0.0 ? 1.0 : -1.0);
}

static inline double sm_stirling_rest(double z) {
    const double s = 1.0 / (z * z);
    return (1.0 / 12.0 - s * (1.0 / 360.0 - s * (1.0 / 1260.0 - s * (1.0 / 1680.0 - s / 1188.0)))) / z;
}

/* gamma(p + q) / (gamma(p) gamma(q)) for positive p and q, by Stirling's series where those overflow. */
static inline double sm_inverse_beta(double p, double q) {
    const double a = fmin(p, q), b = fmax(p, q), rest = sm_stirling_rest(a + b) - sm_stirling_rest(b);
    if (a + b < 170.0) {
        return tgamma(a + b) / tgamma(b) / tgamma(a);
    }
    if (a < 16.0) {
        const double half = pow(b, 0.5 * a);
        return half / tgamma(a) * half * exp((a + b - 0.5) * log1p(a / b) - a + rest);
    }
    const double exponent = a * log1p(b / a) + b * log1p(a / b) + rest - sm_stirling_rest(a);
    return sqrt(a / (6.283185307179586 * (1.0 + a / b))) * exp(exponent);
}

/* The reflection formula brings each negative argument of gamma to a positive one. */
static inline double sm_binomial_by_gamma(double n, double k) {
    const double pi = 3.141592653589793, low = fmin(k, n - k), high = fmax(k, n - k);
    if (!isfinite(n - k) || (n < 0.0 && n == floor(n))) {
        return NAN;
    }
    if (n - k < 0.0 && n - k == floor(n - k)) {
        return 0.0;
    }
    if (low > -100.0 && high < 100.0 && fabs(n) < 100.0) {
        return tgamma(n + 1.0) / tgamma(low + 1.0) / tgamma(high + 1.0);
    }
    if (low > -1.0) {
        return sm_inverse_beta(low + 1.0, high + 1.0) / (n + 1.0);
    }
    if (n > -1.0) {
        return -sm_sine_of_turns(low) / pi / sm_inverse_beta(n + 1.0, -low);
    }
    const double sines = sm_sine_of_turns(low) / sm_sine_of_turns(n);
    if (high > -1.0) {
        return sines * sm_inverse_beta(-n, high + 1.0) / -low;
    }
    return -sines * sm_sine_of_turns(high) / pi / sm_inverse_beta(-low, -high);
}

/* The binomial coefficient: a product for a whole k, else a quotient of gamma functions. */
static inline double sm_binomial(double n, double k) {
    if (k != floor(k) || isinf(k)) {
        return sm_binomial_by_gamma(n, k);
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
