# Lines with markers, after style.gp.
#   data      a CSV file with the columns series (from 1), x, y, low, high and reference
#   names, colours, dashes    arrays with an entry for each series
#   log_axes  'none', 'x', 'y', 'xy' or 'auto'
#   heading, caveat, x_label, y_label; source, the name of the reference values
# Optional arrays: ticks on the x axis; slopes and slope_names of guides.
of(i, c) = column(1) == i ? column(c) : NaN
either(c) = valid(c) && column(c) > 0 ? column(c) : column(3)
smaller(a, b) = a < b ? a : b
larger(a, b) = a > b ? a : b

stats data skip 1 using 2 name 'span' nooutput
stats data skip 1 using (smaller(either(4), either(6))) name 'low' nooutput
stats data skip 1 using (larger(either(5), either(6))) name 'high' nooutput
stats data skip 1 using (valid(6)) name 'referenced' nooutput
bottom = smaller(low_min, high_min); top = larger(low_max, high_max)
log_x = strstrt(log_axes, 'x') || (log_axes eq 'auto' && span_min > 0 && span_max >= 8 * span_min)
log_y = strstrt(log_axes, 'y') || (log_axes eq 'auto' && bottom > 0 && top >= 30 * bottom)

# With a guide for each series, it ends below that series' last point. Otherwise all of them start
# below the lowest point.
guides = 0
if (exists('slopes') && log_x && log_y) { guides = |slopes| }
do for [g = 1:guides] {
    start = 0.4 * low_min
    if (guides == |names|) {
        stats data skip 1 using (column(1) == g ? (at = $2, last = $3) : NaN) name 'own' nooutput
        start = 0.4 * last * (span_min / at)**slopes[g]
    }
    end = start * (span_max / span_min)**slopes[g]
    set arrow from span_min, start to span_max, end nohead linecolor rgb '#777777' dashtype (2,5)
    set label slope_names[g] at span_max, end offset 0.7,0 noenhanced textcolor rgb '#555555'
    bottom = smaller(bottom, smaller(start, end)); top = larger(top, larger(start, end))
}

set termoption enhanced # for the powers of ten; every other text says noenhanced
set title heading font fitted(heading) noenhanced
set xlabel x_label.(caveat eq '' ? '' : "\n \n".caveat) noenhanced
set ylabel y_label noenhanced
if (log_x) {
    set logscale x
    margin = larger(1.1, (span_max / span_min)**0.04)
    set xrange [span_min / margin : span_max * margin**(guides ? 3.5 : 1)]
    if (span_max >= 100 * span_min) { set format x '10^{%T}' }
} else {
    margin = span_max > span_min ? 0.04 * (span_max - span_min) : 1
    set xrange [span_min - margin : span_max + margin]
}
if (log_y) {
    set logscale y
    margin = larger(1.5, (top / bottom)**0.04)
    set yrange [10.0**floor(log10(bottom / margin)) : 10.0**ceil(log10(top * margin))]
    set format y '10^{%T}'
} else {
    set yrange [smaller(0, 1.08 * bottom) : top > 0 ? 1.08 * top : 1]
}
if (exists('ticks')) {
    unset mxtics
    set xtics ()
    set for [i = 1:|ticks|] xtics add (sprintf('%g', ticks[i]) ticks[i])
}
set key below center horizontal height 0.7
if (|names| > 24) { unset key }

# With one kind of dash, the markers follow the colours, so that lines differ in grey too.
varied = sum [i = 1:|names|] (dashes[i] > 1)
point(i) = marker(varied > 0 ? dashes[i] : colours[i])
size = span_records > 15 * |names| ? 0 : 0.6
plot for [i = 1:|names|] data skip 1 using (valid(4) ? of(i, 2) : NaN):3:(either(4)):(either(5)) \
         with yerrorbars linetype colours[i] linewidth 0.8 pointsize 0 notitle, \
     for [i = 1:|names|] data skip 1 using (of(i, 2)):3 with linespoints linetype colours[i] \
         dashtype dashes[i] pointtype point(i) pointsize size title names[i], \
     data skip 1 using 2:6 with points linecolor rgb '#444444' pointtype 6 pointsize 1.2 \
         linewidth 0.8 title referenced_sum > 0 ? source : ''
