/* (re, im) times (c, d). */
static inline void sm_times(double *re, double *im, double c, double d) {
    const double real = *re * c - *im * d;
    *im = *re * d + *im * c;
    *re = real;
}

/* The derivative of the given order of the Fermi-Dirac integral of order 1/2: -Li_s(-exp(x)) with s = 3/2 - order. */
static inline double sm_fermi(double order, double x) {
    const double pi = 3.141592653589793, p = 0.5 - order;
    const double weights[7] = {12.0, -720.0, 30240.0, -1209600.0, 47900160.0, -1307674368e3 / 691.0, 74724249600.0};
    const int steps = (int)fmin(order, 200.0);
    double sum = 0.0, re = 0.0, im = 0.0, over_re = 0.0, over_im = 0.0;
    if (x < -1.0 - order / 2.0) {
        for (double power = exp(x), k = 1.0;; power *= -exp(x), k += 1.0) {
            const double term = power * pow(k, order - 1.5);
            sum += term;
            if (fabs(term) <= 1e-17 * fabs(sum) || !isfinite(sum)) {
                return sum;
            }
        }
    }
    /* Li_s(-exp(x)) = 2 gamma(1 - s) Re sum w^(s - 1) over w = -x + (2k + 1) pi i, with an Euler-Maclaurin tail. */
    for (int k = 0; k <= 8; k++) {
        const double y = (2 * k + 1) * pi, size = hypot(x, y), large = sqrt(0.5 * size + 0.5 * fabs(x));
        re = x > 0.0 ? 0.5 * y / large : large;
        im = x > 0.0 ? large : 0.5 * y / large;
        over_re = -x / size / size;
        over_im = -y / size / size;
        for (int step = 0; step < steps; step++) {
            sm_times(&re, &im, over_re, over_im);
        }
        sum += k < 8 ? re : 0.5 * re;
    }
    sum -= (re * 17.0 * pi - im * x) / (2.0 * pi * (p + 1.0));
    sm_times(&over_re, &over_im, 0.0, 2.0 * pi);
    double falling = p;
    for (int j = 0; j < 7; j++) {
        sm_times(&re, &im, over_re, over_im);
        sum -= falling * re / weights[j];
        sm_times(&re, &im, over_re, over_im);
        falling *= (p - 2 * j - 1.0) * (p - 2 * j - 2.0);
    }
    for (int k = 0; k < steps; k++) {
        sum *= k - 0.5;
    }
    return 4.0 * sqrt(pi) * sum;
}

/* By Newton's method on the logarithm, which is concave. */
static inline double sm_inverse_fermi(double value) {
    double x = value < 2.0 ? log(value) : pow(cbrt(0.75 * sqrt(3.141592653589793) * value), 2.0);
    for (int turn = 0; turn < 40 && value >= 1e-18 && value < 1e18; turn++) {
        const double here = sm_fermi(0.0, x), step = log(here / value) * here / sm_fermi(1.0, x);
        x -= step;
        if (fabs(step) <= 1e-9 * fmax(fabs(x), 1.0)) {
            break;
        }
    }
    return x;
}
