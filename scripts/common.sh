# SPDX-License-Identifier: MIT
# shellcheck shell=bash

# What the scripts share. Source it.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
build_dir=${NIS_BUILD_DIR:-$root/build}

build_packages=(
  gcc libc6-dev meson ninja-build pkg-config glslang-tools libvulkan-dev
  libdrm-dev libgstreamer1.0-dev libgstreamer-plugins-base1.0-dev
  libgstreamer-plugins-bad1.0-dev
)

as_root() {
  if ((EUID == 0)); then "$@"; else sudo "$@"; fi
}

# Installs those of the named Debian packages that are missing. On other
# distributions it is left to the build to say what it lacks.
need_packages() {
  local package missing=()

  command -v apt-get >/dev/null || return 0
  for package in "$@"; do
    if [[ $(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null) != installed ]]; then
      missing+=("$package")
    fi
  done
  ((${#missing[@]})) || return 0

  echo "Installing: ${missing[*]}" >&2
  as_root apt-get update -qq >&2
  as_root env DEBIAN_FRONTEND=noninteractive \
    apt-get install -y -qq --no-install-recommends "${missing[@]}" >&2
}

# Builds the named targets, or everything, and lets GStreamer find the plugin.
build() {
  need_packages "${build_packages[@]}"
  [[ -f $build_dir/build.ninja ]] || meson setup "$build_dir" "$root" >&2
  meson compile -C "$build_dir" "$@" >&2
  export GST_PLUGIN_PATH=$build_dir/gst/nis${GST_PLUGIN_PATH:+:$GST_PLUGIN_PATH}
}
