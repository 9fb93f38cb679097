"""The page behind the link in a text. It needs no login, cookie or script."""

from zlib import crc32

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils import timezone, translation
from django.views.decorators.cache import never_cache
from django.views.decorators.csrf import csrf_exempt
from django.views.decorators.http import require_http_methods

from bulletins.model import Mode
from contacts.access import public
from contacts.models import Country
from dispatch import signals
from dispatch.chasing.acknowledgements import LONGEST_NAME, LONGEST_NOTE, acknowledge_all, has_note, takes_notes
from dispatch.models import Channel, Notification, Via
from dispatch.releasing.holds import rehearsals_held
from dispatch.releasing.later_messages import added_since, latest_for
from dispatch.sending import shared_numbers
from dispatch.wording.marking import marked, word


@public
@csrf_exempt
@never_cache
@require_http_methods(["GET", "HEAD", "POST"])
def page(request: HttpRequest, token: str) -> HttpResponse:
    """Opening it acknowledges nothing, because phones preview links."""
    linked = Notification.objects.select_related("release").filter(token=token).first()
    if linked is None:
        response = render(request, "dispatch/link_gone.html", status=404)
    elif linked.release.links_expire_at < timezone.now():
        with translation.override(linked.language):
            response = render(request, "dispatch/link_gone.html", {"expired": True}, status=410)
    else:
        if request.method == "POST":
            name, note = request.POST.get("name", ""), request.POST.get("note", "")
            acknowledge_all(linked, linked.deliveries.filter(channel=Channel.SMS), Via.LINK, name=name, note=note)
        response = _show(request, linked)
    response["Referrer-Policy"] = "no-referrer"
    response["X-Robots-Tag"] = "noindex, nofollow"
    return response


def _show(request: HttpRequest, linked: Notification) -> HttpResponse:
    # The form posts to the link of the message shown, so a partner acknowledges only what they have seen.
    shown = latest_for(linked)
    country, mode = Country.current(), shown.release.mode
    note = request.POST.get("note", "").strip()
    added, suspended = added_since(shown), shown.release.is_rehearsal and rehearsals_held()
    real = _real_threats(country, shown.language) if shown.release.is_about_rehearsal else []
    after_rehearsal = shown != linked and linked.release.is_about_rehearsal and not shown.release.is_rehearsal
    # An open page polls for a change in this.
    state = f"{(added[0] if added else shown).release_id}-{suspended:d}-{crc32(repr(real).encode())}"
    context = {
        "state": state,
        "notification": shown,
        "headline": marked(shown.headline, mode, shown.language),
        "full": marked(shown.full, mode, shown.language),
        "also_for": [
            (other.organisation, "" if other.full == shown.full else marked(other.full, mode, other.language))
            for other in shared_numbers.reached_with(shown.deliveries.filter(channel=Channel.SMS))
        ],
        "word": word(mode, shown.language),
        "is_real": mode == Mode.LIVE,
        "replaces": linked if shown != linked and not after_rehearsal else None,
        "after_rehearsal": after_rehearsal,
        "real_threats": real,
        "added": [] if suspended else added,
        "suspended": suspended,
        # The row also holds the officer's own notes, so only what was just posted is shown back.
        "note": note[:LONGEST_NOTE],
        "note_taken": has_note(linked, note),
        "takes_notes": takes_notes(shown),
        "sender": country.focal_point_name,
        "country_name": country.name,
        "longest_name": LONGEST_NAME,
        "longest_note": LONGEST_NOTE,
    }
    with country.localised(shown.language):
        response = render(request, "dispatch/partner.html", context)
    response["Content-Language"] = shown.language
    response["X-TWFP-State"] = state
    return response


def _real_threats(country: Country, language: str) -> list[str]:
    with country.localised(language):
        return [
            line for _receiver, lines in signals.describe_threats.send(None, country=country) for line in lines or ()
        ]
