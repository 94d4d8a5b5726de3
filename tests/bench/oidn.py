# SPDX-License-Identifier: MIT

"""Usage: oidn.py PREFIX WIDTH HEIGHT THREADS RUNS

Runs Intel's Open Image Denoise on the floats of a colour, an albedo and a normal from standard input.
Writes the result, and then the median seconds as a double.

It is a process of its own, as the library needs a newer C++ runtime than NumPy would load."""

import ctypes
import statistics
import struct
import sys
import time
from ctypes import c_size_t, c_void_p

DEVICE_CPU, FORMAT_FLOAT3 = 1, 3


def main(prefix: str, width: int, height: int, threads: int, runs: int) -> None:
    library = ctypes.CDLL(f"{prefix}/lib/libOpenImageDenoise.so")
    library.oidnNewDevice.restype = library.oidnNewFilter.restype = c_void_p
    device = c_void_p(library.oidnNewDevice(DEVICE_CPU))
    library.oidnSetDeviceInt(device, b"numThreads", threads)
    library.oidnSetDeviceBool(device, b"setAffinity", False)
    library.oidnCommitDevice(device)

    denoiser, size = c_void_p(library.oidnNewFilter(device, b"RT")), 12 * width * height
    names = b"color", b"albedo", b"normal", b"output"
    images = [ctypes.create_string_buffer(sys.stdin.buffer.read(size), size) for _ in names]
    for name, image in zip(names, images):
        layout = map(c_size_t, (width, height, 0, 0, 0))
        library.oidnSetSharedFilterImage(denoiser, name, image, FORMAT_FLOAT3, *layout)
    library.oidnSetFilterBool(denoiser, b"hdr", True)
    library.oidnCommitFilter(denoiser)

    times = []
    for _ in range(runs):
        start = time.perf_counter()
        library.oidnExecuteFilter(denoiser)
        times.append(time.perf_counter() - start)

    message = ctypes.c_char_p()
    if library.oidnGetDeviceError(device, ctypes.byref(message)):
        sys.exit(f"Open Image Denoise: {message.value!r}")
    sys.stdout.buffer.write(images[-1].raw + struct.pack("d", statistics.median(times)))


if __name__ == "__main__":
    main(sys.argv[1], *map(int, sys.argv[2:]))
