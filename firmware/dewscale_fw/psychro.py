"""Moist air, cheaply enough for 32-bit floats on a microcontroller.

Saturation pressure has Buck's form, e = a·exp((b − t/d)·t/(c + t)): one `exp`, and an inverse that is
the root of a quadratic. The constants are least-squares fits to the IAPWS formulations.
"""

from math import exp, log, sqrt

WATER = (611.18843, 18.511615, 254.68974, 259.69679)  # a, b, c, d; fitted from 0 to 80 °C
ICE = (611.16106, 22.953186, 278.68599, 416.07424)  # fitted from −60 to 0 °C

COEFFICIENT_PER_K = 6.6e-4  # an aspirated psychrometer with a liquid wick (Karp 1983, equation 4)
ICE_COEFFICIENT_PER_K = 5.8e-4  # the same with a frozen wick (equation 4a)


def saturation_pa(t_c: float, over: tuple[float, float, float, float] = WATER) -> float:
    """The vapour pressure over plane water, or over `ICE`."""
    a, b, c, d = over
    return a * exp((b - t_c / d) * t_c / (c + t_c))


def saturation_growth_per_k(t_c: float) -> float:
    """d(ln e)/dt over water: about 0.06 at room temperature."""
    _, b, c, d = WATER
    return (b * c - t_c * (t_c + 2 * c) / d) / ((c + t_c) * (c + t_c))


def dew_point_c(vapour_pa: float, over: tuple[float, float, float, float] = WATER) -> float:
    """The inverse of `saturation_pa`; over `ICE` it is the frost point. The pressure must be positive."""
    a, b, c, d = over
    y = log(vapour_pa / a)
    # This arrangement of the root subtracts no nearly equal numbers, so it stays smooth through 0 °C.
    return 2 * c * y / (b - y + sqrt((b - y) * (b - y) - 4 * c * y / d))


def psychrometer_pa(
    dry_c: float,
    wet_c: float,
    pressure_pa: float,
    coefficient_per_k: float = COEFFICIENT_PER_K,
    over: tuple[float, float, float, float] = WATER,
) -> float:
    """The vapour pressure shown by a settled pair of bulbs (Karp 1983, equation 3)."""
    return saturation_pa(wet_c, over) - coefficient_per_k * pressure_pa * (dry_c - wet_c)
