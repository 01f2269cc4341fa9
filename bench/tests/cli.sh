# shellcheck shell=bash
# Sourced by command-line tests, whose first argument is the program. They run in a fresh folder.
set -euo pipefail
kronheat=$(realpath "$1")
# shellcheck disable=SC2034 # for the tests
source_folder=$(realpath "$(dirname "${BASH_SOURCE[0]}")/../..")
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

fail() {
    echo "${BASH_SOURCE[-1]##*/}:${BASH_LINENO[-2]}: $*" >&2
    cat out err >&2 2>/dev/null
    exit 1
}

# exits STATUS COMMAND...: leaves the output in the files out and err.
exits() {
    local status=0
    "${@:2}" >out 2>err || status=$?
    ((status == $1)) || fail "exit status $status instead of $1 from: ${*:2}"
}

says() { grep -qF -- "$1" err || fail "standard error lacks: $1"; }

solve() { exits 0 "$kronheat" solve --json --threads 1 "$@"; }

# value NAME [INDEX]: from the JSON in out.
value() {
    awk -v key="\"$1\":" -v offset="${2:-0}" '
        $1 == key && !at { at = NR + offset }
        NR == at { sub(/,$/, "", $NF); print $NF }' out
}

# holds CONDITION: in awk's arithmetic. An empty or null value is a syntax error or a failure.
holds() {
    if [[ $1 =~ null|nan|\(\) ]] ||
        ! awk "function abs(x) { return x < 0 ? -x : x } BEGIN { pi = atan2(0, -1); exit !($1) }"; then
        fail "false: $1"
    fi
}

near() { holds "abs(($1) - ($2)) <= $3"; }

expect() { exits "$1" "$kronheat" "${@:2}"; }

# has FILE PATTERN and lacks FILE PATTERN take extended regular expressions.
has() { grep -qE -- "$2" "$1" || fail "$1 lacks: $2"; }
lacks() { if [[ ! -f $1 ]] || grep -qE -- "$2" "$1"; then fail "$1 is absent or has: $2"; fi; }
