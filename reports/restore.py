"""Resetting the reports after a restore from a backup."""

from django.utils import timezone
from django.utils.translation import gettext as _

from reports import deadlines
from reports.models import Mailing, Report, SituationMail


def never_resend() -> None:
    """Drop the reminders and e-mails that may have gone since the backup. The dashboard still shows what is due."""
    deadlines.set_deadlines()
    Report.objects.filter(remind_at__lte=timezone.now()).update(remind_at=None)
    for mails in (Mailing.objects, SituationMail.objects):
        mails.exclude(due_at=None).update(due_at=None, error=_("Stopped by a restore. It may have been sent."))
