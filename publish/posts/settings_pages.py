"""Where the Director lists and tests the public channels."""

from django import forms
from django.conf import settings
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.debug import sensitive_post_parameters

from contacts import languages
from contacts.access import StaffRequest, for_director
from core.merging import merged
from core.pages import form_page, posted
from publish.models import HandPosting, PostChannel
from publish.posts import card, channels, console, text
from publish.posts.forms import ChannelForm, HandPostingForm
from publish.statements.notices import trial
from sop.locking import Refused


@for_director
def overview(request: StaffRequest) -> HttpResponse:
    form = merged(request, HandPostingForm(posted(request), instance=HandPosting.current()))
    sample, names = trial(request.country.language), languages.every_name()
    return form_page(
        request,
        form,
        lambda: channels.save_hand_posting(form.instance, by=request.user),
        back=request.path,
        template="publish/staff/posts.html",
        channels=[(each, names.get(each.language, each.language)) for each in PostChannel.objects.all()],
        is_demo=settings.TWFP_DEMO,
        draft=console.draft(sample, reverse("posts:trial_card")),
    )


@for_director
def trial_card(request: StaffRequest) -> HttpResponse:
    return HttpResponse(card.png(trial(request.country.language)), content_type="image/png")


@for_director
@sensitive_post_parameters("new_address")
def edit(request: StaffRequest, pk: int | None = None) -> HttpResponse:
    channel = get_object_or_404(PostChannel, pk=pk) if pk is not None else PostChannel()
    title = channel.name or _("Add a channel")
    form = ChannelForm(posted(request), instance=channel, country=request.country)
    return form_page(
        request,
        merged(request, form) if pk else form,
        lambda: channels.save(channel, form.cleaned_data["new_address"], by=request.user),
        back=reverse("posts:settings"),
        template="publish/staff/post_channel.html",
        title=title,
    )


@for_director
def remove(request: StaffRequest, pk: int) -> HttpResponse:
    channel = get_object_or_404(PostChannel, pk=pk)
    return form_page(
        request,
        forms.Form(posted(request)),
        lambda: channels.remove(channel, by=request.user),
        back=reverse("posts:settings"),
        done=_("Removed the public channel %(channel)s.") % {"channel": channel},
        title=_("Remove %(name)s") % {"name": channel},
        intro=_("Nothing more is posted there, and its address is forgotten."),
        submit=_("Remove"),
        danger=True,
    )


@for_director
def test(request: StaffRequest, pk: int) -> HttpResponse:
    channel, back = get_object_or_404(PostChannel, pk=pk), reverse("posts:settings")
    if request.method != "POST":
        intro = _("Everyone who follows this channel will see: “%(text)s”") % {
            "text": text.whole(trial(channel.language))
        }
        context = {"title": channel.name, "intro": intro, "submit": _("Post a test"), "back": back}
        return render(request, "core/form_page.html", context | {"form": forms.Form()})
    try:
        outcome = channels.test(channel, by=request.user)
    except Refused as refusal:
        messages.error(request, str(refusal))
    else:
        level = messages.ERROR if outcome.cause else messages.WARNING if outcome.lost_card else messages.SUCCESS
        messages.add_message(request, level, channels.result(channel, outcome))
    return redirect(back)
