# SPDX-License-Identifier: MIT
# shellcheck shell=bash disable=SC2154

# The Debian 13 tree that test-vm boots and test-drivers works in. Source it
# after common.sh.

vm_sources=$root/tests/vm
cache=${NIS_VM_CACHE:-${XDG_CACHE_HOME:-$HOME/.cache}/gst-nis}
guest=$cache/guest
rig=$cache/drivers
work_dir=$root/build-vm
guest_build=$work_dir/build

passed_variables=()
for name in GST_CHECKS GST_CHECKS_IGNORE GST_DEBUG G_DEBUG CK_FORK; do
  [[ ! -v $name ]] || passed_variables+=("$name=${!name}")
done

# Leaves a shared lock, so that no other checkout rebuilds a guest in use.
need_guest() {
  local recipe

  recipe=$(cat "$vm_sources"/{make-guest,packages.txt} | sha256sum)
  mkdir -p "$cache"
  exec {lock}>"$cache/lock"
  flock --shared "$lock"
  [[ $(cat "$cache/recipe" 2>/dev/null) != "$recipe" ]] || return 0

  flock --exclusive "$lock"
  if [[ $(cat "$cache/recipe" 2>/dev/null) != "$recipe" ]]; then
    echo "Building the guest in $guest" >&2
    rm -f "$cache/recipe"
    as_root rm -rf --one-file-system "$guest"
    if ! as_root env NIS_VM_MIRROR="${NIS_VM_MIRROR-}" "$vm_sources/make-guest" "$guest" \
      &>"$cache/make-guest.log"; then
      tail -n 40 "$cache/make-guest.log" >&2
      exit 1
    fi
    echo "$recipe" >"$cache/recipe"
  fi
  flock --shared "$lock"
}

# Runs a command in the guest's tree, at native speed. The checkout has the same
# path there and in the booted guest, and $rig is at /opt. The mounts end with
# the command.
in_chroot() {
  # shellcheck disable=SC2016
  as_root unshare --mount bash -ec '
    tree=$1 checkout=$2 rig=$3 user=$4
    mkdir -p "$tree$checkout"
    mount --bind "$checkout" "$tree$checkout"
    [[ ! -d $rig ]] || mount --bind "$rig" "$tree/opt"
    mount -t proc proc "$tree/proc"
    mount --rbind /sys "$tree/sys"
    mount --rbind /dev "$tree/dev"
    exec chroot --userspec="$user" "$tree" "${@:5}"' \
    bash "$guest/root" "$root" "$rig" "$(id -u):$(id -g)" \
    env -i PATH=/usr/bin LANG=C.UTF-8 HOME="$work_dir" XDG_RUNTIME_DIR="$work_dir" \
    "${passed_variables[@]}" "$@"
}

# Builds the named targets, or everything.
# shellcheck disable=SC2120
compile_in_guest() (
  exec 9>"$cache/compile-lock"
  flock 9
  # What was built against an earlier guest may not fit this one.
  if ! cmp -s "$cache/recipe" "$work_dir/recipe"; then
    rm -rf "$work_dir"
    mkdir "$work_dir"
    cp "$cache/recipe" "$work_dir"
  fi
  [[ -f $guest_build/build.ninja ]] || in_chroot meson setup "${setup_options[@]}" \
    -Dvulkan=enabled -Dgst-vulkan=enabled -Dtests=enabled "$guest_build" "$root"
  in_chroot ninja -C "$guest_build" --quiet "$@"
)
