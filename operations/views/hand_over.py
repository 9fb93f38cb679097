"""The hand-over page, its note, and its test of the officer's own phone."""

from django import forms
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from contacts import holding
from contacts.access import StaffRequest, for_officers, for_staff
from core.pages import form_page, posted
from dispatch.releasing import own_phone
from operations.handing_over import accepting, briefing, duty
from sop.locking import Refused

LONGEST_NOTE = 2000


class NoteForm(forms.Form):
    text = forms.CharField(
        label=gettext_lazy("Note for the next officer"),
        help_text=gettext_lazy("What is unfinished, whom you have promised to ring, and what is not working."),
        max_length=LONGEST_NOTE,
        widget=forms.Textarea({"rows": 3}),
    )


class AcceptForm(forms.Form):
    heard = forms.ChoiceField(
        label=gettext_lazy("Did you hear the console's alarm?"),
        choices=[("yes", gettext_lazy("Yes, I heard it")), ("no", gettext_lazy("No, or I am not at the console"))],
        error_messages={"required": gettext_lazy("Test the alarm, then say whether you heard it.")},
        widget=forms.RadioSelect,
    )


@for_staff
def page(request: StaffRequest) -> HttpResponse:
    form, news = AcceptForm(posted(request)), []
    if form.is_valid():
        heard = form.cleaned_data["heard"] == "yes"
        try:
            seen = accepting.Seen.opened(request.POST.get("seen", ""), request.user)
            accepting.accept(request.user, seen, heard_alarm=heard)
        except Refused as refusal:
            form.add_error(None, str(refusal))
        except accepting.Changed as change:
            news = change.news
        else:
            messages.success(request, _("You are on duty. Alarms now come to you first."))
            if not heard:
                messages.warning(request, _("You did not hear the alarm. Keep your phone by you, and check the sound."))
            return redirect("/")
    shown = briefing.gather(request.country, briefing.faults())
    # An error in the form draws the page afresh too, so the seal stays that of the page which was read.
    is_unread = "heard" in form.errors
    context = {
        "duty": duty.current(),
        "sections": shown.sections,
        "news": news,
        "form": form,
        "seen": request.POST.get("seen", "") if is_unread else accepting.Seen.of(shown).sealed(request.user),
        "due_at": holding.due_after(request.user, timezone.now()),
        "note_form": NoteForm(),
        "test": accepting.phone_test(request.user),
    }
    return render(request, "operations/hand_over.html", context)


@for_officers
def note(request: StaffRequest) -> HttpResponse:
    form = NoteForm(posted(request))
    return form_page(
        request,
        form,
        lambda: accepting.leave_note(request.user, form.cleaned_data["text"]),
        back=reverse("operations:hand_over"),
        done=_("Your note is saved. The next officer sees it before accepting."),
        title=_("Hand-over"),
        submit=_("Leave the note"),
    )


@for_officers
def phone(request: StaffRequest) -> HttpResponse:
    """A post only queues the test, so a dead provider holds up nothing."""
    person = request.user
    if request.method == "POST" and person.has_number:
        own_phone.send_test(person, mobile=person.mobile, phone=person.phone, email="", ring=True)
    if not request.headers.get("HX-Request"):
        return redirect("operations:hand_over")
    return render(request, "operations/_phone_test.html", {"test": accepting.phone_test(person)})
