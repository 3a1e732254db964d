# Shared by the scripts here: installs what is missing, through apt where that is possible.

apt_usable() {
  command -v apt-get >/dev/null && { [ "$(id -u)" = 0 ] || command -v sudo >/dev/null; }
}

apt_as_root() {
  local prefix=()
  [ "$(id -u)" = 0 ] || prefix=(sudo)
  ${prefix[@]+"${prefix[@]}"} env DEBIAN_FRONTEND=noninteractive apt-get -qq "$@"
}

# Installs those of the named Debian packages that exist. The caller checks what it got.
apt_install() {
  [ $# -gt 0 ] && apt_usable || return 0
  if [ -z "${apt_updated:-}" ]; then
    apt_as_root update || true
    apt_updated=yes
  fi
  local available=() name
  for name in "$@"; do
    if apt-cache show "$name" 2>/dev/null | grep '^Package:' >/dev/null; then available+=("$name"); fi
  done
  [ ${#available[@]} -gt 0 ] || return 0
  echo "Installing ${available[*]}"
  apt_as_root install -y --no-install-recommends "${available[@]}" >/dev/null || true
}

# Each argument is command:debian-package.
need_commands() {
  local pair packages=()
  for pair in "$@"; do
    command -v "${pair%%:*}" >/dev/null || packages+=("${pair##*:}")
  done
  apt_install ${packages[@]+"${packages[@]}"}
  for pair in "$@"; do
    command -v "${pair%%:*}" >/dev/null || { echo "Please install ${pair%%:*}." >&2; exit 1; }
  done
}

# Each argument is an R package, or a field of DESCRIPTION that lists some.
need_r_packages() {
  need_commands Rscript:r-base-dev make:make
  # Debian's packages are built for Debian's R alone.
  if [ "$(R RHOME)" = /usr/lib/R ]; then
    need_commands c++:g++
    # shellcheck disable=SC2046
    apt_install $(Rscript tools/dependencies.R debian-names "$@")
  fi
  Rscript tools/dependencies.R install "$@"
}

# Prints the folder of a conda-forge environment with these packages, brought up to date.
# Usage: conda_environment NAME PACKAGE...
conda_environment() {
  local folder="${XDG_CACHE_HOME:-$HOME/.cache}/optimlab/$1"
  shift
  command -v micromamba >/dev/null || { echo "Please install micromamba." >&2; return 1; }
  if [ -d "$folder" ]; then
    micromamba update -q -y -p "$folder" -c conda-forge "$@" >&2
  else
    micromamba create -q -y -p "$folder" -c conda-forge "$@" >&2
  fi && echo "$folder"
}

# Adds a line to the user's own Makevars for the builds that follow, in a copy that goes in FOLDER.
# Usage: add_to_makevars FOLDER LINE
add_to_makevars() {
  local own
  own=$(Rscript -e 'cat(unlist(lapply(tools::makevars_user(), readLines)), sep = "\n")')
  printf '%s\n%s\n' "$own" "$2" >"$1/Makevars"
  export R_MAKEVARS_USER="$1/Makevars"
}

# Debugging information takes much of the compiler's time, only to be stripped.
without_debugging() { add_to_makevars "$1" 'CXX17FLAGS += -g0'; }

# Building the vignettes and checking each install the package, and the second time is from a cache.
compile_once() {
  need_commands ccache:ccache
  R CMD config CXX17 | grep -q ccache || add_to_makevars "$1" 'CXX17 := ccache $(CXX17)'
  export CCACHE_NOHASHDIR=true
}

export MAKEFLAGS="${MAKEFLAGS:--j$(getconf _NPROCESSORS_ONLN)}"
