"""What `hybrid` adds for the objectives ``cost`` and ``both``."""
