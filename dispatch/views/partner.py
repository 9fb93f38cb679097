"""The page behind the link in a text. It needs no login, cookie or script."""

from zlib import crc32

from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils import timezone, translation
from django.views.decorators.cache import never_cache
from django.views.decorators.csrf import csrf_exempt
from django.views.decorators.http import require_http_methods

from bulletins.model import Mode
from contacts.access import public
from contacts.models import Country
from dispatch import signals
from dispatch.chasing.acknowledgements import LONGEST_NAME, LONGEST_NOTE, has_note, takes_notes
from dispatch.chasing.offers import offer_for
from dispatch.chasing.reporting import MOST_REPORTS, from_same_sender
from dispatch.models import Channel, Notification
from dispatch.releasing.holds import rehearsals_held
from dispatch.releasing.later_messages import added_since, latest_for
from dispatch.sending import shared_numbers
from dispatch.views import partner_places, partner_post
from dispatch.wording.marking import marked, word


@public
@csrf_exempt
@never_cache
@require_http_methods(["GET", "HEAD", "POST"])
def page(request: HttpRequest, token: str) -> HttpResponse:
    """Opening it acknowledges nothing, because phones preview links."""
    linked = Notification.objects.select_related("release").filter(token=token).first()
    Country.for_languages()  # reading it brings this process's added languages up to date
    if linked is None:
        response = render(request, "dispatch/link_gone.html", status=404)
    elif linked.release.links_expire_at < timezone.now():
        with translation.override(linked.language):
            response = render(request, "dispatch/link_gone.html", {"expired": True}, status=410)
    elif request.method == "POST":
        response = _answer(request, linked)
    else:
        response = _show(request, linked, partner_post.Outcome())
    response["Referrer-Policy"] = "no-referrer"
    response["X-Robots-Tag"] = "noindex, nofollow"
    return response


def _answer(request: HttpRequest, linked: Notification) -> HttpResponse:
    with translation.override(linked.language):
        outcome = partner_post.take(linked, request.POST)
    if outcome.errors or not outcome.reported or (outcome.note and not has_note(linked, outcome.note)):
        return _show(request, linked, outcome)
    # So that reloading the page cannot say it again after a change of mind. A newer message comes before the receipt.
    is_latest = latest_for(linked) == linked and not added_since(linked)
    response = redirect(linked.path + ("#reports" if is_latest else ""))
    response.status_code = 303
    return response


def _show(request: HttpRequest, linked: Notification, outcome: partner_post.Outcome) -> HttpResponse:
    # The form posts to the link of the message shown, so a partner acknowledges only what they have seen.
    shown = latest_for(linked)
    country, mode = Country.current(), shown.release.mode
    others = shared_numbers.reached_with(shown.deliveries.filter(channel=Channel.SMS))
    # What an officer entered for them may hold the officer's own words, so it is not listed.
    senders = {each.pk: each for each in (linked, shown, *others)}.values()
    received = {report for each in senders for report in from_same_sender(each).filter(by=None)}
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
            for other in others
        ],
        "word": word(mode, shown.language),
        "is_real": mode == Mode.LIVE,
        "replaces": linked if shown != linked and not after_rehearsal else None,
        "after_rehearsal": after_rehearsal,
        "real_threats": real,
        "added": [] if suspended else added,
        "suspended": suspended,
        "note": outcome.note[:LONGEST_NOTE],
        "note_taken": has_note(linked, outcome.note),
        "errors": outcome.errors,
        "offers": [
            (offer, prefix, outcome.typed.get(prefix))
            for prefix, each in partner_post.by_prefix(shown, others).items()
            if (offer := offer_for(each)).choices
        ],
        "received": sorted(received, key=lambda report: -report.pk),
        "most_reports": MOST_REPORTS,
        "takes_notes": takes_notes(shown),
        "sender": country.focal_point_name,
        "country_name": country.name,
        "longest_name": LONGEST_NAME,
        "longest_note": LONGEST_NOTE,
    }
    with country.localised(shown.language):
        context["safe_places"] = partner_places.panel([shown, *others], shown.language)
        response = render(request, "dispatch/partner.html", context, status=400 if outcome.errors else 200)
    response["Content-Language"] = shown.language
    response["X-TWFP-State"] = state
    return response


def _real_threats(country: Country, language: str) -> list[str]:
    with country.localised(language):
        return [
            line for _receiver, lines in signals.describe_threats.send(None, country=country) for line in lines or ()
        ]
