"""The feeds' pages. All staff see how each is faring, and the Director switches it on."""

from urllib.parse import urlsplit

from django import forms
from django.conf import settings
from django.db import transaction
from django.http import Http404, HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from contacts.access import StaffRequest, for_director, for_staff
from core.merging import merged
from core.pages import form_page, posted
from dispatch.config import LOOPBACK
from hazard.models import Feed, Service
from logbook.log import record

ABOUT = {
    Service.USGS: gettext_lazy("The United States Geological Survey's list. It is free to use."),
    Service.EMSC: gettext_lazy("The European-Mediterranean Seismological Centre's list, under CC BY 4.0."),
    Service.IOC: gettext_lazy(
        "The region's tide gauges, by way of the Flanders Marine Institute. Register with the service before you "
        "switch it on. Commercial use is not allowed."
    ),
    Service.COOPS: gettext_lazy("Tide gauges in Puerto Rico, the US Virgin Islands and Bermuda. It is free to use."),
    Service.DART: gettext_lazy("Pressure sensors on the deep sea floor. It is free to use."),
}


class FeedForm(forms.ModelForm):
    address = forms.URLField(
        label=gettext_lazy("Address"),
        help_text=gettext_lazy("Change it only for a mirror that answers as the service does."),
        max_length=300,
        assume_scheme="https",
    )

    class Meta:
        model = Feed
        fields = ("is_on", "address")

    def clean_address(self) -> str:
        parts = urlsplit(self.cleaned_data["address"])
        if parts.scheme != "https" and (parts.scheme != "http" or parts.hostname not in LOOPBACK):
            raise forms.ValidationError(_("Enter an address that begins with https://."))
        return str(self.cleaned_data["address"]).rstrip("/")

    def clean_is_on(self) -> bool:
        if settings.TWFP_DEMO and self.cleaned_data["is_on"]:
            raise forms.ValidationError(_("The demo reads no mailbox, folder or feed."))
        return bool(self.cleaned_data["is_on"])


@for_staff
def overview(request: StaffRequest) -> HttpResponse:
    return render(request, "hazard/feeds.html", {"feeds": [(Feed.of(each), ABOUT[each]) for each in Service]})


@for_director
def change(request: StaffRequest, service: str) -> HttpResponse:
    if service not in Service.values:
        raise Http404
    feed = Feed.of(service)
    form = merged(request, FeedForm(posted(request), instance=feed))

    @transaction.atomic
    def save() -> None:
        feed.due_at, feed.failures, feed.fault = timezone.now(), 0, ""
        if form.has_changed():
            feed.succeeded_at = None
        feed.save()
        said = _("Switched on the feed: %(feed)s.") if feed.is_on else _("Switched off the feed: %(feed)s.")
        record("feed.changed", said % {"feed": feed}, by=request.user, address=feed.address)

    return form_page(request, form, save, back=reverse("hazard:feeds"), title=feed, intro=ABOUT[Service(service)])
