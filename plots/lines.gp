# Lines with markers, after style.gp.
#   data      a CSV file with the columns series (from 1), x, y, low, high and reference
#   names, colours, dashes    arrays with an entry for each series
#   log_axes  'none', 'x', 'y', 'xy' or 'auto'
#   heading, caveat, x_label, y_label; source, the name of the reference values
# Optional arrays: ticks on the x axis; slopes and slope_names of guides, the i-th by series i.
set datafile columnheaders
of(i, c) = column(1) == i ? column(c) : NaN
stats data using 2:3 name 'all' nooutput
stats data using (valid(6) ? 1 : 0) name 'referenced' nooutput

wide(low, high, ratio) = log_axes eq 'auto' && low > 0 && high >= ratio * low
log_x = strstrt(log_axes, 'x') || wide(all_min_x, all_max_x, 8)
log_y = strstrt(log_axes, 'y') || wide(all_min_y, all_max_y, 30)

# A guide runs below the last point of its series, as far back as that series goes.
guides = exists('slopes') ? |slopes| : 0
array left[guides + 1]; array right[guides + 1]; array height[guides + 1]
do for [g = 1:guides] {
    i = g < |names| ? g : |names|
    stats data using (of(i, 2)):(column(1) == i ? (last = column(3)) : NaN) name 'own' nooutput
    left[g] = own_min_x; right[g] = own_max_x; height[g] = 0.4 * last
}
guide(g, x) = height[g] * (x / right[g])**slopes[g]

set termoption enhanced
set title heading noenhanced
set xlabel x_label.(caveat eq '' ? '' : "\n\n".caveat) noenhanced
set ylabel y_label noenhanced
if (log_x) {
    set logscale x
    set xrange [all_min_x / 1.15 : all_max_x * (guides ? (all_max_x / all_min_x)**0.1 * 1.15 : 1.15)]
    if (all_max_x >= 100 * all_min_x) { set format x '10^{%T}' }
} else {
    margin = all_max_x > all_min_x ? 0.04 * (all_max_x - all_min_x) : 1
    set xrange [all_min_x - margin : all_max_x + margin]
}
if (log_y) {
    set logscale y
    set autoscale y
    if (all_max_y >= 100 * all_min_y || all_min_y < 1e-3) { set format y '10^{%T}' }
    if (all_max_y < 1.01 * all_min_y) { set yrange [all_min_y / 3 : all_max_y * 3] }
} else {
    if (all_min_y >= 0) { set yrange [0:*] }
    if (all_max_y == 0) { set yrange [-1:1] }
    set offsets 0, 0, graph 0.05, 0
}
if (exists('ticks')) {
    unset mxtics
    set xtics ()
    set for [i = 1:|ticks|] xtics add (sprintf('%g', ticks[i]) ticks[i])
}
set for [g = 1:guides] label slope_names[g] at right[g], height[g] offset 0.5,0 noenhanced \
    textcolor rgb '#666666'
set key below center horizontal
if (|names| > 24) { unset key }

# With one kind of dash, the markers follow the colours, so that lines differ in grey too.
varied = sum [i = 1:|names|] (dashes[i] > 1)
point(i) = marker(varied ? dashes[i] : colours[i])
size = all_records > 20 * |names| ? 0 : 0.55
plot sample for [g = 1:guides] [x = left[g]:right[g]] '+' using (x):(guide(g, x)) \
         with lines linecolor rgb '#888888' dashtype 3 linewidth 1.2 notitle, \
     for [i = 1:|names|] data using (of(i, 2)):3:4:5 \
         with yerrorbars linetype colours[i] linewidth 0.8 pointsize 0 notitle, \
     for [i = 1:|names|] data using (of(i, 2)):3 with linespoints linetype colours[i] \
         dashtype dashes[i] pointtype point(i) pointsize size title names[i], \
     for [i = 1:(referenced_sum > 0)] data using 2:6 \
         with points linecolor rgb '#444444' pointtype 6 pointsize 1.1 linewidth 0.8 title source
