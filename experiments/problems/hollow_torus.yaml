# The problem of the paper's Table 6. The paper gives no dimensions, so the shape is assumed.
# The temperature is given on all six faces, the seams included.
title: Hollow torus (assumed shape)
geometry: ../geometries/hollow_torus.txt
conductivity:
  space: 1 + 49.5*(1 + abs(z)/sqrt(x^2 + z^2))
  time: 1 + 50*(1 + cos(t/(2*pi)))
exact:
  space: sin(pi*x)*sin(pi*y)*sin(pi*z)
  time: sin(pi*t)
elements: 16
degree: 3
smoothness: maximal
