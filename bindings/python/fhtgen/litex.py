"""A core as a LiteX module, alone or between LiteX's DMAs."""

from pathlib import Path
from typing import Any

from . import _core
from ._hardware import check_core, first_settings, needing, verilog_for

with needing("litex"):
    from litex.gen import LiteXModule
    from litex.soc.interconnect import stream
    from litex.soc.interconnect.csr import CSR, CSRStatus, CSRStorage
    from migen import Cat, ClockSignal, If, Instance, ResetSignal, Signal

    from ._dma import Limit, Reader, Writer

__all__ = ["Core", "add_accelerator"]

# LiteX's DMAs count bytes in 32 bits.
MOST_BYTES = 1 << 31


class Core(LiteXModule):  # type: ignore[misc]
    """`core` in the `sys` domain, with the stream endpoints `sink` and `source`.

    Their `data`, `last`, `user` and `id` are the core's `tdata`, `tlast`, `tuser` and
    `tid`. The registers are `reset`, `frame_errors` and one for each `cfg_` port. The
    keywords are those of `fhtgen.Core.run`, and give the latter their initial values.
    """

    def __init__(self, platform: Any, core: _core.Core, **settings: int) -> None:
        check_core(core)
        self._platform, self._name = platform, core.name
        self._verilog = verilog_for(platform, core)
        ports = core.manifest["ports"]

        def payload(side: str) -> list[tuple[str, int]]:
            names = [x for x in ("data", "user", "id") if f"{side}_t{x}" in ports]
            return [(x, ports[f"{side}_t{x}"]["width"]) for x in names]

        self.sink = stream.Endpoint(payload("s_axis"), name="sink")
        self.source = stream.Endpoint(payload("m_axis"), name="source")
        self._reset = CSR(name="reset")
        self.frame_errors = CSRStatus(
            32, name="frame_errors", description="Clocks with frame_error since a reset"
        )
        wires = {"clk": ClockSignal(), "frame_error": Signal()}
        for name, value in first_settings(core, settings).items():
            register = CSRStorage(ports[name]["width"], reset=value, name=name)
            setattr(self, name, register)
            wires[name] = register.storage

        # One is due from the start, so the core reads its registers after their own reset.
        self._reset_is_due, self._may_reset = Signal(reset=1), Signal(reset=1)
        rst, errors = Signal(), self.frame_errors.status
        self.comb += rst.eq(ResetSignal() | self._reset_is_due & self._may_reset)
        self.sync += [
            self._reset_is_due.eq(self._reset.re | self._reset_is_due & ~rst),
            If(rst, errors.eq(0)).Elif(wires["frame_error"], errors.eq(errors + 1)),
        ]
        wires.update(rst=rst, s_axis_tready=Signal(), m_axis_tvalid=Signal())
        self.comb += [
            self.sink.ready.eq(wires["s_axis_tready"] & ~rst),
            self.source.valid.eq(wires["m_axis_tvalid"] & ~rst),
        ]

        def connection(name: str) -> Any:
            if name in wires:
                return wires[name]
            side, signal = name.split("_axis_t")
            return getattr(self.sink if side == "s" else self.source, signal)

        self.specials += Instance(
            core.name,
            **{f"{ports[x]['direction'][0]}_{x}": connection(x) for x in ports},
        )

    def do_finalize(self) -> None:
        # Without a Builder, the platform works in its build folder.
        output = getattr(self._platform, "output_dir", None)
        path = Path(output or "", "fhtgen", f"{self._name}.v")
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(self._verilog)
        self._platform.add_source(str(path))


