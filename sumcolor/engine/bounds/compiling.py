"""Kernels for code that only other kernels call, and for floating point that only guides."""

from __future__ import annotations

from collections.abc import Callable

from sumcolor.engine.core.kernel import Arguments, Kernel, Returned

_LEAN = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}


def inner_kernel(function: Callable[Arguments, Returned]) -> Kernel[Arguments, Returned]:
    """A lean kernel with no way in from Python once compiled. That way is slow to compile."""
    return Kernel(function, **_LEAN, no_cpython_wrapper=True)


def fast_kernel(function: Callable[Arguments, Returned]) -> Kernel[Arguments, Returned]:
    """A lean kernel whose sums may be regrouped. Run only its compiled form."""
    return Kernel(function, **_LEAN, fastmath=True)


def fast_inner_kernel(function: Callable[Arguments, Returned]) -> Kernel[Arguments, Returned]:
    return Kernel(function, **_LEAN, fastmath=True, no_cpython_wrapper=True)
