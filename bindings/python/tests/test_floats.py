"""Floats and microscaling, against gfloat and ml_dtypes."""

import json

import gfloat
import numpy as np
import pytest
from fhtgen import Core
from gfloat import formats
from ml_dtypes import bfloat16, finfo

X = [1, 4, -2, 3, 0, 1, 4, -1]
DTYPES = {"bf16": bfloat16, "fp16": np.float16}
BLOCKS = {
    "e2m1": formats.format_info_mxfp4_e2m1,
    "e2m3": formats.format_info_mxfp6_e2m3,
    "e3m2": formats.format_info_mxfp6_e3m2,
    "e4m3": formats.format_info_mxfp8_e4m3,
    "e5m2": formats.format_info_mxfp8_e5m2,
    "int8": formats.format_info_mxint8,
}


def floats(name, shape):
    """Frames from the least exponent to the greatest, each with a spread of its own."""
    random, limits = np.random.default_rng(1), finfo(DTYPES[name])
    tops = np.linspace(limits.minexp - limits.nmant, limits.maxexp, shape[0]).round()
    drops = random.integers(0, random.integers(1, 20, (shape[0], 1)), shape)
    values = random.uniform(-0.99, 0.99, shape) * 2.0 ** (tops[:, None] - drops)
    return values.astype(DTYPES[name])


def exact(frames, precision=16):
    """The transform of the aligned samples, in doubles."""
    x, size = frames.astype(np.float64), frames.shape[1]
    peak = np.maximum(abs(x).max(1, keepdims=True), float(finfo(frames.dtype).tiny))
    unit = 2.0 ** (np.frexp(peak)[1] + 1 - precision)
    signs = (-1.0) ** np.bitwise_count(np.arange(size)[:, None] & np.arange(size))
    return np.trunc(x / unit) @ signs * unit + 0.0


@pytest.mark.parametrize("on", ["model", "rtl"])
@pytest.mark.parametrize(
    "words, frame, row",
    [
        ("--size 8 --mx e2m1", X, [128, 6, 12, 2, 12, 2, 15, 5, 6]),
        ("--size 8 --mx e4m3", X, [122, 122, 240, 104, 240, 104, 252, 116, 120]),
        ("--size 8 --mx int4", X, [130, 5, 14, 1, 14, 1, 10, 3, 4]),
        ("--size 4 --mx e2m1", [7, 7, 0, -1], [128, 7, 1, 7, 9]),
        ("--size 4 --mx e2m1 --mx-scale no-clip", [7, 7, 0, -1], [129, 5, 0, 6, 8]),
        ("--size 4 --float bf16", [0.1, -2.5, 100, 0.75], [98.5, 102, -103, -96.5]),
        (
            "--size 4 --float bf16 --precision 8",
            [0.1, -2.5, 100, 0.75],
            [98, 102, -102, -98],
        ),
    ],
)
def test_known_answers(words, frame, row, on):
    assert Core(f"fht {words}").run([frame], on=on).tolist() == [row]


@pytest.mark.parametrize("name", DTYPES)
@pytest.mark.parametrize("precision, shift", [(8, 0), (16, 3), (32, 0)])
def test_float_results_round_as_gfloat_does(name, precision, shift):
    frames = floats(name, (600, 16))
    info = {"bf16": formats.format_info_bfloat16, "fp16": formats.format_info_binary16}
    expected = gfloat.round_ndarray(info[name], exact(frames, precision) / 2**shift)
    core = Core("fht", size=16, float=name, precision=precision, shift=shift)
    values = core.decode(core.run(frames))
    assert (values == expected).all()
    assert (np.signbit(values) == np.signbit(expected)).all()
    assert np.isinf(values).any() == (shift == 0)


@pytest.mark.parametrize("name", DTYPES)
@pytest.mark.parametrize("element", BLOCKS)
def test_blocks_are_those_of_gfloat(name, element):
    frames, info = floats(name, (60, 64)), BLOCKS[element]
    core = Core("fht", size=64, float=name, mx=element)
    rows = core.run(frames)
    values = core.decode(rows).reshape(-1, 32)
    for v, codes, got in zip(
        exact(frames).reshape(-1, 32), rows.reshape(-1, 33), values
    ):
        scale = gfloat.compute_scale_amax(info.etype.emax, v)
        expected = list(gfloat.encode_block(info, scale, v / scale))
        assert codes.tolist() == expected
        assert got.tolist() == list(gfloat.decode_block(info, expected))


@pytest.mark.parametrize(
    "element, largest", [("e2m1", 6), ("e4m3", 448), ("int4", 1.75)]
)
def test_no_clip_takes_the_least_scale_that_holds_the_block(element, largest):
    frames = floats("fp16", (400, 32))[40:]
    core = Core("fht", size=32, float="fp16", mx=element, mx_scale="no-clip")
    fill = abs(exact(frames)).max(1) / 2.0 ** (core.run(frames)[:, 0] - 127)
    assert (largest / 2 < fill).all() and (fill <= largest).all()


@pytest.mark.parametrize("name", DTYPES)
def test_samples_are_cast_as_ml_dtypes_casts_them(name):
    core, random = Core("fht", size=2, float=name), np.random.default_rng(1)
    bits = random.integers(0, 1 << 20, 20_000, np.uint32) << 12
    singles = np.append(bits.view(np.float32), np.float32([np.inf, -np.inf]))
    singles = singles[np.isinf(singles) | (abs(singles) <= finfo(DTYPES[name]).max)]
    singles = singles[len(singles) % 2 :]
    cast = singles.astype(DTYPES[name])
    expected = cast.view(np.uint16).tolist()
    for samples in (singles, singles.astype(">f8"), singles.tolist(), cast):
        assert core.pack(samples) == expected
    halves = np.float16([[0.1, 7], [-3, 1e-7]])
    for samples in (halves.T, halves.astype(bfloat16).T, halves.astype(">f2")):
        assert (core.run(samples) == core.run(samples.astype(np.float64))).all()


