/* Derivative number n + 1 of the logarithm of the gamma function. */
static inline double sm_polygamma(double n, double x) {
    const double weights[7] = {12.0, -720.0, 30240.0, -1209600.0, 47900160.0, -1307674368e3 / 691.0, 74724249600.0};
    const double sign = fmod(n, 2.0) == 0.0 ? -1.0 : 1.0;
    double sum = 0.0;
    if (!(n >= 0.0 && n <= 170.0) || n != floor(n) || (x <= 0.0 && x == floor(x))) {
        return NAN;
    }
    if (x < 0.0) {
        return sm_polygamma(n, x - floor(x)) + sign * (sm_polygamma(n, -x - floor(-x)) - sm_polygamma(n, 1.0 - x));
    }
    for (; x < 15.0 + n; x += 1.0) {
        sum += pow(x, -n - 1.0);
    }
    sum += (n == 0.0 ? -log(x) : pow(x, -n) / n) + 0.5 * pow(x, -n - 1.0);
    double term = (n + 1.0) * pow(x, -n - 2.0);
    for (int j = 0; j < 7; j++) {
        sum += term / weights[j];
        term *= (n + 2 * j + 2.0) * (n + 2 * j + 3.0) / (x * x);
    }
    return sign * tgamma(n + 1.0) * sum;
}
