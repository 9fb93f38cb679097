"""Runs `twfp` on a clock that is ahead by the seconds in the file TEST_CLOCK, which a test changes as it goes."""

import os
from datetime import timedelta
from pathlib import Path

from django.utils import timezone

from twfp.cli import main

if __name__ == "__main__":
    ahead, true_now = Path(os.environ["TEST_CLOCK"]), timezone.now
    timezone.now = lambda: true_now() + timedelta(seconds=float(ahead.read_text()))
    main()
