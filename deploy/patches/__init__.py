"""All that reaches into Daphne, Twisted and Celery. pyproject.toml bounds their versions for it."""
