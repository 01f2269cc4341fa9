# Each backend's time in each case of ranking.csv, as a multiple of that case's fastest.
# Variables: cases and backends (arrays of names).
row(name) = sum [k = 1:|cases|] (name eq cases[k] ? k : 0)
shift(i) = 0.65 * (i - 0.5) / |backends| - 0.2
set logscale x 2
set xrange [0.9:*]
set xlabel 'times the fastest, with 95 % intervals'
set yrange [|cases| + 0.5:0.5]
unset ytics
do for [k = 1:|cases|] { set label k cases[k] at graph 0.01, first k - 0.35 font ',10' }
do for [k = 1:|cases|:2] {
    set object k rectangle from graph 0, first k - 0.5 to graph 1, first k + 0.5 behind \
        fillcolor rgb '#f2f2f2' fillstyle solid noborder
}
set errorbars 0
set key above font ',10' samplen 1
plot for [i = 1:|backends|] 'ranking.csv' skip 1 \
    using (strcol(2) eq backends[i] ? $7 : NaN):(row(strcol(1)) + shift(i)): \
          (valid(8) ? $8 : $7):(valid(9) ? $9 : $7) \
    with xerrorbars linetype i pointsize 0.5 title backends[i]
