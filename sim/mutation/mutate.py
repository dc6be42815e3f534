"""Plant single faults in the cores, and count how many fhtgen catches.

There are three families. Yosys picks the logic faults: one bit of one cell's port is inverted, stuck,
or flipped by another bit. ABC then decides whether each survivor differs from the original at the
ports. The late faults show only after a count or a sequence at the ports, such as a long stall.
A core's faults of either family go into one simulator build, where a number selects one. The edits
are fixed changes to the text of stored cores, mostly ones that tools read differently. Each says
what `prove` and `verify` must make of it, and the few that are right count as equivalent.

Exit status: 0 when every mutant is caught or proved equivalent, 1 otherwise, 3 when a tool broke.
"""

import argparse
import json
import os
import re
import subprocess
import sys
import tempfile
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from typing import Any

import late
from edits import EDITS, Edit, Prove
from miter import Circuit

# Every kind of block is in one of these. They are narrow, so that the proofs close.
CORES = [
    "fht --size 16 --width 2",
    "fht --size 8 --width 2 --lanes 2 --order sequency --check-last",
    "fht --size 4 --width 4 --lanes 4 --max-width 5 --shift 2 --out-width 3",
    "fht --size 4 --width 2 --arch iterative --order dyadic",
    "fht --size 8 --width 2 --lanes 2 --tune xilinx --realtime --id-width 2",
    "fht --size 8 --width 2 --run-time-size --tune ecp5",
    "fht --size 8 --width 2 --signs 96 --out-width 3 --group 4",
    "demod --size 8 --width 2",
    "demod --size 4 --width 2 --lanes 2 --detect biorthogonal --margin --soft",
    "demod --size 2 --width 2 --detect noncoherent --fingers 2",
    "demod --size 2 --hard --long-code",
    "demod --size 4 --width 2 --packets --layout words",
    "mod",
    "mod --size 8 --lanes 2 --detect biorthogonal --long-code",
    "spread --lanes 4",
    "despread --size 8 --width 3 --lanes 2 --check-last",
    "fht --size 2 --float fp16 --precision 8",
    "fht --size 4 --width 3 --lanes 2 --group 2 --mx e2m1",
]

CAUGHT, EQUIVALENT, MISSED, UNDECIDED = "caught", "equivalent", "missed", "undecided"
VERDICTS = [CAUGHT, EQUIVALENT, MISSED, UNDECIDED]

# Past this many disturbed registers, comparing two whole copies is the quicker proof.
MOST_DISTURBED = 24

# A miter that cannot show a difference is proved at once.
CHECK_SECONDS = 10

# A fault on a clock, or on an unused pin of a memory, is no longer a synchronous design.
NOT_LOGIC = re.compile(r"-port (\w*CLK|RD_EN|RD_ARST|RD_SRST) ")


class ToolBroke(Exception):
    """A program did not do its job, so there is no verdict."""


def run(command: list[str], folder: Path, allowed: tuple[int, ...] = (0,), **env: str) -> str:
    done = subprocess.run(
        command, cwd=folder, env=os.environ | env, capture_output=True, text=True, check=False
    )
    if done.returncode not in allowed:
        raise ToolBroke(f"{command[0]} failed:\n{done.stdout[-2000:]}{done.stderr[-2000:]}")
    return done.stdout


