#!/usr/bin/env bash
# Switching backends: the right library serves, and it gives the same answer.
source "$(dirname "$0")/cli.sh"
export ASAN_OPTIONS=${ASAN_OPTIONS-}:verify_asan_link_order=0 # some libraries are preloaded

field() { sed -nE "s/^ *\"$1\": \"?([^\",]*)\"?,?$/\1/p" out; }
solve_small() {
    expect "$1" solve "$source_folder/experiments/problems/rotated_quarter.yaml" --elements 8 \
        --degree 2 --method gmres --errors --json "${@:2}"
}

expect 0 blas list --json
lacks out '"works": false'
mapfile -t names < <(field name)
mapfile -t libraries < <(field library)
[[ ${names[0]} != system ]] || exit 77 # not Debian's layout

solve_small 0
has out '"blas": "openblas"'
iterations=$(value iterations) error=$(value error_l2)

for i in "${!names[@]}"; do
    name=${names[i]}
    expect 0 blas show --blas "$name"
    [[ $(field blas_library) -ef ${libraries[i]} ]] || fail "another library serves $name"
    # The loader's own account: OpenBLAS must not stay loaded behind another backend.
    expect 0 blas exec --blas "$name" -- ldd "$kronheat"
    has out "libblas.so.3 => ${libraries[i]}|${libraries[i]}"
    [[ $name == openblas* || $name == mkl ]] || lacks out openblas
    for threads in 1 2; do
        if [[ $name/$threads == openblas-serial/2 ]]; then
            solve_small 2 --blas "$name" --threads 2
            has err 'no locks'
            solve_small 2 --blas "${libraries[i]}" --threads 2
            continue
        fi
        solve_small 0 --blas "$name" --threads $threads
        [[ $(value threads)/$(value iterations) == "$threads/$iterations" ]] ||
            fail "$name on $threads threads does not take $iterations iterations"
        awk -v a="$error" -v b="$(value error_l2)" 'BEGIN { exit !((a - b)^2 < 1e-24 && a > 0) }' ||
            fail "$name on $threads threads does not give the error $error"
    done
done

solve_small 2 --blas fastest
has err "'fastest'.*${names[0]}"
solve_small 2 --blas ./absent

OPENBLAS_NUM_THREADS=8 BLIS_NUM_THREADS=8 expect 0 blas exec --threads 3 -- env
has out '^OPENBLAS_NUM_THREADS=1$'
has out '^BLIS_NUM_THREADS=1$'
has out '^OMP_NUM_THREADS=3$'

# A library by its path, under a name of its own, as MKL's is.
mkdir 'my blas'
cp "${libraries[-1]}" 'my blas/libown.so'
expect 0 blas show --blas 'my blas/libown.so'
has out '"blas_library": ".*/my blas/libown.so"'
expect 0 blas list 'my blas/libown.so'
has out 'my blas/libown.so'

# Neither a library without dgemm nor an intruder goes unnoticed.
expect 3 blas show --blas "$(ldd "$kronheat" | awk '/libjansson/ { print $3 }')"
has err 'dgemm comes from'
if ((${#names[@]} > 1)); then
    LD_PRELOAD=${libraries[-1]} expect 3 blas show
    has err 'dgemm comes from'
fi

# Pinning: restarting must not leave all threads on the first one's core, and crowding is told.
if (($(nproc) > 1)); then
    OMP_PROC_BIND=true expect 0 blas show --threads 2
    has out '"affinity": "[0-9]+[-,][0-9]+"'
fi
OMP_PLACES='threads(1)' OMP_PROC_BIND=true expect 0 blas show --threads 2
has out '2 threads share 1 core'

if grep -qw avx2 /proc/cpuinfo && grep -qw fma /proc/cpuinfo; then
    OPENBLAS_CORETYPE=Prescott expect 0 blas show
    has out 'runs its Prescott kernels'
fi
