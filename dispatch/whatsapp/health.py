"""Whether WhatsApp would work now, for its page and for readiness. It makes no request."""

from collections.abc import Iterator
from datetime import timedelta

from django.db.models import Max
from django.utils import timezone
from django.utils.timesince import timesince
from django.utils.translation import gettext as _

from core.times import page_time
from dispatch import config
from dispatch.checking import evidence
from dispatch.checking.account import Finding
from dispatch.models import Channel, Delivery, RouteState, Status
from dispatch.whatsapp import templates
from dispatch.whatsapp.templates import Kind, Slot

_STALE = timedelta(hours=1)
_NAMED = 5


def findings() -> Iterator[Finding]:
    """For when it is switched on. Good news has no remedy."""
    in_force = config.current()
    if not config.has_twilio(in_force):
        yield Finding(_("Twilio is not set up."), _("Enter a Twilio account under Channels out."))
        return
    if not in_force.public_url:
        yield Finding(_("With no public address, its button and its link do nothing."), _("Set the public address."))
    yield from _of_templates(templates.slots())
    count = templates.agreed().count()
    remedy = "" if count else _("Tick it on the form of each partner who has agreed.")
    yield Finding(_("Partners who have agreed: %(count)d.") % {"count": count}, remedy)
    yield from _of_sending()


def _of_templates(slots: list[Slot]) -> Iterator[Finding]:
    lacking = [slot for slot in slots if not slot.is_approved]
    text = _("Templates approved: %(count)d of %(total)d.") % {"count": len(slots) - len(lacking), "total": len(slots)}
    if lacking:
        states = "; ".join(f"{slot}: {str(slot.state).lower()}" for slot in lacking)
        yield Finding(f"{text} {states}.", _("Submit or replace the templates that are not approved."))
    else:
        yield Finding(text, "")
    served = {slot.kind for slot in slots if slot.is_approved}
    if unserved := [str(kind.label) for kind in Kind if kind not in served]:
        yield Finding(_("Nothing can be sent for: %(kinds)s.") % {"kinds": ", ".join(unserved)}, "")
    held = [slot.template for slot in slots if slot.template]
    if oldest := min(filter(None, (template.answered_at for template in held)), default=None):
        is_stale = timezone.now() - oldest > _STALE
        text = _("Their approval was last checked %(age)s ago.") % {"age": timesince(oldest)}
        yield Finding(text, _("Check the connection to the internet.") if is_stale else "")
    if error := next(filter(None, (template.error for template in held)), ""):
        text = _("They could not be checked: %(error)s") % {"error": error}
        yield Finding(text, _("Check the connection to the internet."))


def _of_sending() -> Iterator[Finding]:
    test = _("Send a test message.")
    route = RouteState.objects.filter(name=Channel.WHATSAPP).first()
    proof = evidence.of(Channel.WHATSAPP, Channel.WHATSAPP)
    if route and route.failing:
        yield Finding(_("The last send failed: %(error)s") % {"error": route.error}, test)
    elif proof.delivered_at is None:
        yield Finding(_("No WhatsApp message is known to have been delivered."), test)
    else:
        text = _("One was last delivered at %(time)s.") % {"time": page_time(proof.delivered_at)}
        yield Finding(text, test if proof.is_stale or proof.lost_since else "")
    failed = [delivery for delivery in last_messages() if delivery.status == Status.FAILED]
    if failed:
        names = [delivery.notification.organisation for delivery in failed[:_NAMED]] + ["…"] * (len(failed) > _NAMED)
        text = _("The last WhatsApp message failed for: %(names)s.") % {"names": ", ".join(names)}
        yield Finding(text, _("The WhatsApp page gives each cause."))


def last_messages() -> list[Delivery]:
    """The last that was tried to each partner's agreed number."""
    partners = templates.agreed()
    theirs = Delivery.objects.filter(channel=Channel.WHATSAPP, to__in=partners.values("whatsapp"))
    tried = theirs.filter(notification__contact__in=partners).exclude(status=Status.WITHDRAWN).order_by()
    last = tried.values("notification__contact").annotate(last=Max("pk")).values("last")
    return list(Delivery.objects.filter(pk__in=last).select_related("notification"))
