# SPDX-License-Identifier: MIT

"""Usage: timing.py METHOD WIDTH HEIGHT SECONDS

Prints the ms that PyTorch takes over a network of that shape on two threads, for the benchmark."""

import statistics
import sys
import time

import torch
from torch.nn import functional

from network import Network
from single_frame import RECIPES


def time_frames(network: Network, codes: torch.Tensor, layout: torch.memory_format, seconds: float) -> float:
    """Only convolutions and ReLU, which is the least that PyTorch would have to do."""
    layers = [
        (torch.unflatten(layer.weights, 2, (3, 3)).clone(memory_format=layout), layer.biases)
        for layer in network.layers()
    ]
    times: list[float] = []
    while not times or sum(times) < seconds:
        start, features = time.perf_counter(), codes
        for weights, biases in layers:
            features = functional.conv2d(features, weights, biases, padding=1).relu_()
        times.append(time.perf_counter() - start)
    return 1000 * statistics.median(times)


def main(method: str, width: str, height: str, seconds: str) -> None:
    torch.set_num_threads(2)
    torch.set_grad_enabled(False)
    network = Network(RECIPES[method].channels, RECIPES[method].depth)
    codes = torch.rand(1, 1, int(height), int(width))
    layouts = torch.contiguous_format, torch.channels_last
    print(min(time_frames(network, codes, layout, float(seconds)) for layout in layouts))


if __name__ == "__main__":
    main(*sys.argv[1:])
