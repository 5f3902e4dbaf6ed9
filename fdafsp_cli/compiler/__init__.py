"""Numba's decorators and cache, the vector type, and the clock that skips compiling."""
