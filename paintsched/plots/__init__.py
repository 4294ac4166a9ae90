"""Drawing: the shared style, text handling, the Gantt chart and the convergence plot."""
