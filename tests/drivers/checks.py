# SPDX-License-Identifier: MIT

"""What each chip must do. A check returns what it saw, or raises a Failure."""

import re
import subprocess
from collections.abc import Callable, Iterator
from contextlib import nullcontext
from functools import partial
from pathlib import Path

from chips import ANV, NVK, PANVK, RADV, TURNIP, V3DV, Chip, Machine

Check = Callable[[Machine], str]

FRAMES = 6
# The second is coded as 1376x784, with a crop in its SPS.
CLIPS = {"plain": "1280x720", "cropped": "1366x770"}
SCALER = "nisscale name=nis width=1920 height=1080"
OUTPUT_BYTES = 1920 * 1080 * 3 // 2


class Failure(Exception):
    pass


def expect(condition: object, complaint: str) -> None:
    if not condition:
        raise Failure(complaint)


def make_clips(folder: Path) -> None:
    for name, size in CLIPS.items():
        source = f"-v error -f lavfi -i testsrc2=size={size} -frames {FRAMES} -preset ultrafast"
        subprocess.run(["ffmpeg", "-nostdin", *source.split(), folder / f"{name}.h264"], check=True)


def output_of(run: subprocess.CompletedProcess[str], status: int = 0) -> str:
    everything = run.stdout[-3000:] + run.stderr[-3000:]
    expect(run.returncode == status, f"it ended with {run.returncode}\n{everything}")
    message = re.search(r"(VUID-|SYNC-HAZARD|Validation Error).*", run.stdout + run.stderr)
    expect(not message, f"validation: {message and message[0]}")
    return run.stdout


def launch(machine: Machine, clip: str, chain: str, **variables: str) -> dict[str, str]:
    source = f"filesrc location={machine.folder.parent / clip}.h264 ! h264parse"
    run = machine.run("tests/drivers/launch", f"{source} ! {chain}", **variables)
    seen = dict(re.findall(r"^([a-z-]+)=(.*)$", output_of(run), re.MULTILINE))
    return {**seen, "log": run.stderr}


def describe(seen: dict[str, str]) -> str:
    return "{sink} as {input-path}, to {src} as {output-path}".format_map(seen)


def expect_values(seen: dict[str, str], wanted: dict[str, object]) -> None:
    wrong = [f"{name}={seen[name]}" for name, value in wanted.items() if seen[name] != str(value)]
    expect(not wrong, f"{', '.join(wrong)}; {describe(seen)}; {seen['end']}\n{seen['log'][-2000:]}")


def check_zero_copy(clip: str, decoder: str, sink: str, machine: Machine) -> str:
    encodes = sink.endswith("encoder")
    # Debian's free build of Intel's VA driver has only the low-power encoder for these.
    encoder = "vah264lpenc" if machine.chip.model in ("tgl", "dg2") else "vah264enc"
    tail = f"{encoder} name=encoder ! fakesink" if encodes else f"{sink} sync=false"
    if sink == "export-encoder":
        tail = f"identity drop-allocation=true ! {tail}"
    with nullcontext() if encodes else machine.compositor():
        seen = launch(machine, clip, f"{decoder} ! queue ! {SCALER} ! queue ! {tail}")

    wanted: dict[str, object] = {"backend": "vulkan", "output-path": "dmabuf"}
    if decoder.startswith("va"):
        wanted |= {"input-path": "dmabuf", "bytes-copied": 0}
    # The shim's encoders give nothing, which GStreamer's take for an error.
    if not (encodes and seen["end"] == "encoder: Failed to push one frame."):
        wanted |= {"end": "eos", "frames": FRAMES}
    expect_values(seen, {**wanted, "dropped": 0})
    return describe(seen)


def check_file(machine: Machine) -> str:
    file = machine.folder / "frames.nv12"
    seen = launch(machine, "plain", f"vah264dec ! {SCALER} ! filesink location={file}")
    expect_values(seen, {"end": "eos", "input-path": "dmabuf", "bytes-copied": 0, "src": "system"})
    expect_values(seen, {"output-path": "host-pointer"})
    expect(file.stat().st_size == FRAMES * OUTPUT_BYTES, f"{file.stat().st_size} bytes")
    return describe(seen)


def check_later_crop(machine: Machine) -> str:
    with machine.compositor():
        tail = "queue ! videocrop right=100 ! glimagesink sync=false"
        seen = launch(machine, "plain", f"avdec_h264 ! {SCALER} ! {tail}")
    expect_values(seen, {"end": "eos", "frames": FRAMES, "src": "system"})
    return describe(seen)


def check_cpu(machine: Machine) -> str:
    seen = launch(machine, "plain", f"vah264dec ! {SCALER} backend=cpu ! fakesink")
    # Intel's driver cannot map some of the shim's surfaces, for videoscale either.
    expect_values(seen, {"end": "eos", "input-path": "mapped", "sink": "system"})
    expect(seen["frames"] != "0", "no frame came")
    return describe(seen)


def check_following(machine: Machine) -> str:
    seen = launch(machine, "plain", f"decodebin3 ! {SCALER} ! fakesink", GST_DEBUG="nisscale:4")
    expect_values(seen, {"end": "eos", "input-path": "dmabuf", "bytes-copied": 0})
    reason = re.search(r"a VA element uses /dev/dri/renderD128", seen["log"])
    expect(reason, "the decoder's device was not asked for\n" + seen["log"][-2000:])
    return describe(seen)


def check_self_test(machine: Machine) -> str:
    """No pixel is computed here, so every comparison must fail."""
    report = output_of(machine.run("tools/nis-self-test/nis-self-test", "--size=128x72"), 1)
    summary = report.splitlines()[-1]
    expect(re.fullmatch(r"0 passed, [1-9]\d* failed, 0 skipped", summary), report)
    expect(len(re.findall(r"FAILED +\d", report)) == int(summary.split()[2]), report)
    return summary


