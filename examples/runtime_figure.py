"""Draws the times of `tall` twice: with csplab's own plot, and run by run with seaborn.

python examples/runtime_figure.py [OUTPUTS]
"""

import sys

import matplotlib.pyplot as plt
import seaborn

from csplab.experiments import plots, results

frame = results("tall", *sys.argv[1:2], accumulate=True)
# A run that reached a limit has spent more than it shows, so seaborn must not get it.
densest = frame[
    (frame["instance.density"] == frame["instance.density"].max()) & (frame["solved"] == 1)
]

with plots.style("lncs"):
    figure, (left, right) = plt.subplots(1, 2, figsize=(4.8, 2.8))
    plots.lines(frame, "instance.density", log="y", ax=left, label_lines=True, legend=False)
    colours = plots.colours(frame)
    seaborn.stripplot(
        densest, x="seconds", y="label", hue="label", palette=colours, size=3, ax=right
    )
    right.set(xscale="log", xlabel="CPU time (s)", ylabel="", title="At the highest density")
    figure.savefig("runtime.pdf")