@dataclass
class Core:
    """One configuration, in a folder of its own."""

    fhtgen: str
    flags: list[str]
    folder: Path

    def yosys(self, name: str, commands: list[str]) -> None:
        (self.folder / f"{name}.ys").write_text("\n".join(commands) + "\n")
        run(["yosys", "-q", "-s", f"{name}.ys"], self.folder)

    def manifest(self) -> dict[str, Any]:
        manifest: dict[str, Any] = json.loads((self.folder / "core.json").read_text())
        return manifest

    def ports(self, direction: str) -> dict[str, int]:
        ports = self.manifest()["ports"]
        return {name: p["width"] for name, p in ports.items() if p["direction"] == direction}

    def declare(self, direction: str) -> list[str]:
        return [
            f"{direction} [{bits - 1}:0] {name}" for name, bits in self.ports(direction).items()
        ]

    def top(self, body: str) -> str:
        """The top module, in which the environment's MUTANT picks a fault, or with 0 none."""
        return f"""
            module core({", ".join(self.declare("input") + self.declare("output"))});
                reg [15:0] mutant;
                initial mutant = $c("atoi(getenv(\\"MUTANT\\"))");
                {body}
            endmodule
        """

    def generate(self, name: str) -> None:
        run([self.fhtgen, "gen", *self.flags, "--name", name, "-o", "."], self.folder)

    def choose_faults(self, count: int, seed: int) -> list[str]:
        """Writes the netlist, and gives the Yosys command that plants each fault."""
        self.yosys(
            "list",
            [
                "read_verilog core.v; hierarchy -top core; proc; flatten",
                "opt -keepdc; wreduce -keepdc; opt_clean; memory_collect",
                "rename core netlist; write_rtlil netlist.il",
                f"mutate -list {2 * count} -seed {seed} -o faults.txt",
            ],
        )
        faults = dict.fromkeys((self.folder / "faults.txt").read_text().splitlines())
        return [fault for fault in faults if not NOT_LOGIC.search(fault)][:count]

    def plant(self, faults: list[str]) -> None:
        switched = [f"{fault} -ctrl mutant 16 {n}" for n, fault in enumerate(faults, 1)]
        self.yosys("plant", ["read_rtlil netlist.il", *switched, "write_verilog -noattr mutants.v"])
        names = [*self.ports("input"), *self.ports("output"), "mutant"]
        pins = ", ".join(f".{name}({name})" for name in names)
        with (self.folder / "mutants.v").open("a") as file:
            file.write(self.top(f"netlist netlist({pins});"))

    def passes(self, mutant: int, file: str = "mutants.v") -> bool:
        command = [self.fhtgen, "verify", *self.flags, "--name", "core", "--rtl", file]
        command += ["--sim", "verilator", "--json"]
        report = run(command, self.folder, (0, 1), MUTANT=str(mutant))
        return bool(json.loads(report)["passed"])

    def compare(self, mutant: int, fault: str, seconds: int) -> str:
        name = f"mutant{mutant}"
        self.yosys(
            name,
            [
                f"read_rtlil netlist.il\n{fault} -ctrl faulty 1 1",
                "memory_map; setundef -zero -undriven; techmap; dffunmap; setundef -zero",
                f"opt_clean -purge; write_blif {name}.blif",
            ],
        )
        circuit = Circuit.parse((self.folder / f"{name}.blif").read_text())

        def prove(shared: list[str], engine: str) -> str:
            (self.folder / f"{name}-miter.blif").write_text(circuit.miter(shared))
            script = f"read_blif {name}-miter.blif; strash; {engine} -T {seconds}"
            return run(["yosys-abc", "-c", script], self.folder)

        # Sharing the registers that the fault cannot disturb leaves only its surroundings to
        # reason about. Each failed try shows one more that it does disturb. A bounded search finds
        # those far sooner than PDR, which then abstracts away the rest of the pipeline.
        shared = list(circuit.registers)
        for _ in range(MOST_DISTURBED):
            log = prove(shared, "scleanup; bmc3 -F 48 -T 5; pdr -t")
            if "Property proved" in log:
                return EQUIVALENT
            risen = re.search(r"Output (\d+) of miter .* was asserted", log)
            if not risen or risen[1] == "0":
                break
            del shared[int(risen[1]) - 1]
        log = prove([], "dprove")
        if "Networks are equivalent" in log:
            return EQUIVALENT
        return MISSED if re.search("(?i)not equivalent|was asserted", log) else UNDECIDED

    def judge(self, count: int, seed: int, seconds: int, pool: ThreadPoolExecutor) -> Counter[str]:
        faults = self.choose_faults(count, seed)
        self.plant(faults)
        if not self.passes(0):
            raise ToolBroke(f"{' '.join(self.flags)} fails with no fault planted")

        def verdict(mutant: int, fault: str) -> str:
            found = self.compare(mutant, fault, seconds) if self.passes(mutant) else CAUGHT
            if found in (MISSED, UNDECIDED):
                print(f"{found}, mutant {mutant}: {fault}", file=sys.stderr)
            return found

        # A comparison that called everything equivalent would excuse every survivor.
        caught = (n for n in range(1, len(faults) + 1) if not self.passes(n))
        checks = (self.compare(n, faults[n - 1], CHECK_SECONDS) for n in islice(caught, 2))
        if next(checks, None) == EQUIVALENT and next(checks, EQUIVALENT) == EQUIVALENT:
            raise ToolBroke("ABC proves mutants equivalent that were caught")
        return Counter(pool.map(verdict, range(1, len(faults) + 1), faults))

    def judge_late(self, count: int, seed: int, pool: ThreadPoolExecutor) -> Counter[str]:
        self.generate("inner")
        faults = late.choose(self.manifest(), count, seed)
        inner = (self.folder / "inner.v").read_text()
        (self.folder / "late.v").write_text(inner + self.top(late.body(self.manifest(), faults)))
        if not self.passes(0, "late.v"):
            raise ToolBroke(f"{' '.join(self.flags)} fails with no late fault planted")

        def verdict(mutant: int, fault: late.Fault) -> str:
            if not self.passes(mutant, "late.v"):
                return CAUGHT
            print(f"{MISSED}, late mutant {mutant}: {fault.about}", file=sys.stderr)
            return MISSED

        return Counter(pool.map(verdict, range(1, len(faults) + 1), faults))


