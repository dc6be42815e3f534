"""The accelerator in a LiteX SoC under Icarus, with a script for its processor."""

import subprocess
from pathlib import Path

import fhtgen.litex
import numpy as np
import pytest
from fhtgen import Core
from litex.build.generic_platform import GenericPlatform, Pins
from litex.build.io import CRG
from litex.soc.integration.soc_core import SoCMini
from litex.soc.interconnect import wishbone
from migen import Display, If, Signal

SAMPLES, RESULTS, EXPONENTS, END = range(0x1000_0000, 0x1000_0800, 0x200)
UNWRITTEN = b"\x5a"


def bare_soc(**options):
    platform = GenericPlatform("simulation", [("clk", 0, Pins(1))])
    soc = SoCMini(platform, 1e6, **options)
    soc.crg = CRG(platform.request("clk"))
    return soc


class Script:
    """Bus cycles, and what those that read must give."""

    def __init__(self, core, memory, settings, **options):
        self.soc = soc = bare_soc(**options)
        word = soc.bus.data_width // 8
        memory = memory.ljust(END - SAMPLES, UNWRITTEN)
        words = np.frombuffer(memory, f"<u{word}").tolist()
        soc.add_ram("memory", SAMPLES, 0x800, words)
        host = wishbone.Interface(data_width=32, adr_width=30, addressing="word")
        soc.bus.add_master("host", host)
        soc.platform.add_extension(host.get_ios("host"))
        soc.comb += host.connect_to_pads(soc.platform.request("host"), mode="slave")
        accelerator = fhtgen.litex.add_accelerator(soc, "it", core, **settings)
        for dma in accelerator.dmas.values():
            is_waiting = Signal()
            soc.sync += [
                is_waiting.eq(dma.bus.stb & ~dma.bus.ack),
                If(is_waiting & ~dma.bus.stb, Display("a bus cycle was given up")),
            ]
        soc.finalize()
        self.registers, address = {}, soc.csr_regions["it"].origin
        for register in soc.csr_regions["it"].obj:
            address += 4 * -(-register.size // 32)
            self.registers[register.name] = address - 4
        self.steps, self.expected = [], []

    def do(self, letter, where, value):
        self.steps.append(f"{letter} {self.registers.get(where, where):x} {value:x}\n")
        if letter == "r":
            self.expected.append(f"{value:08x}")

    def start(self, **registers):
        for name, value in (registers | {"start": 1}).items():
            self.do("w", name, value)

    def expect(self, address, data):
        """Reads these bytes and those after them, which are unwritten, and wipes them."""
        data = data.ljust(len(data) // 4 * 4 + 8, UNWRITTEN)
        for index, word in enumerate(np.frombuffer(data, "<u4").tolist()):
            self.do("r", address + 4 * index, word)
            self.do("w", address + 4 * index, int.from_bytes(UNWRITTEN * 4, "little"))

    def run(self):
        platform = self.soc.platform
        platform.get_verilog(self.soc, name="soc", regular_comb=False).write("soc.v")
        Path("steps.txt").write_text("".join(self.steps))
        sources = [path for path, *_ in platform.sources]
        bench = Path(__file__).with_name("bus_master.v")
        subprocess.run(["iverilog", bench, "soc.v", *sources], check=True)
        printed = subprocess.check_output(["vvp", "-n", "a.out"], text=True)
        assert [x for x in printed.splitlines() if "readmemh" not in x] == self.expected


def predicted(core, beats, ports):
    """The tdata and the tuser of each beat that the model makes of one packet."""
    model, results, beats = core.model(), [], list(beats)
    model.clock(rst=1, m_axis_tready=1, **ports)
    is_over = not beats
    while not is_over:
        outputs = model.outputs
        offer = (
            {"s_axis_tdata": beats[0], "s_axis_tlast": len(beats) == 1} if beats else {}
        )
        model.clock(rst=0, s_axis_tvalid=bool(beats), **offer)
        beats = beats[outputs["s_axis_tready"] :]
        if outputs["m_axis_tvalid"]:
            results.append((outputs["m_axis_tdata"], outputs.get("m_axis_tuser")))
            is_over = outputs["m_axis_tlast"]
    return results


@pytest.mark.parametrize(
    "words, settings, options",
    [
        ("fht --size 4 --width 4", {}, {}),
        ("fht --size 16 --lanes 4 --width 24", {}, {"bus_interconnect": "crossbar"}),
        ("fht --size 12 --group 12 --out-width 4", {}, {"bus_standard": "axi-lite"}),
        ("fht --size 8 --lanes 4 --group 2 --out-width 5", {}, {"bus_data_width": 64}),
        ("fht --size 4 --lanes 2 --float bf16 --mx e2m1", {}, {}),
        ("demod --size 4 --soft --lanes 2", {}, {}),
        ("spread --size 4 --lanes 2", {"code": 3}, {}),
    ],
)
def test_a_transfer_of_any_length_ends_and_spoils_no_other(
    words, settings, options, tmp_path, monkeypatch
):
    monkeypatch.chdir(tmp_path)
    core = Core(words, packets=True, layout="words")
    manifest = core.manifest
    size = {name: port["width"] // 8 for name, port in manifest["ports"].items()}
    frame, config = manifest["beats"]["s_axis"], manifest["config"]
    memory = np.random.default_rng(1).bytes(RESULTS - SAMPLES)
    step = size["s_axis_tdata"]
    beats = [
        int.from_bytes(memory[x : x + step], "little") for x in range(0, 512, step)
    ]
    ports = {f"cfg_{name}": value for name, value in settings.items()}
    script = Script(core, memory, settings, **options)
    places = {"samples": SAMPLES, "results": RESULTS}
    group = manifest.get("block") or config.get("group")
    places |= {"exponents": EXPONENTS} if group else {}
    errors = 0

    def transfer(length, room):
        script.start(length=length, room=room, **places)
        script.do("p", "busy", 0)
        results = predicted(core, beats[:length], ports)[:room]
        script.do("r", "written", len(results))
        script.do("r", "refused", 0)
        data = (x.to_bytes(size["m_axis_tdata"], "little") for x, _ in results)
        script.expect(RESULTS, b"".join(data))
        if group:
            firsts = results[:: max(group // config["lanes"], 1)]
            data = (x.to_bytes(size["m_axis_tuser"], "little") for _, x in firsts)
            script.expect(EXPONENTS, b"".join(data))
        return length % frame != 0

    for length in [*range(min(frame, 4) + 2), 2 * frame + 1, 3 * frame]:
        errors += transfer(length, 1000)
    for room in (0, 1, 3):
        errors += transfer(3 * frame, room)
    script.do("r", "frame_errors", errors)

    faults = [{"results": RESULTS + 2}, {"length": 1 << 31}]
    for fault in faults + ([{"exponents": 0}] if group else []):
        script.start(**({"length": 1} | places | fault))
        script.do("p", "busy", 0)
        script.do("r", "refused", 1)

    # A reset comes at several points of a transfer, whose results go elsewhere.
    elsewhere = {name: END for name in places} | {"samples": SAMPLES + 8}
    for delay in (0, 1, 2, 3, 5, 8):
        script.start(length=len(beats), room=8, **elsewhere)
        for _ in range(delay):
            script.do("r", "refused", 0)
        script.do("w", "reset", 1)
        script.do("p", "busy", 0)
        transfer(frame, 1000)
    script.do("r", "frame_errors", 0)
    script.run()


def test_the_registers_start_at_the_values_of_run():
    def start(words, **settings):
        module = fhtgen.litex.Core(bare_soc().platform, Core(words), **settings)
        names = [x.name for x in module.get_csrs()]
        assert names[:2] == ["reset", "frame_errors"]
        return {x: getattr(module, x).storage.reset.value for x in names[2:]}

    assert start("mod --long-code") == {"cfg_mask": 0, "cfg_state": 1 << 41}
    assert start("mod --long-code", esn=0x12345678)["cfg_mask"] == 0x3180878869B
    assert start("fht --run-time-size --id-width 3") == {"cfg_stages": 6}
    assert start("despread --realtime", code=9) == {"cfg_code": 9}


@pytest.mark.parametrize(
    "name, words, advice",
    [
        ("it", "fht", "give the core --packets"),
        (
            "it",
            "fht --packets --width 16",
            "24 bits of m_axis_tdata.*\n.*--layout words",
        ),
        ("it", "fht --packets --realtime", "leave out --realtime"),
        ("it", "fht --packets --id-width 2", "leave out --id-width"),
        ("my fht", "fht --packets", "give an identifier"),
        ("first", "fht --packets", "give an identifier"),
        ("it", "fht --packets --lanes 2", "another --name"),
    ],
)
def test_what_cannot_be_carried_is_refused(name, words, advice):
    soc = bare_soc()
    fhtgen.litex.add_accelerator(soc, "first", Core("fht --packets"))
    with pytest.raises(ValueError, match=advice):
        fhtgen.litex.add_accelerator(soc, name, Core(words))


@pytest.mark.parametrize(
    ("device", "tune", "has_primitives"),
    [
        ("LFE5U-25F-6BG381C", "ecp5", True),
        ("LFE5U-25F-6BG381C", "ice40", False),
        ("xc7a35ticsg324-1L", "ecp5", False),
    ],
)
def test_only_an_ecp5_gets_its_primitives(device, tune, has_primitives):
    platform = GenericPlatform(device, [], name="board")
    module = fhtgen.litex.Core(platform, Core(f"fht --size 256 --tune {tune}"))
    assert ("DP16KD" in module._verilog) == has_primitives
