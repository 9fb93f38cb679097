"""For another WSGI server. It only answers requests: set REDIS_URL, and run `twfp worker` for all the rest."""

import os

from django.core.wsgi import get_wsgi_application

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "twfp.settings")

application = get_wsgi_application()
