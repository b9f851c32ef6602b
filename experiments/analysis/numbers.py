"""Numbers as a reader wants them."""

import math


def _decimals(value: float, digits: int) -> int:
    return digits - 1 - math.floor(math.log10(abs(value)))


def _to(value: float, decimals: int) -> str:
    return f"{round(value, decimals):,.{max(decimals, 0)}f}"


def number(value: float) -> str:
    """Whole numbers in full, and others to three digits.

    >>> [number(each) for each in (4828650, 0.012345, 1234.56, 3e-9)]
    ['4,828,650', '0.0123', '1,235', '3e-09']
    """
    if not math.isfinite(value):
        return "-" if math.isnan(value) else "∞" if value > 0 else "-∞"
    if value == int(value):
        return f"{int(value):,}"
    return f"{value:.2g}" if abs(value) < 1e-5 else _to(value, max(_decimals(value, 3), 0))


def compact(value: float) -> str:
    """To three digits, for print.

    >>> [compact(each) for each in (11_123_456, 999_600, 48_210, 9_999, 0.012345, -2e10)]
    ['11.1M', '1.00M', '48.2k', '9,999', '0.0123', '-20.0G']
    """
    if not 10_000 <= abs(value) < 999.5e12:
        return f"{value:.3g}" if 10_000 <= abs(value) < math.inf else number(value)
    rounded = float(f"{value:.3g}")
    thousands = int(math.log10(abs(rounded))) // 3
    scaled = rounded / 1000**thousands
    return _to(scaled, _decimals(scaled, 3)) + " kMGT"[thousands]


def as_published(value: float) -> str:
    """With all its digits."""
    return "-" if math.isnan(value) else f"{value:,.15g}"


def with_margin(value: float, margin: float) -> str:
    """To the second digit of the margin.

    >>> with_margin(272071.3, 112.9), with_margin(0.51234, 0.0123)
    ('272,070 ± 110', '0.512 ± 0.012')
    """
    if not margin > 1e-9 * abs(value):
        return number(value)
    decimals = _decimals(margin, 2)
    return f"{_to(value, decimals)} ± {_to(margin, decimals)}"


def between(least: float, most: float) -> str:
    if least == most or math.isnan(least):
        return number(least)
    if math.isinf(most):
        return f"> {number(least)}" if least > 0 else "unknown"
    return f"{number(least)} to {number(most)}"
