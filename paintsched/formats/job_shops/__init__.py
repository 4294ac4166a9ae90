"""Job shop files of the public collections, as text and as JSON."""
