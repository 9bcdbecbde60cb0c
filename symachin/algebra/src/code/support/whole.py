def _floor(x):
    return float(math.floor(x))


def _modulo(a, b):
    return float(a % b)