# How a device reads some of the layouts of imports.c. NVK would misread the first two.
READS = {
    NVK.name: {"NV12 stride 720": "gpu-copy", "XR24 offset 4": "gpu-copy", "XR24 aligned": "in-place"},
    RADV.name: {"NV12 stride 720": "gpu-copy"},
    ANV.name: {"NV12 stride 720": "in-place"},
    V3DV.name: {"NV12 tight": "gpu-copy", "NV12 whole pages": "cpu-copy"},
    TURNIP.name: {"XR24 offset 4": "gpu-copy", "XR24 aligned": "in-place"},
    PANVK.name: {"XR24 offset 4": "gpu-copy", "XR24 aligned": "in-place"},
}


def table(rows: list[list[str]]) -> str:
    widths = [max(map(len, column)) for column in zip(*rows)]
    return "".join("\n    " + "  ".join(map(str.ljust, row, widths)).rstrip() for row in rows)


def check_imports(machine: Machine) -> str:
    lines = output_of(machine.run("tests/drivers/imports")).splitlines()
    rows = [(line + "\tlost").split("\t")[:4] for line in lines]
    shown = table([["format", "layout", "written", "read"], *rows])
    reads = {f"{format} {layout}": read for format, layout, _, read in rows}
    expect(all("lost" not in row for row in rows), "a frame was lost" + shown)
    for _, layout, *ways in rows:
        is_easy = layout.startswith(("aligned", "exported"))
        expect(not (is_easy and "cpu-copy" in ways), f"the CPU copied: {layout}{shown}")
    for name, way in READS[machine.chip.driver.name].items():
        expect(reads[name] == way, f"{name} should be {way}{shown}")
    return shown


# Each driver's own names.
STATISTICS = {
    RADV.name: "Instructions|VGPRs|LDS size|Subgroups per SIMD",
    ANV.name: "Instruction Count|Cycle Count|Max live registers|Workgroup Memory Size",
    NVK.name: "Instruction count|Number of GPRs|Code Size",
    V3DV.name: "Instruction Count|Thread Count|Compile Strategy",
    TURNIP.name: "Instruction Count|Registers used|Max Waves Per Core",
    PANVK.name: "inst|threads",
}
SPILLS = re.compile("spill|fill|scratch|SLM Size|STP Count|LDP Count", re.IGNORECASE)


def add_mali_figures(lines: list[str], log: str) -> list[str]:
    """PanVK tells these only to its log."""
    found = re.findall(r"(\d+) inst,.* (\d+) threads,.* (\d+):(\d+) spills:fills", log)
    expect(len(found) == len(lines), f"{len(found)} reports for {len(lines)} pipelines")
    cells = "{}\tinst={}\tthreads={}\tspills={}\tfills={}"
    return [cells.format(line, *figures) for line, figures in zip(lines, found)]


def check_shaders(breadth: str, machine: Machine) -> str:
    run = machine.run("tests/drivers/shader-stats", breadth, BIFROST_MESA_DEBUG="shaderdb")
    lines = output_of(run).splitlines()
    if machine.chip.driver == PANVK and not machine.chip.is_backport:
        lines = add_mali_figures(lines, run.stderr)
    rows = []
    header = ["shader", "block"]
    for line in lines:
        name, block, *cells = line.split("\t")
        figures = dict(cell.split("=") for cell in cells)
        spills = {key: figure for key, figure in figures.items() if SPILLS.search(key)}
        expect(set(spills.values()) <= {"0"}, f"{name} spills: {spills}")
        others = "*", "neural", "temporal", "chroma from", "denoise", "repair", "reconstruct"
        if not name.startswith(others):
            expect(figures.get("Thread Count", "4") == "4", f"{line}: V3D can run four of NIS's")
        expect(spills, f"nothing is told of spills: {line}")
        wanted = STATISTICS[machine.chip.driver.name]
        header[2:] = [key for key in figures if re.fullmatch(wanted, key, re.I) or key in spills]
        if not name.startswith("*"):
            rows.append([name, block, *(figures[key] for key in header[2:])])
    expect(rows, "nothing was compiled")
    return f"{len(lines)} pipelines" + table([header, *rows])


def of(chip: Chip, is_full: bool) -> Iterator[tuple[str, Check]]:
    # Emulation makes each take over a second. V3DV's compiler is the one that struggles.
    usual = "common" if chip.driver in (TURNIP, PANVK) else "kinds"
    yield "shaders", partial(check_shaders, "all" if is_full else usual)
    yield "imports", check_imports
    if not chip.has_video:
        return
    for sink in ["encoder"] + ["waylandsink", "glimagesink"] * chip.has_windows:
        yield f"va-{sink}", partial(check_zero_copy, "plain", "vah264dec", sink)
        yield f"va-sps-crop-{sink}", partial(check_zero_copy, "cropped", "vah264dec", sink)
        cropping = "vah264dec ! videocrop right=480 top=16"
        yield f"va-videocrop-{sink}", partial(check_zero_copy, "plain", cropping, sink)
        yield f"software-{sink}", partial(check_zero_copy, "plain", "avdec_h264", sink)
    yield "va-export-encoder", partial(check_zero_copy, "plain", "vah264dec", "export-encoder")
    yield "va-filesink", check_file
    if chip.has_windows:
        yield "later-crop", check_later_crop
    yield "va-cpu", check_cpu
    yield "decodebin", check_following
    yield "self-test", check_self_test
