"""Puts a language model's activations through the Verilog, and measures what rotation gains.

    pip install ./bindings/python huggingface_hub safetensors "tokenizers>=1" matplotlib ml_dtypes
    python examples/rotation/rotate.py

The activations, in bf16, are quantized to MXFP4: as they are, and by cores that rotate them first.
The first run downloads 350 MB.
"""

import argparse
import sys
from pathlib import Path
from typing import Any

import fhtgen
import numpy as np
from gpt2 import MODEL, Floats, Gpt2
from matplotlib.figure import Figure
from ml_dtypes import bfloat16, float4_e2m1fn
from numpy.typing import NDArray

TEXT = (
    "A few channels of a language model carry values far larger than all the rest, so a "
    "quantizer that must reach them has no levels left for the others. Rotating the vector "
    "first spreads each outlier over every channel, and the same four bits go much further."
)
BLOCK = 32

# The exact values and the quantized ones, with a row for each token.
Pair = tuple[Floats, Floats]


def not_rotated(activations: NDArray[Any]) -> Pair:
    """The baseline: the rule of `--mx e2m1`, with no transform before it."""
    exact = activations.astype(np.float64)
    blocks = exact.reshape(-1, BLOCK)
    scales = np.ldexp(1.0, np.frexp(abs(blocks).max(1, keepdims=True))[1] - 3)
    elements = (blocks / scales).clip(-6, 6).astype(float4_e2m1fn).astype(np.float64)
    return exact, (elements * scales).reshape(exact.shape)


def rotated(activations: NDArray[Any], size: int, signs: Any, on: str) -> Pair:
    """Each run of `size` channels through a core. The core leaves out the 1 / √size."""
    frames = activations.reshape(-1, size)
    core = fhtgen.Core("fht --lanes 4 --float bf16 --mx e2m1", size=size, signs=signs)
    quantized = core.decode(core.run(frames, on=on))
    matrix = fhtgen.Core("fht", size=size, signs=signs).run(np.eye(size, dtype=np.int8))
    exact = frames.astype(np.float64) @ matrix
    shape, root = activations.shape, size**0.5
    return exact.reshape(shape) / root, quantized.reshape(shape) / root


def decibels(exact: Floats, quantized: Floats) -> float:
    """Signal to quantization noise. A rotation keeps the ratio, so none need be undone."""
    return float(
        20 * np.log10(np.linalg.norm(exact) / np.linalg.norm(quantized - exact))
    )


def draw(words: list[str], before: Pair, after: Pair, path: Path) -> None:
    """Draws the median token by its ratio before rotation."""
    ratios = [decibels(*pair) for pair in zip(*before)]
    token = np.argsort(ratios)[len(ratios) // 2]
    sides = {"Not rotated": before, "Rotated": after}

    figure = Figure(figsize=(9, 3.4), layout="constrained")
    figure.suptitle(f"{MODEL}: the input of an MLP, for the token {words[token]!r}")
    axes = figure.subplots(1, 2, sharey=True)
    for axis, (title, pair) in zip(axes, sides.items()):
        exact, quantized = (values[token] for values in pair)
        axis.vlines(range(len(exact)), 0, exact, "#8fb3d9", lw=0.8, label="exact")
        axis.plot(quantized, ".", color="#b8420f", ms=2.5, label="MXFP4")
        axis.set(title=title, xlabel="channel")
    axes[0].set_ylabel("activation")
    axes[1].legend(loc="best", ncols=2, markerscale=3, frameon=False)
    figure.savefig(path, dpi=110)


def arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    add = parser.add_argument
    add("--text", default=TEXT, help="the sentence to read")
    add("--layer", type=int, default=3, choices=range(6), help="from 0 (default: 3)")
    add("--on", default="rtl", choices=["rtl", "model"], help="(default: rtl)")
    add(
        "--picture",
        type=Path,
        default=Path("rotation.png"),
        help="(default: rotation.png)",
    )
    return parser.parse_args()


def main() -> None:
    args, network = arguments(), Gpt2()
    tokens = list(network.tokenizer.encode(args.text).ids)
    if not 0 < len(tokens) <= network.config["n_positions"]:
        raise ValueError(f"the text has {len(tokens)} tokens\n  give 1 to 1024")
    layers = network.mlp_activations(tokens, args.layer)
    print(f"Signal to quantization noise in MXFP4, over {len(tokens)} tokens:\n")
    print("| Activations | Not rotated | Rotated in 32s | Rotated whole, with signs |")
    print("|---|---|---|---|")
    for name, layer in zip(["Input of the MLP", "Middle of the MLP"], layers):
        activations, size = layer.astype(bfloat16), layer.shape[1]
        signs = np.random.default_rng(1).choice([1, -1], size)
        pairs = [
            not_rotated(activations),
            rotated(activations, BLOCK, None, args.on),
            rotated(activations, size, signs, args.on),
        ]
        ratios = " | ".join(f"{decibels(*pair):.1f} dB" for pair in pairs)
        print(f"| {name}, {size} | {ratios} |", flush=True)

        if layer is layers[0]:
            words = [network.tokenizer.decode([token]).strip() for token in tokens]
            draw(words, pairs[0], pairs[-1], args.picture)
    print(f"\n{args.picture} shows a typical token, rotated whole.")


if __name__ == "__main__":
    try:
        main()
    except (ValueError, OSError, fhtgen.ToolError) as error:
        sys.exit(f"error: {error}")
