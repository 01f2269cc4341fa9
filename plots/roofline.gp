# Each microbenchmark in roofline.csv under the two limits measured in the same run.
# Variables: peak (GFLOP/s), bandwidth (GB/s), kernels (an array of names).
set logscale xy 2
set xlabel 'flops per byte of least memory traffic'
set ylabel 'GFLOP/s'
set format xy '%g'
set offsets graph 0.05, graph 0.05, graph 0.05, graph 0.05
set samples 600
set key bottom right font ',10'
roof(x) = x * bandwidth < peak ? x * bandwidth : peak
plot roof(x) linecolor rgb '#444444' \
         title sprintf('dgemm %.0f GFLOP/s, stream %.0f GB/s', peak, bandwidth), \
     for [i = 1:|kernels|] 'roofline.csv' skip 1 using (strcol(1) eq kernels[i] ? $3 : NaN):4 \
         with points linetype i pointsize 0.8 title kernels[i]
