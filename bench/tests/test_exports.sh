#!/usr/bin/env bash
# The files for other programs, read back and compared with closed forms.
# shellcheck source=cli.sh
source "$(dirname "$0")/cli.sh"
cp "$source_folder/examples/quarter_ring.txt" .

# ---- Matrix Market

entry() { # FILE ROW COLUMN
    awk -v row="$2" -v column="$3" '!/^%/ && seen++ && $1 == row && $2 == column { print $3 }' "$1"
}

# Hat functions of width 1/4 in space, and 1/2 in time. A row belongs to a test function.
printf 'geometry: {box: [1]}\nsource: x\nelements: 4\ntime_elements: 2\ndegree: 1\n' >hats.yaml
solve hats.yaml --export matrices
near "$(entry matrices/W_t.mtx 1 2)" 1/2 1e-14
near "$(entry matrices/W_t.mtx 2 1)" -1/2 1e-14
has matrices/rhs.mtx '^3 2 6$'
for i in 1 2 3; do
    near "$(entry matrices/rhs.mtx $i 1)" "$i/16 * 1/2" 1e-14
    near "$(entry matrices/rhs.mtx $i 2)" "$i/16 * 1/4" 1e-14
done

# ---- VTK

# vtk_array FILE PATTERN: the array whose tag matches, a point a line.
vtk_array() {
    local tag start width bytes
    tag=$(grep -a -o -m 1 -E "$2[^>]*>" "$1") || fail "$1 lacks: $2"
    [[ $tag =~ offset=\"([0-9]+)\" ]] || fail "no offset in: $tag"
    start=$(($(grep -abo -m 1 '^_' "$1" | head -n 1 | cut -d : -f 1) + 1 + BASH_REMATCH[1]))
    [[ $tag == *'NumberOfComponents="3"'* ]] && width=24 || width=8
    bytes=$(od -A n -t u8 -j $start -N 8 "$1")
    od -A n -v -t f8 -w$width -j $((start + 8)) -N $((bytes)) "$1"
}

# largest FILE EXPRESSION: its largest size over the points, which have x, y, z, u, qx, qy and qz.
largest() {
    paste <(vtk_array "$1" '<Points><DataArray') <(vtk_array "$1" 'Name="temperature"') \
        <(vtk_array "$1" 'Name="heat_flux"') |
        awk "{ x = \$1; y = \$2; z = \$3; u = \$4; qx = \$5; qy = \$6; qz = \$7
               e = ($2)^2; if (e > most) most = e }
             END { if (NF == 7) print sqrt(most) }"
}

printf 'geometry: quarter_ring.txt\nexact: x + 2*y + t\nelements: 8\n' >ring.yaml
solve ring.yaml --vtk ring
has ring/solution.pvd 'timestep="0.5".*solution_0004.vts'
has ring/solution_0004.vts 'WholeExtent="0 32 0 32 0 0"'
near "$(largest ring/solution_0004.vts 'sqrt(x^2 + y^2) - 1.5')" 0.5 1e-5
near "$(largest ring/solution_0004.vts 'u - (x + 2*y + 0.5)')" 0 1e-3

printf '%s\n' 'geometry: quarter_ring.txt' 'steady: true' 'conductivity: {xx: 3, yy: 2, xy: 1}' \
    'exact: x + 2*y' 'elements: 16' >tensor.yaml
solve tensor.yaml --vtk tensor
[[ $(echo tensor/*) == "tensor/solution.pvd tensor/solution_0000.vts" ]] || fail "one steady frame"
near "$(largest tensor/solution_0000.vts 'sqrt((qx + 5)^2 + (qy + 5)^2 + qz^2)')" 0 1e-2

# A box on an automatic mesh keeps its solution in modes, about the temperature of its faces.
printf '%s\n' 'geometry: {box: [1, 2, 3]}' 'final_time: 0.1' 'conductivity: 2' \
    'initial: 20 + sin(pi*x)*cos(pi*y)*cos(pi*z/3)' 'accuracy: 1e-6' \
    'boundary: {all: {flux: 0}, 1: {temperature: 20}, 2: {temperature: 20}}' >box.yaml
solve box.yaml --vtk box --vtk-frames 5
pi='atan2(0, -1)'
rest="exp(-0.025 * 2 * $pi^2 * (2 + 1/9)) * cos($pi*y) * cos($pi*z/3)"
near "$(largest box/solution_0001.vts "u - 20 - sin($pi*x) * $rest")" 0 2e-6
near "$(largest box/solution_0001.vts "qx + 2 * $pi * cos($pi*x) * $rest")" 0 1e-4

# On an automatic mesh the grid and the instants find a thin layer and a short pulse.
printf '%s\n' 'geometry: {box: [1]}' 'boundary: {all: {flux: 0}}' \
    'source: (x > 0.301 && x < 0.302)*(t > 0.701 && t < 0.702)' >pulse.yaml
solve pulse.yaml --vtk pulse
has pulse/solution.pvd 'timestep="0.701[1-9]'
holds "$(largest pulse/solution_0000.vts 'x > 0.3011 && x < 0.3019') == 1"
solve pulse.yaml --vtk even --vtk-frames 5
has even/solution.pvd 'timestep="0.75".*solution_0003.vts'

# The grid of a fixed mesh goes by the elements that were asked for, though four arcs get 20.
printf 'geometry: %s\nelements: 17\n' "$source_folder/experiments/verification/geometries/sector.g2" >arcs.yaml
solve arcs.yaml --vtk arcs --time-elements 2
has arcs/solution_0002.vts 'WholeExtent="0 34 0 34 0 0"'
