"""Cells in, cells out: encodings, CSV, xlsx and numerals. Knows nothing of painting."""
