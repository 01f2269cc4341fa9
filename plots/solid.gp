# The faces of a domain in space, after style.gp.
#   data      a CSV file with the columns face, line, x, y and z; a grid for each face
#   faces     an array with their numbers
#   heading, caveat; optionally angles, the two of `set view`
set title heading
set label caveat at screen 0.5, screen 0.03 center
set xlabel 'x'; set ylabel 'y'; set zlabel 'z'
unset key
unset colorbox
set border 31
if (exists('angles') && |angles| == 2) { set view angles[1], angles[2] }
set view equal xyz
set view ,,1.25
set xyplane relative 0
stats data using 3:4 name 'ground' nooutput
step = 10**floor(log10((ground_max_x - ground_min_x) / 1.5))
set xtics step; set ytics step; set ztics step
set autoscale fix

set palette defined (0 '#7fb9de', 1 '#7fb9de')
set cbrange [0:1]
set pm3d depthorder lighting primary 0.45 specular 0.15 border linecolor rgb '#28506e' linewidth 0.3
stride = |faces| > 2 ? 2 : 1
splot data every stride:stride using 3:4:5:(0) with pm3d
