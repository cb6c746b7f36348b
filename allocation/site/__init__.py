"""Settings, root URLs, the WSGI and Celery apps, and the `placewell` command."""
