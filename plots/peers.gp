# Time against error for kronheat and its peer, a panel for each problem; after style.gp. As SVG.
#   data      a CSV file with the columns problem, program, error, seconds, accuracy and disturbed
#   targets   a CSV file with the columns problem and target
#   problems  their names, with blanks between
set terminal svg size 320*words(problems),360 dynamic enhanced font 'sans-serif,12' background 'white'

# The value, in the rows of the panel's problem and of one program.
of_problem(value) = strcol(1) eq problem ? value : NaN
of(program, value) = strcol(2) eq program ? of_problem(value) : NaN
decade_below(x) = 10.0**floor(log10(x))
decade_above(x) = 10.0**ceil(log10(x))

# All panels share the axis of time.
stats data skip 1 using 4:6 name 'all' nooutput
bottom = decade_below(all_min_x); top = decade_above(all_max_x)
note = all_max_y > 0 ? '! marks a disturbed time' : ''

set datafile missing NaN # so that a line passes over the rows of others
set multiplot layout 1,words(problems) margins 0.1,0.98,0.21,0.89 spacing 0.075
do for [panel = 1:words(problems)] {
    problem = word(problems, panel)
    unset logscale; set autoscale
    stats data skip 1 using (of_problem($3)) name 'error' nooutput
    set logscale xy
    set xrange [decade_below(error_min) : decade_above(error_max)]
    set yrange [bottom : top]
    set xtics 100 format '10^{%T}'; unset mxtics
    set ytics format '%g'
    set title problem
    set xlabel 'relative error'.below(panel == 1 ? note : '')
    set ylabel panel == 1 ? 'seconds on one thread' : ''
    if (panel == 1) { set key top right opaque } else { unset key }
    plot targets skip 1 using (of_problem($2)):(top) with impulses linecolor rgb '#777777' \
             dashtype (4,4) title 'targets', \
         for [i = 1:2] data skip 1 using (of(word('kronheat dealii', i), $3)):4 with linespoints \
             linetype i pointsize 0.6 title word('kronheat deal.II', i), \
         data skip 1 using (of_problem($3)):4:($6 > 0 ? '!' : '') with labels offset 0,0.8 notitle
}
unset multiplot
