#!/usr/bin/env bash
# The microbenchmarks run and report what they should. No time is judged.
source "$(dirname "$0")/cli.sh"
program=$kronheat
kronheat=$program-micro
[[ -x $kronheat ]] || exit 77

expect 0 --sizes 3:2 --threads 2 --benchmark_min_time=0 --benchmark_out=micro.json
for kernel in mode_products arrowhead {space,time}_factorization preconditioner{,_setup} \
    operator{,_general} orthogonalization assembly solve{,_compressed}; do
    has micro.json "\"name\": \"$kernel/elements:3/degree:2/real_time\""
done
for key in gflops bytes_per_second dgemm_percent stream_percent solver_iterations commit flags \
    blas_library dgemm_gflops; do
    has micro.json "\"$key\": "
done
has micro.json '"threads": "2"'

expect 2 --benchmark_filter=nothing --no-yardsticks
expect 2 --sizes 16
expect 2 --blas fastest
expect 2 --benchmark_misspelt=1

kronheat=$program
expect 0 roofline micro.json --out figures
has figures/roofline.csv '^preconditioner,'
has figures/roofline.svg 'operator_general'
