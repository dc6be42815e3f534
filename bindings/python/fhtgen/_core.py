"""A core: its files, and frames through it."""

import json
import os
import shlex
import warnings
from collections.abc import Iterable
from functools import cached_property
from typing import Any, SupportsIndex

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native
from ._floats import decoded, from_bits
from ._keywords import core_options, port_values, whole
from ._model import Model, port_bytes
from ._samples import as_frames, shaped


class SaturationWarning(RuntimeWarning):
    """`--out-width` held some results to its limits."""


class Core:
    """A core and its options.

    `flags` are the words of a command line, and each keyword is one more flag.
    `signs` may also be an array of 1 and -1. Bad options raise ValueError.

    >>> Core("demod --size 32 --soft") == Core("demod", size=32, soft=True)
    True
    """

    def __init__(self, flags: str = "", /, **options: object) -> None:
        if not isinstance(flags, str):
            raise TypeError(f'expected words such as "fht --size 8", not {flags!r}')
        self._native = _native.Core(shlex.split(flags), *core_options(options))
        self._manifest = self.manifest
        signs, size = np.asarray(options.get("signs")), self._manifest["config"]["size"]
        if signs.ndim and len(signs) != size:
            raise ValueError(f"there are {len(signs)} signs\n  give {size}")

    @classmethod
    def load(cls, path: str | os.PathLike[str], /, **options: object) -> "Core":
        """The core of a manifest or a TOML configuration. Keywords win over the file.

        Warns if the manifest is from a release whose core had another latency.
        """
        core = cls(config=path, **options)
        if change := core._native.timing_change(os.fsdecode(path)):
            warnings.warn(change, stacklevel=2)
        return core

    @property
    def name(self) -> str:
        """The top module's name."""
        return str(self._manifest["name"])

    @cached_property
    def verilog(self) -> str:
        """The text of `NAME.v`, as `fhtgen gen` writes it."""
        return self._native.verilog()

    @property
    def manifest(self) -> dict[str, Any]:
        """What `NAME.json` holds: the options, ports, fields and timing."""
        return dict(json.loads(self._native.manifest()))

    def run(
        self,
        frames: ArrayLike,
        *,
        on: str = "model",
        baud: int | None = None,
        code: int | None = None,
        mask: int | None = None,
        esn: int | None = None,
        state: int | None = None,
        stages: int | None = None,
    ) -> NDArray[Any]:
        """Puts frames through the core, just after a reset, and gives a row for each.

        The last axis of `frames` is a frame, and the other axes carry over to the result.
        One long row is cut into frames. Floats must be whole numbers, and a complex
        sample is I and then Q. A row holds what a line of `fhtgen run` does. Its type is
        int64, or Python's own integers where a result could pass 64 bits.

        With `--float`, each sample is rounded to the format, as by a cast. Results that are
        floats are float16, or for bf16 float32. Those of `--mx` are codes; see `decode`.

        `on` is "model", "rtl" for the Verilog in Verilator, or "serial:PORT" for a board.
        The other keywords are the flags of `fhtgen run`, and set the `cfg_` ports.
        Other threads run meanwhile.

        Raises ValueError for a bad sample, shape or keyword, and ToolError if the
        simulator or the board fails. Saturation gives a SaturationWarning.
        """
        ports = port_values(stages=stages, code=code, mask=mask, esn=esn, state=state)
        runner = self._native.runner(str(on or "model"), whole("baud", baud), ports)
        if note := runner.note():
            warnings.warn(note, stacklevel=2)
        samples = as_frames(frames, runner.frame_values(), self._manifest)
        values, saturated = runner.run(samples.reshape(-1))
        if saturated:
            message = f"--out-width saturated {saturated} of the results"
            warnings.warn(message, SaturationWarning, stacklevel=2)
        rows = self._as_results(values)
        return rows.reshape(*samples.shape[:-1], runner.result_values())

    def decode(self, results: ArrayLike) -> NDArray[np.float64]:
        """The values that rows of `run` stand for, N in each: the transform, after any shift.

        It applies the scales of `--mx` and the exponents of `--group`.
        """
        config = self._manifest["config"]
        if config["core"] != "fht":
            raise ValueError(
                f"the results of {config['core']} are no transform\n  decode is for fht"
            )
        rows, size, block = np.asarray(results), config["size"], self._block()
        if rows.dtype.kind in "cSU":
            raise ValueError(
                f"results cannot be of type {rows.dtype}\n  give rows as run does"
            )
        if not block:
            rows = rows if config.get("run_time_size") else shaped(rows, size)
            return rows.astype(np.float64)
        count = size // block
        rows = shaped(rows, size + count)
        blocks = rows.reshape(*rows.shape[:-1], count, 1 + block)
        values = decoded(blocks, self._native, self._manifest)
        return values.reshape(*rows.shape[:-1], size)

    def model(self) -> Model:
        """A new clock-by-clock model of the core, for a scoreboard."""
        return Model(self._native.model(), self._manifest["ports"])

    def pack(self, frames: ArrayLike, *, stages: int | None = None) -> list[int]:
        """The value of `s_axis_tdata` for each beat of `frames`, which are as for `run`."""
        native = self._at_stages(stages)
        samples = as_frames(frames, native.frame_values(), self._manifest)
        beats = native.pack(samples.reshape(-1).tolist())
        return [int.from_bytes(beat, "little") for beat in beats]

    def unpack(
        self,
        tdata: Iterable[SupportsIndex],
        tuser: Iterable[SupportsIndex] | None = None,
        *,
        stages: int | None = None,
    ) -> list[Any]:
        """A row as `run` gives it, from `m_axis_tdata` on each beat of one frame.

        With `--group` or `--mx`, give `m_axis_tuser` too, since it has the exponents.
        """
        data = [self._port_bytes("m_axis_tdata", beat) for beat in tdata]
        if tuser is None and self._block():
            flag = "--mx" if "block" in self._manifest else "--group"
            raise ValueError(f"{flag} puts the exponents in m_axis_tuser\n  give tuser")
        tuser = [0] * len(data) if tuser is None else tuser
        user = [self._port_bytes("m_axis_tuser", beat) for beat in tuser]
        if len(user) != len(data):
            raise ValueError(
                f"tdata has {len(data)} beats and tuser {len(user)}\n"
                "  give both for every beat"
            )
        row = self._at_stages(stages).unpack(list(zip(data, user)))
        return list(self._as_results(np.array(row, object)).tolist())

    def _block(self) -> int | None:
        block = self._manifest.get("block") or self._manifest["config"].get("group")
        return int(block) if block else None

    def _as_results(self, values: NDArray[Any]) -> NDArray[Any]:
        name = self._manifest["config"].get("float")
        return from_bits(values, name) if name and not self._block() else values

    def _port_bytes(self, name: str, value: SupportsIndex) -> bytes:
        port = self._manifest["ports"].get(name, {"width": 0})
        return port_bytes(name, value, port["width"])

    def _at_stages(self, stages: int | None) -> _native.Core:
        if stages is None:
            return self._native
        # This refuses what `run` would.
        self._native.runner("model", None, port_values(stages=stages))
        return self._native.at_stages(stages)

    def __str__(self) -> str:
        return self._native.flags()

    def __repr__(self) -> str:
        return f"fhtgen.Core({str(self)!r})"

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Core) and str(self) == str(other)

    def __hash__(self) -> int:
        return hash(str(self))

    def __reduce__(self) -> tuple[type["Core"], tuple[str]]:
        return type(self), (str(self),)
