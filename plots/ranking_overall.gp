# The overall times of ranking.csv, the fastest first. Variable: backends (an array of names).
set xrange [0:*]
set xlabel 'geometric mean of all cases (ms), with 95 % intervals'
set yrange [|backends| - 0.5:-0.5]
set ytics scale 0
set grid noytics
unset key
overall(k) = strcol(1) eq 'overall' ? 1000 * column(valid(k) ? k : 4) : NaN
last = |backends| - 1
plot 'ranking.csv' skip 1 every ::0::last using (0):0:(0):(overall(4)):($0 - 0.3):($0 + 0.3):ytic(2) \
         with boxxyerror fillstyle solid 0.6 noborder linetype 1, \
     '' skip 1 every ::0::last using (overall(4)):0:(overall(5)):(overall(6)) \
         with xerrorbars linecolor black pointtype 0
