#!/usr/bin/env bash
# Nonlinear problems against closed forms. Each tolerance is the accuracy times the range.
# shellcheck source=cli.sh
source "$(dirname "$0")/cli.sh"

# rod LINE...: solves on the unit interval, with no warning and with the heat in balance.
rod() {
    printf '%s\n' 'geometry: {box: [1]}' "$@" >rod.yaml
    grep -q '^accuracy' rod.yaml || echo 'accuracy: 1e-4' >>rod.yaml
    solve rod.yaml
    lacks err warning
    near "$(value heat_balance)" 0 1e-5
}
insulated='boundary: {all: {flux: 0}}'
middle='probes: [{at: [0.5]}]'

# ---- In time ----

# Kirchhoff's transform u + u^2/2 solves the linear equation: early on, it is an error function.
rod 'capacity: 1 + u' 'conductivity: 1 + u' 'final_time: 0.01' 'flows: [{face: 1}]' \
    'boundary: {1: {temperature: 9}, 2: {flux: 0}}' 'probes: [{at: [0.2]}]'
near "$(value probes 1)" "sqrt(1 + 99*0.15729921) - 1" 9e-4 # erfc(1)
near "$(value flows 1)" "49.5/sqrt(pi*0.01)" 0.028

# A short pulse that does not show at the starting temperature. Through sin(asin(u p)), which is u p,
# it multiplies u = t by exp(0.1 sqrt(pi)).
rod 'source: 1 + 1000*sin(asin(u*exp(-((t - 0.437)/1e-4)^2)))' "$insulated" "$middle"
near "$(value probes 1)" "1 + 0.437*(exp(0.1*sqrt(pi)) - 1)" 1e-4

# Pulses that show only far from it, as u rises at the rate 1000. A Gaussian and the cap of a
# parabola, which show above 500; and one that shows only within 0.5 of the temperature that it
# meets, and is too low to leave that band.
pulse='exp(-((t - 0.737)/1e-5)^2)'
rod "source: 1000 + 1e7*max(min(u - 500, 0) + $pulse, 0)" "$insulated" "$middle"
near "$(value probes 1)" "1000 + 100*sqrt(pi)" 0.12
rod 'source: 1000 + 1e6*max(min(u/500, 1) - 0.5 - ((t - 0.737)/1e-4)^2, 0)' "$insulated" "$middle"
near "$(value probes 1)" "1000 + 400/3*0.5^1.5" 0.1
rod "source: 1000 + 1e4*max($pulse - max(abs(u - 737) - 0.5, 0), 0)" "$insulated" "$middle" \
    'accuracy: 1e-6'
near "$(value probes 1)" "1000 + 0.1*sqrt(pi)" 1e-3

# Only the first pulse leads to the temperatures at which the second shows.
rod "source: 1000 + 1e8*max(min(u - 500, 0) + $pulse, 0) +
    1e7*max(min(u - 2000, 0) + ${pulse/737/913}, 0)" "$insulated" "$middle"
near "$(value probes 1)" "1000 + 1100*sqrt(pi)" 0.3

# A chain of six, each of which heats by 17725, is longer than the solves can follow.
chain=1000
for link in {0..5}; do
    chain+=" + 1e9*max(min(u - 500 - 17000*$link, 0) + ${pulse/737/6${link}37}, 0)"
done
printf '%s\n' 'geometry: {box: [1]}' "source: $chain" "$insulated" "$middle" >chain.yaml
solve chain.yaml
says 'some may lie unseen'

# On a fixed mesh the quadrature meets the pulse, and a warning says that the elements do not.
printf '%s\n' 'geometry: {box: [1]}' "source: 1000 + 1e7*max(min(u - 500, 0) + $pulse, 0)" \
    "$insulated" "$middle" >fixed.yaml
solve fixed.yaml --elements 4
says 'does not resolve the data: near t = 0.73'
near "$(value probes 1)" "1000 + 100*sqrt(pi)" 0.01

# A good conductor radiates into empty space, on the Celsius scale.
rod 'capacity: 3000' 'conductivity: 1e9' 'initial: 2000 - 273.15' 'final_time: 1e4' "$middle" \
    'absolute_zero: -273.15' 'boundary: {1: {flux: 0}, 2: {radiation: {emissivity: 0.5, ambient: -273.15}}}'
near "$(value probes 1)" "(2000^-3 + 1.5*5.670374419e-8*1e4/3000)^(-1/3) - 273.15" 0.18

# Free convection, whose coefficient has no derivative at the ambient temperature.
rod 'conductivity: 1e7' 'initial: 81' 'final_time: 5' "$middle" \
    'boundary: {1: {flux: 0}, 2: {convection: {coefficient: 0.1*u^0.25, ambient: 0}}}'
