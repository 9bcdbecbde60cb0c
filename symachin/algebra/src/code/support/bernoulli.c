/* The Taylor series, whose coefficient of an even x^m is 2 zeta(m) / (2 pi)^m with alternating sign. */
static inline double sm_bernoulli_near_zero(double order, double x) {
    const double turn = 6.283185307179586;
    const double first = fmax(order + fmod(order, 2.0), 2.0);
    double term = (first > order ? x / turn : 1.0) * (fmod(first, 4.0) == 0.0 ? -2.0 : 2.0);
    double sum = 0.0;
    for (double factor = 0.0; factor < order && isfinite(term); factor += 1.0) {
        term *= (first - factor) / turn;
    }
    for (double m = first; fabs(term) > 1e-18 * fabs(sum); m += 2.0) {
        const double corrections = 1.0 - (m + 1.0) * (m + 2.0) / 96000.0 * (1.0 - (m + 3.0) * (m + 4.0) / 67200.0);
        double zeta = pow(40.0, -m) * (40.0 / (m - 1.0) + 0.5 + m / 480.0 * corrections);
        for (int k = 39; k > 0; k--) {
            zeta += pow(k, -m);
        }
        sum += term * zeta;
        term *= -(x / turn) * (x / turn) * (m + 1.0) * (m + 2.0) / ((m + 1.0 - order) * (m + 2.0 - order));
    }
    return sum;
}

/* The derivative of x / (exp(x) - 1), of any order but the first. */
static inline double sm_bernoulli(double order, double x) {
    const double size = fabs(x);
    if (isnan(x) || (order == 0.0 && x < 700.0)) {
        return x == 0.0 ? 1.0 : x / expm1(x);
    }
    if (size <= 3.0) {
        return sm_bernoulli_near_zero(order, x);
    }
    double sum = 0.0;
    for (int k = 19 + (int)(3.0 * fmin(order, 200.0) / size); k > 0; k--) {
        const double half = exp(-0.5 * k * size);
        sum += pow(k, order - 1.0) * (k * size - order) * half * half;
    }
    return x > 0.0 && fmod(order, 2.0) == 1.0 ? -sum : sum;
}
