"""A sample country, sample bulletins and simulated phones."""

import twfp.compat  # noqa: F401
