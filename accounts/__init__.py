"""Authentication: signing in, second factors, API tokens and the first run."""

import twfp.compat  # noqa: F401
