"""LP files as people type them: what is read as meant, what is warned of, and what is refused."""
