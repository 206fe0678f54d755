"""Random numbers that depend on the seed alone, whichever thread draws them."""

from typing import Any

from solver.runtime.compiled import kernel

_MULTIPLIER, _INCREMENT = 6364136223846793005, 1442695040888963407  # Knuth's MMIX generator
_BITS = (1 << 30) - 1


@kernel
def uniform(status: Any) -> float:
    status.random = status.random * _MULTIPLIER + _INCREMENT
    return (((status.random >> 33) & _BITS) + 0.5) / (_BITS + 1)


@kernel
def below(status: Any, limit: int) -> int:
    return int(uniform(status) * limit)


@kernel
def scatter(salt: int, key: int) -> float:
    """A number from 0 to 1 that looks random, and is the same whenever it is asked for."""
    mixed = (salt + key) * _MULTIPLIER
    mixed = (mixed ^ (mixed >> 29)) * _MULTIPLIER
    return ((mixed >> 33) & _BITS) / (_BITS + 1)
