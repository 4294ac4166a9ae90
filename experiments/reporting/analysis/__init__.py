"""From runs to numbers: references, gaps and statistics."""