near "$(value probes 1)" "(1/3 + 0.025*5)^-4" 6e-3

# The same as a flux. It is undefined below 20, where only the ringing of the splines goes.
rod 'initial: 20' 'final_time: 30' 'boundary: {1: {flux: 32}, 2: {flux: -(u - 20)^1.25}}' "$middle"
near "$(value probes 1)" 52 5e-3

# Barenblatt's solution: the conductivity vanishes ahead of a front.
rod 'conductivity: u/64' 'initial: max(0, 1 - 64*x^2/6)' 'final_time: 7' "$insulated" \
    'probes: [{at: [0.375]}, {at: [0.75]}]' 'accuracy: 1e-3'
near "$(value probes 1)" "(1 - 9/24)/2" 1e-3
near "$(value probes 2)" 0 1e-3

# All the heat goes into a table's enthalpy, 1 + 5 up to u = 1, even on the coarsest mesh.
printf '%s\n' 'geometry: {box: [1]}' 'tables: {c: [[0.4, 1], [0.41, 501], [0.42, 1]]}' 'capacity: c(u)' \
    'source: 6' "$insulated" "$middle" >latent.yaml
solve latent.yaml --elements 2 --tolerance 1e-11
near "$(value probes 1)" 1 1e-7

# Narrow features in u lie between the points of the first meshes: a dip that stops the heating,
# and a band that is crossed four times as fast.
rod 'source: 1 - 2*exp(-((u - 0.4321)/0.001)^2)' "$insulated" "$middle"
near "$(value probes 1)" "0.4321 - 0.001*sqrt(log(2))" 4e-5
rod 'source: 1 + 3*(abs(u - 0.43) < 0.01)' "$insulated" "$middle"
near "$(value probes 1)" 1.015 1e-4

# A thermostat holds its set point.
rod 'source: 2*(u < 1) - u' 'final_time: 3' "$insulated" 'probes: [{at: [0], time: 0.5}, {at: [0]}]'
near "$(value probes 1)" "2 - 2*exp(-0.5)" 1e-4
near "$(value probes 2)" 1 1e-4

# ---- Steady. The integral of the conductivity over u is linear in x. ----

ends() { echo "boundary: {1: {temperature: $1}, 2: {temperature: $2}}"; }

rod 'steady: true' 'conductivity: exp(u)' "$(ends 0 10)" "$middle"
near "$(value probes 1)" "log((1 + exp(10))/2)" 1e-3
rod 'steady: true' 'conductivity: "u < 0.5 ? 1 : 10"' "$(ends 0 1)" "$middle" 'accuracy: 1e-3'
near "$(value probes 1)" 0.725 1e-3
rod 'steady: true' 'conductivity: u' 'source: 1' "$(ends 0 0)" "$middle" 'accuracy: 1e-3'
near "$(value probes 1)" 0.5 5e-4

# Two regions in series: the flow 3 gives u + u^2/2 = 1.5 at their border, and then 2 (u^2 - 1) = 1.5.
rod 'steady: true' 'tables: {k: [[0, 1], [3, 4]]}' 'conductivity: k(u)' \
    'regions: [{where: x > 0.5, conductivity: 4*u}]' 'boundary: {1: {temperature: 0}, 2: {flux: 3}}' \
    'probes: [{at: [0.5]}, {at: [1]}]' 'flows: [{face: 1}]'
near "$(value probes 1)" 1 1.3e-4
near "$(value probes 2)" "sqrt(1.75)" 1.3e-4
near "$(value flows 1)" -3 3e-4

# Only radiation takes the heat away, and at the guess of 0 K it has no derivative.
rod 'steady: true' 'source: 1000' 'conductivity: 10' 'absolute_zero: 0' 'probes: [{at: [0]}]' \
    'boundary: {1: {flux: 0}, 2: {radiation: {emissivity: 0.5, ambient: 0}}}'
near "$(value probes 1)" "(2000/5.670374419e-8)^0.25 + 50" 5e-3

# Of three states, the guess is nearest to the unstable one, and a body would go to the upper.
rod 'steady: true' 'source: u*(1 - u)*(u - 0.4)' 'initial: 0.45' "$insulated" "$middle"
near "$(value probes 1)" 1 1e-6

# Bratu's problem near its limit of 3.514: u = 2 log cosh(theta/4), where theta = sqrt(7) cosh(theta/4).
rod 'steady: true' 'source: 3.5*exp(u)' "$(ends 0 0)" "$middle"
near "$(value probes 1)" 1.0851589 1e-4
