# Shared by the scripts that try the package built with other flags than R's own.

source tools/system.sh

# Installs a copy of the package into a temporary library, with standard input as its Makevars.
install_special_build() {
  work=$(mktemp -d)
  trap 'rm -rf "$work"' EXIT
  cat >"$work/Makevars"
  need_r_packages Imports LinkingTo Suggests
  mkdir "$work/optimlab" "$work/library"
  cp -R DESCRIPTION NAMESPACE R man src inst "$work/optimlab"
  R_MAKEVARS_USER="$work/Makevars" R CMD INSTALL --preclean --no-test-load -l "$work/library" \
    "$work/optimlab" >"$work/install.log" 2>&1 || { tail -n 50 "$work/install.log"; exit 1; }
}

# Each argument is an R script with its own arguments. With none, runs the tests.
run_on_special_build() {
  [ $# -gt 0 ] || set -- tools/run_tests.R
  local script status=0
  for script in "$@"; do
    # shellcheck disable=SC2086
    R_LIBS="$work/library${R_LIBS:+:$R_LIBS}" Rscript $script || status=1
  done
  return $status
}
