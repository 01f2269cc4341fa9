# shellcheck shell=bash
# Sourced after cli.sh by the tests of run and report.

cat >rod.yaml <<'END'
geometry: {box: [1]}
exact: {space: sin(pi*x), time: sin(t)}
END

# descriptor FILE LINE...: a sweep on rod.yaml that draws no figure.
descriptor() {
    printf '%s\n' 'problem: rod.yaml' 'set: {method: gmres, threads: 1}' 'figures: []' "${@:2}" >"$1"
}

count() { grep -cE -- "$2" "$1" || true; }
counts() { (($(count "$1" "$2") == $3)) || fail "$1 has $(count "$1" "$2") times, not $3: $2"; }

# solved N: the last run started N workers that gave a result.
solved() { counts err '^\[[0-9/]+\] .*: [0-9.]+ s$' "$1"; }

# field FILE NAME ROW: from a CSV file without quotes before that column; rows count from 1.
field() {
    awk -F, -v name="$2" -v row="$3" '
        NR == 1 { for (i = 1; i <= NF; i++) if ($i == name) at = i }
        NR == row + 1 && at { print $at }' "$1"
}

# launcher COMMAND: stands in for mpirun, so that a test can act at a known point of a run. It runs
# COMMAND before each case with several ranks, and then the case itself on one.
launcher() {
    cat >launcher <<END
#!/usr/bin/env bash
shift 2
if [[ \$* == *--measure* ]]; then $1; fi
exec "\$@" --set=ranks=1
END
    chmod +x launcher
}

# Tests run side by side and so disturb each other. No time is judged, so none is taken again.
expect() {
    local options=()
    [[ $2 != run ]] || options=(--retakes 0)
    exits "$1" "${kronheat:?}" "$2" "${options[@]}" "${@:3}"
}

# once STATUS ARGUMENT...: kronheat run, with one attempt at each case.
once() { expect "$1" run --repetitions 1 "${@:2}"; }

# verdicts FOLDER WORDS: the folder's verdicts, in order.
verdicts() { [[ $(cut -d, -f6 "$1/verdicts.csv" | xargs) == "verdict $2" ]] || fail "not: $2"; }
