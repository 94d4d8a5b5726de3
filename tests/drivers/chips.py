# SPDX-License-Identifier: MIT

"""The chips that a drm-shim can play, and how to run a program on one."""

import os
import subprocess
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from pathlib import Path

PATIENCE = 3600
PLUGINS = Path("/usr/lib/x86_64-linux-gnu/gstreamer-1.0")
NEIGHBOURS = """coreelements libav opengl playback typefindfunctions va videoconvertscale
    videocrop videoparsersbad videotestsrc waylandsink""".split()


@dataclass(frozen=True)
class Driver:
    name: str
    manifest: str
    shim: str
    chip_variable: str
    va: str = ""
    is_arm: bool = False
    variables: dict[str, str] = field(default_factory=dict)


RADV = Driver("RADV", "radeon", "amdgpu", "AMDGPU_GPU_ID", va="radeonsi")
ANV = Driver("ANV", "intel", "intel", "INTEL_STUB_GPU_PLATFORM", va="iHD")
NVK = Driver("NVK", "nouveau", "nouveau", "NOUVEAU_CHIPSET")
V3DV = Driver("V3DV", "broadcom", "v3d", "V3D_GPU_ID", is_arm=True)
TURNIP = Driver("Turnip", "freedreno", "freedreno", "FD_GPU_ID", is_arm=True)
PANVK = Driver(
    "PanVK",
    "panfrost",
    "panfrost",
    "PAN_GPU_ID",
    is_arm=True,
    variables={"PAN_I_WANT_A_BROKEN_VULKAN_DRIVER": "1"},
)


@dataclass(frozen=True)
class Chip:
    name: str
    driver: Driver
    model: str
    has_video: bool = False
    is_backport: bool = False

    @property
    def has_windows(self) -> bool:
        """OpenGL is always the older Mesa's, which crashes on the newer shim."""
        return self.has_video and not self.is_backport


USUAL = [
    Chip("renoir", RADV, "renoir", has_video=True),
    Chip("navi21", RADV, "navi21", has_video=True),
    Chip("tgl", ANV, "tgl", has_video=True),
    Chip("dg2", ANV, "dg2", has_video=True),
    Chip("mtl", ANV, "mtl", has_video=True),
    Chip("tu102", NVK, "162"),
    Chip("pi4", V3DV, "42"),
    Chip("a630", TURNIP, "630"),
    Chip("g610", PANVK, "a867"),
]
MORE = [Chip("polaris10", RADV, "polaris10"), Chip("navi31", RADV, "navi31")]
MORE += [Chip("skl", ANV, "skl"), Chip("pi5", V3DV, "71")]
# Debian has no shim for Intel, and ours is of the older Mesa.
MORE += [
    replace(chip, name=chip.name + "-backports", is_backport=True)
    for chip in USUAL
    if chip.driver != ANV
]


@dataclass(frozen=True)
class Machine:
    """A chip, the build for its processor, and a folder to work in."""

    chip: Chip
    build: Path
    folder: Path

    def environment(self, validates: bool) -> dict[str, str]:
        driver = self.chip.driver
        libraries = "usr/lib/" + ("aarch64-linux-gnu" if driver.is_arm else "x86_64-linux-gnu")
        system = Path("/opt/arm64" if driver.is_arm else "/")
        backport = Path("/opt/backports", "arm64" if driver.is_arm else "amd64")
        mesa = backport if self.chip.is_backport else system
        shims = Path("/opt/intel-shim") if driver == ANV else mesa / libraries
        variables = {
            driver.chip_variable: self.chip.model,
            "LD_PRELOAD": f"{self.build}/tests/drivers/libnisshim.so:"
            f"{shims}/lib{driver.shim}_noop_drm_shim.so",
            "LD_LIBRARY_PATH": f"{mesa / libraries}:{system / libraries}",
            "VK_DRIVER_FILES": f"{mesa}/usr/share/vulkan/icd.d/{driver.manifest}_icd.json",
            "VK_LAYER_PATH": f"{system}/usr/share/vulkan/explicit_layer.d:{self.build}/tests/spy",
            "NODEVICE_SELECT": "1",
            "MESA_SHADER_CACHE_DIR": f"{self.folder}/shaders",
            "LIBVA_DRIVER_NAME": driver.va,
            "LIBVA_DRIVERS_PATH": f"{self.folder}/va:/{libraries}/dri",
            "LIBVA_MESSAGING_LEVEL": "1",
            "GST_PLUGIN_PATH": f"{self.build}/gst/nis",
            "GST_PLUGIN_SYSTEM_PATH": f"{self.folder}/plugins",
            "GST_REGISTRY": f"{self.folder}/registry.bin",
            "GST_REGISTRY_FORK": "no",
            "GST_DEBUG_NO_COLOR": "1",
            "ORC_CODE": "backup",
            "XDG_RUNTIME_DIR": str(self.folder),
            "WAYLAND_DISPLAY": "wayland",
            **driver.variables,
        }
        if validates:
            variables["VK_INSTANCE_LAYERS"] = "VK_LAYER_KHRONOS_validation:VK_LAYER_GSTNIS_mend"
            variables["VK_KHRONOS_VALIDATION_VALIDATE_SYNC"] = "true"
        return variables

    def command(self, words: list[str], validates: bool = True) -> list[str]:
        settings = [f"{name}={value}" for name, value in self.environment(validates).items()]
        if not self.chip.driver.is_arm:
            return ["env", *settings, *words]
        # The variables are for the program, and not for qemu.
        options = [word for setting in settings for word in ("-E", setting)]
        return ["qemu-aarch64", "-L", "/opt/arm64", *options, *words]

    def run(self, program: str, *arguments: str, **variables: str) -> subprocess.CompletedProcess[str]:
        """Runs a program of the build."""
        return subprocess.run(
            self.command([str(self.build / program), *arguments]),
            env={**os.environ, **variables},
            capture_output=True,
            text=True,
            errors="replace",
            timeout=PATIENCE,
        )

    def prepare(self) -> None:
        """Gives it only the plugins that it needs, as each chip scans them anew."""
        for name in ("plugins", "va"):
            (self.folder / name).mkdir(parents=True)
        for name in NEIGHBOURS:
            if not self.chip.driver.is_arm and (name != "va" or self.chip.has_video):
                (self.folder / f"plugins/libgst{name}.so").symlink_to(PLUGINS / f"libgst{name}.so")
        if self.chip.is_backport:
            gallium = next(Path("/opt/backports/amd64/usr/lib").glob("*/libgallium-*.so"))
            (self.folder / "va/radeonsi_drv_video.so").symlink_to(gallium)

    @contextmanager
    def compositor(self) -> Iterator[None]:
        """A headless Weston that draws with the same chip."""
        words = "weston --backend=headless --renderer=gl --shell=kiosk --socket=wayland".split()
        words += ["--width=1920", "--height=1200"]
        log = self.folder / "weston.log"
        with log.open("w") as file:
            weston = subprocess.Popen(self.command(words, False), stdout=file, stderr=file)
        try:
            while "kiosk-shell" not in log.read_text(errors="replace"):
                if weston.poll() is not None:
                    raise OSError("Weston did not start:\n" + log.read_text(errors="replace"))
                time.sleep(0.1)
            yield
        finally:
            weston.terminate()
            weston.wait()
