"""Tables, statistics and figures, computed from stored runs alone."""
