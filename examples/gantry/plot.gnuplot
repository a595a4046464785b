# SPDX-License-Identifier: GPL-2.0
# gnuplot -c plot.gnuplot CSV >PNG: draws what test.py printed.
set terminal pngcairo size 800,320 font "sans,10"
set datafile separator comma
set xlabel "seconds after homing"
set ylabel "position"
set yrange [-2500:5000]
set grid
set key above horizontal
set arrow from 2.2,-2500 to 2.2,5000 nohead linecolor "#c0392b"
set label "y jams" at 2.18,4600 right
plot ARG1 skip 1 using 1:2 with lines linewidth 2 linecolor "#1f5fa8" title "x", \
	"" skip 1 using 1:3 with lines linewidth 2 linecolor "#c0392b" title "y", \
	"" skip 1 using 1:4 with lines linewidth 2 linecolor "#2e7d32" title "z", \
	"" skip 1 using 1:5 with lines dashtype 2 linecolor "#777777" title "path of y"
