"""What makes input valid: size limits, document types, consistency and feasibility."""
