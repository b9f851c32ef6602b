"""Draws T_all against density for one column of a paper, from the runs of `tall` in a store.

python examples/t_all_figure.py [OUTPUTS]
"""

import sys

from csplab.experiments import plots, results

frame = results("tall", *sys.argv[1:2], accumulate=True)

with plots.style("aaai"):
    ax = plots.lines(frame, x="instance.density", y="t_all", label_lines=True, legend=False)
    ax.set(title="", ylabel=r"$T_\mathrm{all}$")
    ax.figure.savefig("t_all.pdf")