def judge_edit(fhtgen: str, edit: Edit, folder: Path) -> str:
    file = edit.name.replace(",", "").replace(" ", "_") + ".v"
    (folder / file).write_text(edit.apply())

    def report(*command: str) -> Any:
        arguments = [*edit.flags(), "--rtl", file, "--json"]
        return json.loads(run([fhtgen, *command, *arguments], folder, (0, 1)))

    proof = report("prove", "--strict")
    evidence = " ".join(line for claim in proof["obligations"] for line in claim["evidence"])
    named = {int(line) for line in re.findall(r"line (\d+)", evidence)}
    is_refuted = any(claim["verdict"] == "refuted" for claim in proof["obligations"])
    is_as_wanted = {
        Prove.NAMES_LINE: not proof["passed"] and bool(named & edit.lines),
        Prove.REFUTES: is_refuted,
        Prove.DOES_NOT_REFUTE: not is_refuted,
        Prove.PASSES: proof["passed"],
    }
    if not is_as_wanted[edit.prove]:
        miss = f"prove should {edit.prove.value}, and says: {evidence}"
    elif edit.verifies is not None and report("verify")["passed"] != edit.verifies:
        miss = f"verify should {'pass' if edit.verifies else 'fail'}"
    else:
        return EQUIVALENT if edit.is_right else CAUGHT
    print(f"{MISSED}, {edit.name}: {miss}", file=sys.stderr)
    return MISSED


def row(label: str, counts: Counter[str]) -> str:
    return f"{counts.total():>7}" + "".join(f"{counts[v]:>11}" for v in VERDICTS) + f"  {label}"


def main() -> int:
    parser = argparse.ArgumentParser(
        prog="scripts/mutate",
        description=__doc__,
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("cores", nargs="*", metavar="CORE", help="such as 'fht --size 8'")
    parser.add_argument("--count", type=int, default=100, help="logic faults in each core (100)")
    parser.add_argument("--late", type=int, default=34, help="late faults in each core (34)")
    parser.add_argument(
        "--edits",
        action=argparse.BooleanOptionalAction,
        help="try the edits of the stored cores (if no CORE is given)",
    )
    parser.add_argument("--seed", type=int, default=1, help="picks the faults (1)")
    parser.add_argument("--seconds", type=int, default=120, help="for each try at a proof (120)")
    parser.add_argument("--jobs", type=int, default=os.cpu_count(), help="mutants at once")
    parser.add_argument("--keep", type=Path, metavar="DIR", help="keep the netlists here")
    args = parser.parse_args()
    has_edits = not args.cores if args.edits is None else args.edits
    if not (0 <= args.count < 1 << 16 and 0 <= args.late < 1 << 16):
        parser.error("--count and --late run from 0 to 65535")
    if not (args.count or args.late or has_edits):
        parser.error("--count and --late are 0, and there are no --edits")
    if args.jobs < 1 or args.seconds < 1:
        parser.error("--jobs and --seconds run from 1 up")

    fhtgen = os.environ.get("FHTGEN", "fhtgen")
    totals: dict[str, Counter[str]] = {}

    def note(family: str, flags: str, counts: Counter[str]) -> None:
        print(row(f"{family:<5}  {flags}", counts), flush=True)
        totals.setdefault(family, Counter()).update(counts)

    print("mutants" + "".join(f"{verdict:>11}" for verdict in VERDICTS), flush=True)
    with tempfile.TemporaryDirectory() as scratch, ThreadPoolExecutor(args.jobs) as pool:
        for index, flags in enumerate((args.cores or CORES) if args.count or args.late else []):
            core = Core(fhtgen, flags.split(), Path(args.keep or scratch) / f"core{index}")
            core.folder.mkdir(parents=True, exist_ok=True)
            core.generate("core")
            if args.count:
                note("logic", flags, core.judge(args.count, args.seed, args.seconds, pool))
            if args.late:
                note("late", flags, core.judge_late(args.late, args.seed, pool))
        if has_edits:
            folder = Path(args.keep or scratch) / "edits"
            folder.mkdir(parents=True, exist_ok=True)
            verdicts = pool.map(lambda edit: judge_edit(fhtgen, edit, folder), EDITS)
            totals["edits"] = Counter(verdicts)
    for family, total in totals.items():
        print(row(f"{family:<5}  in all", total))
    return int(any(total[MISSED] + total[UNDECIDED] for total in totals.values()))


if __name__ == "__main__":
    try:
        sys.exit(main())
    except (ToolBroke, OSError) as error:
        print(f"error: {error}", file=sys.stderr)
        sys.exit(3)
