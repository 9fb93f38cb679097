"""The country's own channels. A warning does without them, so their trouble is never a fault."""

from collections.abc import Iterator
from functools import partial

from django.utils.translation import gettext as _

from contacts.models import Country
from core.times import page_time
from operations.readiness.check import Check, State
from publish.models import HandPosting, PostChannel


def public_channels() -> Iterator[Check]:
    check = partial(Check, "public_channels", _("Public channels"), page="posts:settings")
    channels, hand = list(PostChannel.objects.filter(is_on=True)), HandPosting.current()
    if troubles := [f"{channel}: {trouble}" for channel in channels if (trouble := _trouble(channel))]:
        yield check(State.WARNING, " ".join(troubles), _("Check the channel, and post a test."))
    elif channels or hand.is_on:
        took = _("%(channel)s took a post at %(time)s.")
        found = [took % {"channel": each, "time": page_time(each.tried_at)} for each in channels if each.tried_at]
        found += [_("Officers post by hand to: %(places)s.") % {"places": hand}] if hand.is_on else []
        yield check(State.GOOD, " ".join(found))
    else:
        remedy = _("List a channel such as Telegram, or the places where officers post by hand.")
        yield check(State.OFF, _("Public statements are posted to no channel."), remedy)


def _trouble(channel: PostChannel) -> str:
    country = Country.current()
    if channel.cause:
        return channel.get_cause_display()
    if channel.language not in (country.languages or [country.language]):
        return _("Its language is no longer in use, so it gets the main language.")
    return "" if channel.tried_at else _("Its address has not been tested.")
