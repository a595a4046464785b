# SPDX-License-Identifier: GPL-2.0
# gnuplot -c plot.gnuplot CSV >PNG: draws what test.py printed.
set terminal pngcairo size 800,320 font "sans,10"
set datafile separator comma
set xlabel "seconds"
set ylabel "°C"
set xrange [0:360]
set yrange [10:85]
set grid
set key above horizontal
set object rectangle from 100,10 to 130,85 behind fillcolor "#fde0dc" fillstyle noborder
set object rectangle from 230,10 to 260,85 behind fillcolor "#fde0dc" fillstyle noborder
set label "sensor broken" at 115,79 center
set label "sensor silent" at 245,79 center
plot ARG1 skip 1 using 1:2 with lines linewidth 2 linecolor "#1f5fa8" title "boiler", \
	"" skip 1 using 1:(12 + 5 * $3) with steps linecolor "#777777" title "heater valve"
