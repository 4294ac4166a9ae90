"""Drawing: the shared style, text handling and the Gantt chart."""