def test_an_infinity_or_a_nan_spoils_only_its_own_frame():
    frames = [[1, 2], [np.inf, 0], [0, np.nan], [3, -1]]
    for flags in ("--float bf16", "--float fp16", "--float bf16 --mx e4m3"):
        core = Core(f"fht --size 2 {flags}")
        values = core.decode(core.run(frames))
        assert values[::3].tolist() == [[3, -1], [2, 4]] and np.isnan(values[1:3]).all()


@pytest.mark.parametrize("dtype", [np.float32, np.float64, np.int32, bfloat16, object])
def test_a_sample_that_is_too_large_is_refused(dtype):
    frames = np.zeros((3000, 2), dtype)
    frames[2900, 1] = 65536
    with pytest.raises(ValueError, match=r"frames\[2900, 1\]: 65536.0 is too large"):
        Core("fht --size 2 --float fp16").run(frames)


@pytest.mark.parametrize(
    "frame", [[1j, 0], ["1", "2"], [None, 0], [10**400, 0], [1e39, 0]]
)
def test_what_is_no_float_is_refused(frame):
    with pytest.raises(ValueError):
        Core("fht --size 2 --float bf16").run([frame])


def test_decode_keeps_the_shape_and_knows_groups():
    core = Core("fht --size 8 --out-width 3 --group 4")
    values = core.decode(core.run([[X], [X]]))
    assert values.dtype == np.float64
    assert values.tolist() == [[[8, -4, 0, -4, 0, -12, 8, 8]]] * 2
    core = Core("fht --size 8 --mx int4")
    assert core.decode(core.run(np.array([X], bfloat16))).tolist() == [
        [10, -4, 2, -4, 2, -12, 6, 8]
    ]
    assert core.decode(core.run(np.zeros((0, 8)))).shape == (0, 8)
    for row in ([127] + [16] * 8, [256] + [0] * 8, [0.5] * 9, [0] * 8):
        with pytest.raises(ValueError):
            core.decode([row])
    with pytest.raises(ValueError, match="decode is for fht"):
        Core("demod").decode([0, 0])


def test_bits_are_floats_only_if_their_type_says_so(command, tmp_path):
    for name, dtype in DTYPES.items():
        run, x = f"run fht --size 2 --float {name}", np.array([1, 2], dtype)
        bits = x.view(np.uint16)
        for file in (f"x.{name}", "x.u16"):
            bits.tofile(tmp_path / file)
        np.save(tmp_path / "x.npy", bits)
        np.savez(tmp_path / "x.npz", x=bits)
        for source in (f"x.{name}", f"x.u16 --format {name}"):
            done = command(f"{run} {source}")
            assert (done.stdout, done.stderr) == ("3 -1\n", "")
        for source in ("x.u16", "x.npy", "x.npz"):
            assert f"go in a raw .{name} file" in command(f"{run} {source}").stderr
        for order in "<>":
            with pytest.warns(UserWarning, match=f"view them as {x.dtype.name}"):
                Core(f"fht --size 2 --float {name}").run(bits.astype(f"{order}u2"))


def test_fractions_for_a_core_of_integers_are_pointed_to_float():
    with pytest.raises(ValueError, match="or give the core --float"):
        Core("fht --size 2 --mx e2m1").run(np.array([1.5, 2], bfloat16))


def test_unpack_gives_what_run_gives():
    assert Core("fht --size 2 --float bf16").unpack([0x3FC0, 0xC000]) == [1.5, -2]
    core = Core("fht --size 2 --lanes 2 --mx e2m1 --layout packed")
    assert core.unpack([0xC6], [128]) == [128, 6, 12]
    with pytest.raises(ValueError, match="--mx"):
        core.unpack([0xC6])


def test_the_command_prints_floats_that_read_back(command, tmp_path):
    run, core = "run fht --size 16 --float bf16", Core("fht --size 16 --float bf16")
    frames = floats("bf16", (300, 16))
    frames[0, 0] = np.inf
    np.savetxt(tmp_path / "x.txt", frames.astype(np.float64))
    expected = core.decode(core.run(frames))
    for output in ("y.txt", "y.npy", "y.hex"):
        assert command(f"{run} x.txt -o {output}").returncode == 0
    printed = json.loads(command(f"{run} x.txt --json").stdout)["results"]
    for values in (
        np.loadtxt(tmp_path / "y.txt"),
        np.load(tmp_path / "y.npy"),
        printed,
    ):
        np.testing.assert_array_equal(np.array(values, np.float64), expected)
    again = {command(f"{run} y.{kind}").stdout for kind in ("txt", "npy", "hex")}
    assert len(again) == 1 and again.pop().count("\n") == 300


@pytest.mark.parametrize(
    "flags, text, message",
    [
        ("", "0 0\n0 65520", "line 2: 65520.0 is too large for fp16"),
        ("", "0 1e999", "too large"),
        ("--scale 1e300", "0 1e300", "too large"),
        ("--scale auto", "1 2", "--scale auto"),
        ("--radix 16", "3c00 13c00", "16 bits"),
    ],
)
def test_the_command_refuses_what_the_format_cannot_hold(command, flags, text, message):
    outcome = command(f"run fht --size 2 --float fp16 {flags} -", text)
    assert outcome.returncode == 2 and message in outcome.stderr, outcome.stderr
