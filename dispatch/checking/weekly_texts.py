"""A test text each week, by each route, to a chosen phone on each mobile network."""

from dataclasses import dataclass
from datetime import timedelta

from django.utils import timezone, translation
from django.utils.translation import gettext as _

from bulletins.model import Mode
from contacts.models import Country
from dispatch import config, store
from dispatch.channels.base import GATEWAY
from dispatch.checking import routes
from dispatch.models import Channel, Delivery, NetworkPhone, Release, Status
from dispatch.releasing.holds import rehearsals_held
from dispatch.releasing.releases import Message, Recipient, release

PURPOSE = "weekly_text"
EVERY = timedelta(days=7)
_HOURS = range(10, 16)  # by the country's clock, so that it wakes nobody
_TO_ARRIVE = timedelta(minutes=10)


@dataclass(frozen=True)
class Result:
    phone: NetworkPhone
    route: str
    text: Delivery | None  # the latest

    @property
    def route_name(self) -> str:
        return _("SMS gateway") if self.route == GATEWAY else "Twilio"

    @property
    def arrived(self) -> bool:
        """By its own route. A route with no delivery reports is proved by the link in the text."""
        text = self.text
        return bool(text and text.route == self.route and (text.delivered_at or text.notification.acknowledged_at))

    @property
    def is_lost(self) -> bool:
        if self.text is None or self.arrived:
            return False
        is_late = timezone.now() - self.text.notification.release.released_at > _TO_ARRIVE
        return is_late or self.text.status == Status.FAILED or self.text.route != self.route


def results() -> list[Result]:
    for_texts = [route for route in routes.in_use(config.current()) if Channel.SMS in routes.CARRIES[route]]
    texts = Delivery.objects.select_related("notification__release")
    return [
        Result(phone, route, texts.filter(notification__release__topic=_topic(phone, route)).last())
        for phone in NetworkPhone.objects.all()
        for route in for_texts
    ]


def send_those_due() -> None:
    country = Country.objects.first()
    if country and timezone.localtime(timezone=country.zone).hour in _HOURS and not rehearsals_held():
        for result in results():
            if result.text is None or abs(timezone.now() - result.text.notification.release.released_at) >= EVERY:
                send(result)


def send(result: Result) -> Release:
    """Send the test after this one. Workers that do so together send one between them."""
    topic, language = _topic(result.phone, result.route), config.desk_language()
    with store.writing(), translation.override(language):
        text = _("Weekly TEST of the warning system's texts, by %(route)s.") % {"route": result.route_name}
        sent = release(
            key=f"{topic}:after:{result.text.pk if result.text else 0}",
            topic=topic,
            mode=Mode.TEST,
            purpose=PURPOSE,
            title=_("Weekly test text"),
            messages=[Message(Recipient(result.phone.network, result.phone.mobile), text, text, language)],
            urgent=False,
        )
        Delivery.objects.filter(notification__release=sent, attempts=0).update(route=result.route)
    return sent


def _topic(phone: NetworkPhone, route: str) -> str:
    return f"weekly-text:{phone.mobile}:{route}"
