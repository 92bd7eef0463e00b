# shellcheck shell=bash
# What the scripts share. Sourcing it moves to the top of the project.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."

# install_packages SECTION...: installs what is missing of those sections of packages.txt.
install_packages() {
  local line section="" missing=() as_root=()
  while read -r line; do
    case $line in
      "" | "#"*) ;;
      "["*) section=${line//[][]/} ;;
      *)
        if [[ " $* " == *" $section "* && $(dpkg-query -W -f '${db:Status-Status}' "$line" 2>/dev/null) != installed ]]; then
          missing+=("$line")
        fi
        ;;
    esac
  done <scripts/packages.txt
  ((${#missing[@]} > 0)) || return 0
  ((EUID == 0)) || as_root=(sudo)
  if ! hash apt-get "${as_root[@]}" 2>/dev/null; then
    echo "cannot install packages here; as root on Debian 12, run: apt-get install ${missing[*]}" >&2
    return 1
  fi
  echo "Installing ${missing[*]}" >&2
  "${as_root[@]}" apt-get update -qq
  "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -qq --no-install-recommends "${missing[@]}"
}

# configure FOLDER [CMAKE OPTION...]
configure() {
  CC=clang-19 CXX=clang++-19 cmake --log-level=WARNING -G Ninja -B "$@"
}

# build FOLDER [TARGET...]
build() {
  ninja -j "$(nproc)" -C "$@"
}
