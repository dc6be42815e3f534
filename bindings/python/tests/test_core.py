"""Making a core, and what it says of itself."""

import doctest
import json
import pickle

import fhtgen
import numpy as np
import pytest
from fhtgen import Core


def test_words_keywords_and_files_give_the_commands_core(command, tmp_path):
    words = "fht --size 16 --order sequency --inverse --out-width 6"
    assert command(f"gen {words}").returncode == 0
    cores = [
        Core(words),
        Core("fht --size 16", order="sequency", inverse=True, out_width=np.int8(6)),
        Core.load(tmp_path / "fht16.json"),
        Core(words, unsigned=False, name=None),
        pickle.loads(pickle.dumps(Core(words))),
    ]
    for core in cores:
        assert core.verilog == (tmp_path / "fht16.v").read_text()
        assert core.manifest == json.loads((tmp_path / "fht16.json").read_text())
    assert len(set(cores)) == 1
    assert Core.load(tmp_path / "fht16.json", lanes=2) == Core(f"{words} --lanes 2")


def test_an_older_manifest_warns_if_the_latency_has_changed(tmp_path, recwarn):
    path, manifest = tmp_path / "fht64.json", Core("fht").manifest
    path.write_text(json.dumps(manifest))
    Core.load(path, lanes=2)
    assert not recwarn
    path.write_text(json.dumps(manifest | {"latency": 9}))
    with pytest.warns(UserWarning, match="the latency has changed from 9 to 7"):
        assert Core.load(path) == Core("fht")


def test_signs_come_as_hex_as_an_array_or_from_a_file(tmp_path):
    path = tmp_path / "a file.txt"
    path.write_text("+--+++++\n")
    expected = Core("fht --size 8 --signs 06")
    assert Core("fht", size=8, signs=[1, -1, -1, 1, 1, 1, 1, 1]) == expected
    assert Core("fht", size=8, signs=0x06) == expected
    assert Core("fht", size=8, signs_file=path) == expected
    assert Core(f"fht --size 8 --signs-file '{path}'") == expected
    for signs in ([1, -1] * 3, [1, -1] * 6, [1, 0] * 4, 256, -1):
        with pytest.raises(ValueError, match="signs"):
            Core("fht", size=8, signs=signs)


@pytest.mark.parametrize(
    "words",
    [
        "fht --size 50",
        "mod --soft",
        "fht --size 12 --order sequency",
        "--config none.json",
    ],
)
def test_bad_options_have_the_commands_message(command, words):
    refusal = command(f"gen {words}")
    with pytest.raises(ValueError) as error:
        Core(words)
    assert refusal.returncode == 2
    assert refusal.stderr.startswith(f"error: {str(error.value).splitlines()[0]}\n")


@pytest.mark.parametrize(
    "words, message",
    [
        ("fht --size -8", 'size cannot be "-8"\n  expected a whole number'),
        ("fht --lanse 2", 'unknown key "lanse"\n  did you mean "lanes"'),
        ("fht --order walsh", 'order cannot be "walsh"\n  expected one of `natural`'),
        ("fft", 'there is no core "fft"\n  try fht, '),
        ("fht demod", '"demod" is not an option'),
        ("fht --config", "--config names no file"),
        ("--size 8", "no core is named"),
    ],
)
def test_bad_words_get_the_cause_and_the_way_out(words, message):
    with pytest.raises(ValueError, match=message):
        Core(words)


def test_the_core_may_stand_anywhere_among_the_words(tmp_path):
    (tmp_path / "7").write_text('core = "fht"\nsize = 16')
    expected = Core("demod --size 16 --soft")
    assert Core("--soft demod --size=16") == expected
    assert Core(f"demod --config '{tmp_path / '7'}' --soft") == expected
    assert Core("demod", size="16", soft=np.True_) == expected


@pytest.mark.parametrize(
    "options",
    [
        {"size": 8.5},
        {"size": True},
        {"size": [8]},
        {"size": 1 << 70},
        {"sise": 8},
        {"help": True},
    ],
)
def test_bad_keywords_are_named(options):
    with pytest.raises(ValueError, match=next(iter(options))):
        Core("fht", **options)


def test_the_command_verifies_a_core_and_reports_its_status(command):
    assert command("verify fht --size 8").returncode == 0
    assert command("--version").stdout == f"fhtgen {fhtgen.__version__}\n"


@pytest.mark.parametrize("module", [fhtgen, fhtgen._core, fhtgen._model])
def test_the_docstrings_examples_hold(module):
    failed, tried = doctest.testmod(module, extraglobs={"Core": Core})
    assert tried and not failed
