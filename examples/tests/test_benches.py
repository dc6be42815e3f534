"""Both example benches pass on a sound core, and fail on a planted fault."""

import json
import os
import subprocess
import sys
from pathlib import Path

import pytest
from fhtgen import Core
from pyslang.driver import Driver

EXAMPLES = Path(__file__).parents[1]
EVERY_FHT_PORT = (
    "fht --size 96 --lanes 8 --out-width 9 --group 4 --id-width 3 --check-last"
)

# Each is a port, and what it carries under the plusarg of its name.
FAULTS = {
    "m_axis_tdata": "sound_m_axis_tdata ^ (clocks > 300)",
    "s_axis_tready": "sound_s_axis_tready && clocks != 300",
}


def plant(words, folder):
    """Writes the core inside a wrapper in which a plusarg turns on each fault."""
    core = Core(words, name="sound")
    ports = core.manifest["ports"]
    declared = {name: f"wire [{port['width'] - 1}:0]" for name, port in ports.items()}
    heading = ", ".join(f"{ports[x]['direction']} {declared[x]} {x}" for x in ports)
    wires = "".join(f"{declared[x]} sound_{x};\n" for x in FAULTS)
    connections = ", ".join(f".{x}({'sound_' * (x in FAULTS)}{x})" for x in ports)
    faults = "".join(
        f'reg break_{x}; initial break_{x} = $test$plusargs("{x}") != 0;\n'
        f"assign {x} = break_{x} ? {fault} : sound_{x};\n"
        for x, fault in FAULTS.items()
    )
    (folder / "top.v").write_text(
        f"{core.verilog}/* verilator lint_off WIDTH */\nmodule top ({heading});\n{wires}"
        "integer clocks = 0; always @(posedge clk) clocks <= clocks + 1;\n"
        f"sound core ({connections});\n{faults}endmodule\n"
    )
    (folder / "top.json").write_text(json.dumps(Core(words, name="top").manifest))
    return folder / "top.json"


def run(*words, **variables):
    # cocotb's runner behaves otherwise if it sees that pytest is running.
    environment = {k: v for k, v in os.environ.items() if k != "PYTEST_CURRENT_TEST"}
    done = subprocess.run(
        words,
        env=environment | variables,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        check=False,
    )
    return done.returncode == 0, done.stdout


def cocotb(*arguments, **variables):
    return run(sys.executable, EXAMPLES / "cocotb/bench.py", *arguments, **variables)


@pytest.mark.parametrize(
    "words",
    [
        "fht",
        "demod --soft",
        EVERY_FHT_PORT,
        "fht --size 16 --run-time-size --realtime",
        "mod --size 8 --long-code",
        "despread --size 8",
    ],
)
def test_the_cocotb_bench_passes(words, tmp_path):
    passed, log = cocotb(plant(words, tmp_path))
    assert passed and "PASS=2 FAIL=0" in log, log


@pytest.mark.parametrize("words", ["fht", "demod --soft"])
def test_the_cocotb_bench_catches_each_fault(words, tmp_path):
    manifest = plant(words, tmp_path)
    passed, log = cocotb(manifest, "+m_axis_tdata")
    assert not passed and "a frame differs" in log and "m_axis_tdata differs" in log, (
        log
    )
    only = {"COCOTB_TEST_FILTER": "clocks"}
    passed, log = cocotb(manifest, "+s_axis_tready", **only)
    assert not passed and "s_axis_tready differs" in log, log


@pytest.mark.parametrize("words", ["fht", "demod --soft", EVERY_FHT_PORT])
def test_the_dpi_bench_passes_and_catches_each_fault(words, tmp_path):
    folder = tmp_path / "my cores"
    folder.mkdir()
    manifest = plant(words, folder)
    passed, log = run(EXAMPLES / "dpi/run", manifest)
    assert passed and "PASS" in log, log
    for port in FAULTS:
        passed, log = run(
            folder / "top_dpi/Vbench", f"+manifest={manifest}", f"+{port}"
        )
        assert not passed and f"{port} is" in log and "PASS" not in log, log


def test_slang_accepts_the_package_and_the_bench(tmp_path):
    (tmp_path / "core.v").write_text(Core("fht").verilog)
    files = [EXAMPLES / "../bindings/c/fhtgen_pkg.sv", EXAMPLES / "dpi/bench.sv"]
    names = " ".join(f'"{file}"' for file in [*files, tmp_path / "core.v"])
    driver = Driver()
    driver.addStandardArgs()
    assert driver.parseCommandLine(f"slang -Werror -DCORE=fht64 {names}")
    assert driver.processOptions() and driver.parseAllSources()
    assert driver.runFullCompilation(quiet=True)
