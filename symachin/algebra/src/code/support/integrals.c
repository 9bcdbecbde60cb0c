/* 2/sqrt(pi) times the integral of exp(t^2) from 0. */
static inline double sm_erfi(double x) {
    const double square = x * x, half = square < 40.0 ? 1.0 : exp(0.5 * square);
    double term = 1.0, sum = 1.0;
    if (square > 800.0) {
        return copysign(INFINITY, x);
    }
    for (double k = 1.0; k < (square < 40.0 ? 140.0 : 36.0); k += 1.0) {
        term *= square < 40.0 ? square / k * (k - 0.5) / (k + 0.5) : (k - 0.5) / square;
        sum += term;
    }
    return sum * (square < 40.0 ? x : 0.5 / x) * 1.1283791670955126 * half * half;
}

/* The exponential integral: a continued fraction to the left, a power series, and an asymptotic one to the right. */
static inline double sm_ei(double x) {
    double sum = 0.0;
    if (x < -1.0) {
        for (double k = 110.0; k > 0.0; k -= 1.0) {
            sum = k * k / (2.0 * k + 1.0 - x - sum);
        }
        return -exp(x) / (1.0 - x - sum);
    }
    if (x > 40.0) {
        for (double k = 40.0; k > 0.0; k -= 1.0) {
            sum = 1.0 + sum * k / x;
        }
        return x > 800.0 ? INFINITY : sum / x * exp(0.5 * x) * exp(0.5 * x);
    }
    for (double k = 129.0; k > 0.0; k -= 1.0) {
        sum = x / k * (1.0 / k + sum);
    }
    return 0.5772156649015329 + log(fabs(x)) + sum;
}

/* For a positive x: the sine integral if `lowest` is 1, and the cosine integral if it is 2. */
static inline double sm_circular_integral(double lowest, double x) {
    double re = 0.0, im = 0.0;
    if (x <= 3.0) {
        for (double n = lowest + 34.0; n > 0.0; n -= 2.0) {
            re = 1.0 / n - re * x * x / ((n + 1.0) * (n + 2.0));
        }
        return lowest == 1.0 ? x * re : 0.5772156649015329 + log(x) - 0.5 * x * x * re;
    }
    for (double k = 90.0; k >= 0.0; k -= 1.0) {
        const double a = 2.0 * k + 1.0 - re, b = x - im, size = hypot(a, b), above = k == 0.0 ? 1.0 : k * k;
        re = above * a / size / size;
        im = -above * b / size / size;
    }
    return lowest == 1.0 ? 1.5707963267948966 + im * cos(x) - re * sin(x) : -re * cos(x) - im * sin(x);
}

static inline double sm_si(double x) {
    return copysign(sm_circular_integral(1.0, fabs(x)), x);
}

static inline double sm_ci(double x) {
    return x < 0.0 ? NAN : sm_circular_integral(2.0, x);
}

/* Riemann's zeta function: the Euler-Maclaurin formula, and the functional equation to the left. */
static inline double sm_zeta(double s) {
    const double weights[7] = {12.0, -720.0, 30240.0, -1209600.0, 47900160.0, -1307674368e3 / 691.0, 74724249600.0};
    const double pi = 3.141592653589793, turns = round(0.5 * s);
    double sum = 12.0 / (s - 1.0) + 0.5, term = s / 12.0;
    if (s < -0.5) {
        const double sine = sin(0.5 * pi * (s - 2.0 * turns)) * (fmod(turns, 2.0) == 0.0 ? 1.0 : -1.0);
        return sine == 0.0 ? 0.0 : sine * pow(2.0 * pi, s) / pi * tgamma(1.0 - s) * sm_zeta(1.0 - s);
    }
    if (s > 60.0) {
        return 1.0;
    }
    for (int j = 0; j < 7; j++) {
        sum += term / weights[j];
        term *= (s + 2 * j + 1.0) * (s + 2 * j + 2.0) / 144.0;
    }
    sum *= pow(12.0, -s);
    for (double n = 11.0; n > 0.0; n -= 1.0) {
        sum += pow(n, -s);
    }
    return sum;
}
