"""What makes input valid: size limits, field types and their messages, and feasibility."""
