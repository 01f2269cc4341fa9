# shellcheck shell=bash
# For command-line tests, whose first argument is the program. They run in a folder of their own.
set -euo pipefail
kronheat=$(realpath "$1")
# shellcheck disable=SC2034 # for the tests
source_folder=$(realpath "$(dirname "${BASH_SOURCE[0]}")/../..")
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch" || exit
touch out err

fail() {
    echo "FAILED at line ${BASH_LINENO[-2]}: $*"
    tail -n 40 out err
    exit 1
}

# expect STATUS ARGUMENT... runs the program, and leaves what it wrote in the files out and err.
expect() {
    local status=0
    "$kronheat" "${@:2}" >out 2>err || status=$?
    ((status == $1)) || fail "exit status $status, not $1, from: ${*:2}"
}

# has FILE PATTERN and lacks FILE PATTERN take extended regular expressions.
has() { grep -qE -- "$2" "$1" || fail "$1 lacks '$2'"; }
lacks() { if [[ ! -f $1 ]] || grep -qE -- "$2" "$1"; then fail "$1 is absent or has '$2'"; fi; }
