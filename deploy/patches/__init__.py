"""All that reaches into Daphne, Twisted, Celery and Django. pyproject.toml bounds their versions for it."""
