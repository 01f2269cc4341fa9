#!/usr/bin/env bash
# kronheat run: from a descriptor to records, CSV and verdicts.
# shellcheck source=bench/tests/cli.sh
source "$(dirname "$0")/cli.sh"
# shellcheck source=bench/tests/sweep.sh
source "$source_folder/bench/tests/sweep.sh"

# Five lines give a CSV, a table and figures, with the numbers that `solve` gives.
cat >five.yaml <<'END'
title: Iterations on my rod
measure: solve
problem: rod.yaml
set: {method: gmres, threads: 1, errors: true}
sweep: {elements: [8, 16], degree: [2, 3], preconditioner: [parametric, geometric]}
END
expect 0 run five.yaml --out r --dry-run
counts out '^ +five +elements=.*B +run$' 8
[[ ! -e r ]] || fail "a dry run wrote something"
expect 0 run five.yaml --out r --repetitions 1
solved 8
has out 'elements +degree 2 +degree 3'
counts r/five/five.csv ',ok,' 8
has r/five/five.csv '^elements,degree,preconditioner,dofs,iterations,'
has r/verdicts.csv '^experiment,case,metric,measured,reference,verdict,note$'
has r/five/five.svg 'Iterations on my rod'
has r/five/five.pdf '%%EOF'
has r/five/five.md '^\| 16 \|'
has r/five/five.tex 'begin\{tabular\}'
counts r/index.html 'data:image/svg' 3
lacks r/index.html '(src|href)="(https?:)?//'
(cd r/five && rm five.pdf && gnuplot five.gp 2>/dev/null && test -s five.pdf) || fail "five.gp by hand"
solve rod.yaml --method gmres --elements 16 --degree 3 --errors
near "$(field r/five/five.csv error_l2 8) / $(value error_l2)" 1 1e-9
for key in format commit dirty compiler flags cpu threads blas_library lapack_library hash date \
    peak_memory_bytes; do
    (($(grep -l "\"$key\":" r/records/*.json | wc -l) == 8)) || fail "a record lacks $key"
done

# Repetitions go round the cases, and a second call adds only what is lacking.
descriptor a.yaml 'sweep: {elements: [4, 8]}'
expect 0 run a.yaml --out s --repetitions 2
[[ $(grep -oE 'elements=[0-9]+' err | tr -d '\n') == elements=4elements=8elements=4elements=8 ]] ||
    fail "the repetitions are not interleaved"
expect 0 run a.yaml --out s --repetitions 3
solved 2
says 'because they lack repetitions: 2'
record=s/records/$(jq -r '.cases[0].key' s/a/experiment.json).json
read -r least middle most < <(jq -r '.samples.solve_s | sort | @tsv' "$record")
holds "$(field s/a/a.csv samples 1) == 3"
near "$(field s/a/a.csv solve_s 1) / $middle" 1 1e-9
near "$(field s/a/a.csv solve_s_spread 1) / ($most - $least)" 1 0.01
[[ $(jq '[.usage[] | select(.wall_s > 0 and .cpu_s >= 0 and .minor_faults > 0 and has("steal_s") and
    has("involuntary_switches"))] | length' "$record") == 3 ]] || fail "a sample lacks its usage"
expect 0 run a.yaml --out s
solved 0

# Contents make the key: another descriptor shares the cases, and an edited problem runs again.
mkdir elsewhere
cp rod.yaml elsewhere
descriptor elsewhere/b.yaml 'sweep: {elements: [8, 12]}' 'repetitions: 1'
expect 0 run elsewhere/b.yaml --out s
solved 1
echo 'final_time: 2' >>elsewhere/rod.yaml
expect 0 run elsewhere/b.yaml --out s
solved 2
expect 0 run elsewhere/b.yaml --out s --blas system
solved 2

# A reference value that is altered deviates, with the descriptor's explanation; nothing is solved.
descriptor c.yaml 'sweep: {elements: [4, 8, 16, 32], degree: 2}' 'repetitions: 1' \
    'tiers: {standard: {elements: 16}}' 'reference: {file: c.csv}' \
    'checks: {metric: dofs, rule: within, relative: 0}' 'notes: {where: {elements: 8}, text: A misprint}'
printf 'elements,dofs\n4,20\n8,72\n16,*\n32,1056\n' >c.csv # n (n + 1) unknowns at degree 2
expect 0 run c.yaml --out t
verdicts t 'match match new skipped'
has t/verdicts.csv 'skipped,"outside the standard tier'
sed -i s/72/73/ c.csv
expect 1 run c.yaml --out t
solved 0
has t/verdicts.csv '^c,elements=8 degree=2,dofs,72,73,deviates,.*A misprint'
has out '72 ✗'
expect 0 run c.yaml --out t --tier full --set elements=32
solved 1
verdicts t 'match deviates new match'
expect 1 report t

# What does not fit is skipped with its need, and runs once it does.
expect 0 run a.yaml --out u --memory 1K
counts u/verdicts.csv 'skipped,"needs [0-9.]+ .?i?B of memory' 2
expect 0 run a.yaml --out u --repetitions 1
solved 2

# No convergence is a failure.
expect 1 run a.yaml --out v --set tolerance=1e-200 --set max_iterations=1 --repetitions 1
counts v/verdicts.csv 'failed,.*converge' 2

# Mistakes are refused before anything is written.
refused() {
    expect 2 run "${@:2}" --out none
    says "$1"
    [[ ! -e none ]] || fail "something was written"
}
refused "unknown tier 'qiuck'" a.yaml --tier qiuck
refused "did you mean 'elements'" a.yaml --set elemnts=4
refused "not I/N" a.yaml --shard 0/2
refused "no-such-blas" a.yaml --blas no-such-blas
refused "would share one folder" a.yaml ./a.yaml
refused "a.yaml:1: case elements=4: " a.yaml --set method=least-squares --set degree=1
echo 'problem: absent.yaml' >d.yaml
refused "d.yaml:1: " d.yaml

# The paper's descriptors are valid, and every cell of its tables has a case.
expect 0 reproduce --dry-run --tier full --memory 1024T
for table in 1 2 3 4 5 6; do
    counts out "^ +table$table " "$(($(count "$source_folder/experiments/reference/table$table.csv" '^[^#]') - 1))"
done