class _Accelerator(Core):
    """Memory, a reader, the core, a writer, and memory again."""

    def __init__(self, soc: Any, core: _core.Core, **settings: int) -> None:
        super().__init__(soc.platform, core, **settings)
        manifest, bits = core.manifest, soc.bus.address_width
        self.samples = CSRStorage(bits, name="samples", description="Their address")
        self.length = CSRStorage(32, name="length", description="The beats to send")
        self.results = CSRStorage(bits, name="results", description="Their address")
        self.room = CSRStorage(32, name="room", description="The most beats to write")
        self.start = CSR(name="start")
        self.busy = CSRStatus(name="busy", description="A transfer or reset goes on")
        self.written = CSRStatus(32, name="written", description="The beats written")
        self.refused = CSRStatus(
            name="refused", description="The last start did nothing"
        )

        length, is_asked = self.length.storage, self.start.re & ~self.busy.status
        self.reader = Reader(soc.bus, len(self.sink.data), self.samples.storage, length)
        self.writer = Writer(soc.bus, len(self.source.data), self.results.storage)
        self.limit = Limit(self.source.description, is_asked, self.room.storage)
        self.dmas = {"reader": self.reader, "writer": self.writer}
        addresses, beats = [self.samples, self.results], self.limit.source
        self.comb += [
            self.reader.source.connect(self.sink),
            self.source.connect(self.limit.sink),
            self.written.status.eq(self.limit.count),
        ]
        has_places: Any = True
        if "m_axis_tuser" in manifest["fields"]:
            self.exponents = CSRStorage(
                bits, name="exponents", description="Their address"
            )
            addresses.append(self.exponents)
            # Firmware that forgets this register must not write over address 0.
            has_places = self.exponents.storage != 0
            self._write_exponents_too(soc.bus, beats, manifest)
        else:
            self.comb += beats.connect(self.writer.sink, omit={"user"})

        inside_word = (soc.bus.data_width // 8).bit_length() - 1
        is_aligned = Cat(*(x.storage[:inside_word] for x in addresses)) == 0
        is_short = length < MOST_BYTES // (len(self.sink.data) // 8)
        self._control(is_asked, is_aligned & is_short & has_places)

    def _write_exponents_too(self, bus: Any, beats: Any, manifest: Any) -> None:
        """A group's exponent comes with each of its beats, and is written with the last."""
        writer = Writer(bus, len(beats.user), self.exponents.storage)
        self.exponent_writer = self.dmas["exponent_writer"] = writer
        values, exponents = self.writer.sink, writer.sink
        config = manifest["config"]
        last = max((manifest.get("block") or config["group"]) // config["lanes"], 1) - 1
        place = Signal(max=last + 2)
        ends_group = beats.last | (place == last)
        self.sync += [
            If(values.valid, If(ends_group, place.eq(0)).Else(place.eq(place + 1))),
            If(~writer.is_running, place.eq(0)),
        ]
        self.comb += [
            beats.ready.eq(values.ready & exponents.ready),
            values.valid.eq(beats.valid & beats.ready),
            values.data.eq(beats.data),
            values.last.eq(beats.last),
            exponents.valid.eq(values.valid & ends_group),
            exponents.data.eq(beats.user),
            exponents.last.eq(beats.last),
        ]

    def _control(self, is_asked: Any, is_possible: Any) -> None:
        """A transfer lasts until its last result is out of the core and in memory."""
        dmas, is_draining = self.dmas.values(), Signal()
        is_on_bus = Cat(*(dma.is_running for dma in dmas)) != 0
        self.comb += [
            self.busy.status.eq(is_draining | is_on_bus | self._reset_is_due),
            self._may_reset.eq(~is_on_bus),
        ]
        has_work = is_asked & is_possible & (self.length.storage != 0)
        for dma in dmas:
            has_room = True if dma is self.reader else self.room.storage != 0
            self.comb += [
                dma.start.eq(has_work & has_room),
                dma.stop.eq(self._reset_is_due),
            ]
        has_drained = self.source.valid & self.source.ready & self.source.last
        self.sync += [
            If(
                is_asked, self.refused.status.eq(~is_possible), is_draining.eq(has_work)
            ),
            If(has_drained | self._reset_is_due, is_draining.eq(0)),
        ]


def add_accelerator(soc: Any, name: str, core: _core.Core, **settings: int) -> Core:
    """Adds `core` to `soc` under `name`, between DMAs on the SoC's bus.

    Beside the registers of `Core`, it has `samples`, `length`, `results`, `room`,
    `start`, `busy`, `written` and `refused`, and `exponents` if the core has them.
    Raises ValueError for a core that DMAs cannot carry.
    """
    check_core(core)
    _check_fit(soc, name, core)
    accelerator = _Accelerator(soc, core, **settings)
    soc.add_module(name=name, module=accelerator)
    for role, dma in accelerator.dmas.items():
        getattr(soc, "dma_bus", soc.bus).add_master(f"{name}_{role}", dma.bus)
    return accelerator


def _check_fit(soc: Any, name: str, core: _core.Core) -> None:
    def refuse(cause: str, advice: str) -> None:
        raise ValueError(f"the accelerator {name!r} {cause}\n  {advice}")

    if not (name.isascii() and name.isidentifier()) or hasattr(soc, name):
        refuse("cannot have that name", "give an identifier that the SoC does not have")
    if soc.cpu.endianness != "little":
        refuse(
            "needs a little-endian processor",
            "try fhtgen.litex.Core, with your own DMA",
        )
    ports = core.manifest["ports"]
    if not core.manifest["config"].get("packets"):
        refuse("needs to know where a transfer ends", "give the core --packets")
    if "m_axis_tready" not in ports:
        refuse("would lose results while the bus is busy", "leave out --realtime")
    if "s_axis_tid" in ports:
        refuse("has no ids in memory", "leave out --id-width")
    for port in ("s_axis_tdata", "m_axis_tdata"):
        if (width := ports[port]["width"]).bit_count() != 1:
            cause = f"cannot fit the {width} bits of {port} to the bus"
            refuse(cause, "give the core --layout words")
