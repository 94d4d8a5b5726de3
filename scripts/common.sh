# SPDX-License-Identifier: MIT
# shellcheck shell=bash disable=SC2034

# What the scripts share. Source it.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
build_dir=${NIS_BUILD_DIR:-$root/build}
read -ra setup_options <<<"${NIS_SETUP-}"

build_packages=(
  gcc libc6-dev meson ninja-build pkg-config glslang-tools libvulkan-dev
  libdrm-dev libopenexr-dev libgstreamer1.0-dev libgstreamer-plugins-base1.0-dev
  libgstreamer-plugins-bad1.0-dev libxkbcommon-x11-dev
  libavformat-dev libavfilter-dev libswresample-dev libswscale-dev libheif-dev libjpeg-dev libpng-dev
)

test_packages=(
  gstreamer1.0-tools gstreamer1.0-plugins-base gstreamer1.0-plugins-good
  gstreamer1.0-plugins-bad gstreamer1.0-plugins-ugly gstreamer1.0-libav ffmpeg
  mesa-vulkan-drivers vulkan-validationlayers forensics-samples-files
  gstreamer1.0-gl libgl1-mesa-dri libegl1 libgl1 weston
)
if [[ -f $root/tests/examples/packages.txt ]]; then
  read -rd '' -a example_packages < <(sed 's/#.*//' "$root/tests/examples/packages.txt") || true
  test_packages+=("${example_packages[@]}")
fi

training_packages=(
  python3-torch libopenblas0-serial python3-numpy python3-pil ffmpeg
  python3-skimage lomiri-wallpapers-16.04 fonts-dejavu-core
)

bench_packages=(
  python3 ffmpeg gstreamer1.0-tools gstreamer1.0-plugins-base mesa-vulkan-drivers
  libjxl-testdata forensics-samples-files python3-imageio "${training_packages[@]}"
)

lint_packages=(git clang-format clang-tidy flake8 mypy python3-typeshed shellcheck "${training_packages[@]}")
vm_packages=(debootstrap debian-archive-keyring e2fsprogs qemu-system-x86 python3)

# The comment at the top of the running script.
print_usage() {
  sed -En '4,/^$/s/^# ?//p' "$0"
}

offer_help() {
  if [[ ${1-} == --help || ${1-} == -h ]]; then
    print_usage
    exit 0
  fi
}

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
    apt-get -o DPkg::Lock::Timeout=600 install -y -qq --no-install-recommends "${missing[@]}" >&2
}

# Usage: need_conda_packages NAME PACKAGE...
# For what Debian 12 has too old a version of. Installs them from conda-forge in
# a folder that all checkouts share, and prints that folder.
need_conda_packages() {
  local prefix=${XDG_CACHE_HOME:-$HOME/.cache}/gst-nis/$1

  if [[ ! -f $prefix/.complete ]]; then
    if ! command -v micromamba >/dev/null; then
      echo "Install micromamba, which fetches ${*:2}" >&2
      return 1
    fi
    micromamba create --quiet --yes --prefix "$prefix" --override-channels --channel conda-forge "${@:2}" >&2 || return
    touch "$prefix/.complete"
  fi
  echo "$prefix"
}

# Builds the named targets, or everything, and lets GStreamer find the plugin.
# shellcheck disable=SC2120
build() {
  need_packages "${build_packages[@]}" || return
  if [[ ! -f $build_dir/build.ninja ]]; then
    meson setup "${setup_options[@]}" "$build_dir" "$root" >&2 || return
  elif ((${#setup_options[@]})); then
    meson configure "${setup_options[@]}" "$build_dir" >&2 || return
  fi
  meson compile -C "$build_dir" "$@" >&2 || return
  export GST_PLUGIN_PATH=$build_dir/gst/nis${GST_PLUGIN_PATH:+:$GST_PLUGIN_PATH}
}

passed=0 failed=0 skipped=0

# Usage: run_meson_tests BUILD_DIR COMMAND...
# COMMAND is `meson test`, with any wrapper and arguments. Adds its tests to
# those counts. A run that broke off, or in which nothing ran, is a failure.
run_meson_tests() {
  local failed_before=$failed status=0 log result

  # The log is named after the wrapper, if there is one.
  rm -f "$1"/meson-logs/testlog*.json
  "${@:2}" -C "$1" --print-errorlogs || status=$?
  log=$(compgen -G "$1/meson-logs/testlog*.json") || true
  if [[ ! -s $log ]]; then
    ((++failed))
    return
  fi
  while read -r result; do
    case $result in
      OK | EXPECTEDFAIL) ((++passed)) ;;
      SKIP) ((++skipped)) ;;
      *) ((++failed)) ;;
    esac
  done < <(sed -E 's/.*"result": "([A-Z]+)".*/\1/' "$log")
  ((status == 0 || failed > failed_before)) || ((++failed))
}

# Counts a command as one test.
run_check() {
  if "$@"; then
    ((++passed))
  else
    echo "FAIL $*"
    ((++failed))
  fi
}

# A script's last line, and its status.
report_results() {
  echo "$passed passed, $failed failed, $skipped skipped"
  ((failed == 0))
}
