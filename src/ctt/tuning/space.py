"""Candidate configurations, spread over ranges by a Hammersley point set."""

from collections.abc import Mapping, Sequence

from ctt_validator import InputError

_PRIMES = (2, 3, 5, 7, 11, 13, 17)


def hammersley(count: int, dimensions: int) -> list[list[float]]:
    """Points 1 to `count`: an even first coordinate, then a radical inverse for each prime."""
    return [
        [(index - 0.5) / count, *(_radical_inverse(index, p) for p in _PRIMES[: dimensions - 1])]
        for index in range(1, count + 1)
    ]


def _radical_inverse(number: int, base: int) -> float:
    """The digits of the number, mirrored at the point."""
    rest, digit = divmod(number, base)
    return (digit + _radical_inverse(rest, base)) / base if number else 0.0


def sample(ranges: Mapping[str, Sequence[float]], count: int) -> list[dict[str, float]]:
    for name, ends in ranges.items():
        match ends:
            case [int() | float() as least, int() | float() as most] if 0 <= least <= most:
                continue
        raise InputError(f"the range of {name} must be [least,most], from 0 up, not {ends}")
    return [
        {name: _within(ranges[name], share) for name, share in zip(ranges, point, strict=True)}
        for point in hammersley(count, len(ranges))
    ]


def _within(ends: Sequence[float], share: float) -> float:
    """Temperatures and weights act by ratio, so a range is logarithmic unless it starts at 0."""
    least, most = ends
    value = least * (most / least) ** share if least else most * share
    return float(f"{value:.4g}")
