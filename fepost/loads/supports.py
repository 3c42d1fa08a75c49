"""The supports of a hold model. In N and mm, but for the moments."""

SHEAR_MODULUS = 0.792e5


def isc_spring(shear_area: float, hold_length: float, nodes: int) -> float:
    """K in N/mm, at each node where a member meets a bulkhead (ISC 5.4.1)."""
    return 5 * SHEAR_MODULUS * shear_area / (6 * hold_length * nodes)


def abs_spring(shear_area: float, hold_length: float, nodes: int) -> float:
    """A_s/ℓ_s: the area of each spring rod over its length (ABS 4/5.1)."""
    return 0.77 * shear_area / (nodes * hold_length)


def abs_end_force(fixed_moment: float, loaded_moment: float, distance: float) -> float:
    """F_VL or F_HL, which makes the moment run linearly from the loaded section to the fixed end (ABS 4/5.3)."""
    return (fixed_moment - loaded_moment) / distance
