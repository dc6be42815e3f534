"""From whatever NumPy can read to frames of integers that fit a core."""

import math
import warnings
from collections.abc import Mapping
from numbers import Real
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._floats import DTYPES, to_bits, widened

WIDEST_SAMPLE = 32


def as_frames(
    samples: ArrayLike, length: int, manifest: Mapping[str, Any]
) -> NDArray[Any]:
    """A contiguous array of integers, whose last axis is a frame of `length` values.

    A float for `--float` becomes its bits. An array that is one already is not copied.
    """
    if np.ma.is_masked(samples):
        raise ValueError("some samples are masked\n  fill them in, as with .filled(0)")
    try:
        array = np.asarray(samples)
    except ValueError:
        raise ValueError(
            f"the frames differ in length\n  give {length} values in each"
        ) from None
    floats = manifest["config"].get("float")
    if not floats:
        array = widened(array)
    if array.dtype.kind not in "biufcO" and array.dtype.name != "bfloat16":
        wanted = "floats" if floats else "integers"
        raise ValueError(f"samples cannot be of type {array.dtype}\n  give {wanted}")
    if array.dtype.kind == "c":
        array = _interleaved(array, manifest)
    array = shaped(array, length)
    if floats:
        for value in array.flat if array.dtype.kind == "O" else ():
            if not _is_real(value):
                raise ValueError(f"{value!r} is not a sample\n  give real numbers")
        if array.dtype.name == "uint16":
            warnings.warn(
                "uint16 samples are taken as integers; if they are the bits of "
                f"floats, view them as {DTYPES[floats]}",
                stacklevel=3,
            )
        return to_bits(array, floats)
    _check_values(array, manifest)
    if array.dtype.kind in "biu":
        smallest = min(8, array.itemsize * (2 if array.dtype.kind == "u" else 1))
        return np.require(array, f"i{smallest}", ["C", "ALIGNED"])
    return array.astype(np.int64, order="C")


def _interleaved(array: NDArray[Any], manifest: Mapping[str, Any]) -> NDArray[Any]:
    if manifest["config"]["detect"] != "noncoherent":
        raise ValueError(
            "the samples are complex, and this core takes real ones\n"
            "  give .real, or use demod --detect noncoherent"
        )
    return np.ascontiguousarray(array).view(array.real.dtype)


def shaped(array: NDArray[Any], length: int) -> NDArray[Any]:
    """The array with `length` values on its last axis. One long row is cut up."""
    if array.ndim == 1 and array.size % length:
        raise ValueError(
            f"{array.size} values are not whole frames of {length}\n"
            f"  add {-array.size % length}, or drop {array.size % length}"
        )
    if array.ndim == 1:
        return array.reshape(-1, length)
    if array.shape[-1:] != (length,):
        raise ValueError(
            f"values of shape {array.shape} are not frames of {length}\n"
            f"  give the shape (frames, {length}), or all the values in one row"
        )
    return array


def _check_values(array: NDArray[Any], manifest: Mapping[str, Any]) -> None:
    field = manifest["fields"]["s_axis_tdata"][0]
    low = -(1 << field["width"] - 1) if field["signed"] else 0
    high = low + (1 << field["width"]) - 1
    index = _first_misfit(array.reshape(-1), low, high)
    if index is not None:
        place = ", ".join(map(str, np.unravel_index(index, array.shape)))
        cause = _misfit(array.item(index), field, low, high)
        if cause.endswith("numpy.rint") and manifest["config"]["core"] == "fht":
            cause += ", or give the core --float"
        raise ValueError(f"frames[{place}]: {cause}")


def _first_misfit(values: NDArray[Any], low: int, high: int) -> int | None:
    kind = values.dtype.kind
    if kind == "b" or values.size == 0:
        return None
    if kind in "iu":
        limits = np.iinfo(values.dtype)
        if low <= limits.min and limits.max <= high:
            return None
        if low <= values.min().item() and values.max().item() <= high:
            return None
    if kind == "O":
        fits = np.array(
            [_is_real(x) and low <= x <= high and x % 1 == 0 for x in values]
        )
    else:
        # A narrower float would round the limits.
        exact = values.astype(np.promote_types(values.dtype, np.float64), copy=False)
        fits = (low <= exact) & (exact <= high) & (exact == np.trunc(exact))
    return None if fits.all() else int(fits.argmin())


def _is_real(value: object) -> bool:
    return isinstance(value, Real)


def _misfit(number: Any, field: Mapping[str, Any], low: int, high: int) -> str:
    """The command's words for a sample that does not fit."""
    scale = "scale the samples and round them, as with numpy.rint"
    if not _is_real(number) or not abs(number) < math.inf:
        return f"{number!r} is not a sample\n  give finite numbers"
    whole = math.floor(number)
    shown = whole if whole == number and abs(whole) < 1e20 else number
    if field["name"] == "symbol":
        advice = "a symbol is a row's number, so --size sets the range"
        return f"{shown} is not a symbol ({low} to {high})\n  {advice}"
    if field["width"] == 1:
        advice = "give 0 or 1; as a bit, a chip is 0 for +1 and 1 for -1"
        return f"{shown} is not a bit\n  {advice}"
    if whole != number:
        return f"{shown} is not a whole number\n  {scale}"
    needed = max(whole, ~whole).bit_length() + field["signed"]
    advice = f"try --width {needed}" if needed <= WIDEST_SAMPLE else scale
    if whole < 0 == low:
        advice = "leave out --unsigned"
    kind = "signed" if field["signed"] else "unsigned"
    return (
        f"{shown} does not fit {field['width']} {kind} bits ({low} to {high})\n"
        f"  {advice}"
    )
