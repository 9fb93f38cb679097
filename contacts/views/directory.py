"""Attachments A, C, D and E, and the history of every change."""

from django.contrib import messages
from django.core.paginator import Paginator
from django.http import Http404, HttpResponse, QueryDict
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from contacts import changes, directory
from contacts.access import StaffRequest, for_director, for_staff
from contacts.forms.directory import ContactForm
from contacts.models import Attachment, Contact
from contacts.text import folded
from core.merging import merged
from core.pages import bound, form_page

PAGE_ROWS = 100
ACTIONS = {
    "retire": directory.retire,
    "restore": directory.restore,
    "confirm": directory.confirm,
    "mended": directory.clear_failure,
    "new-secret": directory.renew_secret,
}


@for_staff
def partners(request: StaffRequest) -> HttpResponse:
    sought, retired = request.GET.get("q", "").strip(), "retired" in request.GET
    listed = directory.by_priority(Contact.objects.filter(retired_at__isnull=not retired))
    if sought:
        listed = [contact for contact in listed if _matches(contact, sought)]
    only = request.GET.get("attachment")
    sections = [
        (
            letter,
            title,
            Paginator([c for c in listed if c.attachment == letter], PAGE_ROWS).get_page(request.GET.get("page")),
            _only(request.GET, letter),
        )
        for letter, title in Attachment.choices
        if only == letter or only not in Attachment.values
    ]
    overdue = set(Contact.objects.overdue(request.country.confirm_every_days).values_list("pk", flat=True))
    context = {"sections": sections, "sought": sought, "retired": retired, "overdue": overdue}
    return render(request, "contacts/partners.html", context | {"is_empty": not (listed or sought or retired)})


def _only(query: QueryDict, attachment: str) -> QueryDict:
    """The query for one attachment's next page, which shows that attachment alone."""
    narrowed = query.copy()
    narrowed["attachment"] = attachment
    return narrowed


def _matches(contact: Contact, sought: str) -> bool:
    words = folded(" ".join([contact.organisation, contact.name, contact.deputy_name, *contact.numbers]))
    return all(word in words for word in folded(sought).split())


@for_staff
def partner(request: StaffRequest, pk: int) -> HttpResponse:
    contact = get_object_or_404(Contact, pk=pk)
    overdue = Contact.objects.overdue(request.country.confirm_every_days).filter(pk=pk).values_list("pk", flat=True)
    context = {"contact": contact, "overdue": set(overdue), "entries": changes.history(contact)[:PAGE_ROWS]}
    return render(request, "contacts/partner.html", context)


@for_director
def edit_partner(request: StaffRequest, pk: int | None = None) -> HttpResponse:
    contact = get_object_or_404(Contact, pk=pk) if pk else Contact(attachment=request.GET.get("attachment", ""))
    title = _("Change %(name)s") % {"name": contact} if pk else _("Add a partner")
    back = reverse("contacts:partner", args=[pk]) if pk else reverse("contacts:directory")
    form = merged(request, ContactForm(*bound(request), instance=contact))

    def save() -> None:
        given = form.cleaned_data
        directory.save_contact(contact, request.user, zones=given.get("zones"), groups=given.get("groups"))

    return form_page(request, form, save, title=title, back=back)


@for_director
@require_POST
def act_on_partner(request: StaffRequest, pk: int) -> HttpResponse:
    contact = get_object_or_404(Contact, pk=pk)
    if request.POST.get("action") not in ACTIONS:
        raise Http404
    ACTIONS[request.POST["action"]](contact, request.user)
    messages.success(request, changes.history(contact)[0].summary)
    if contact.retired_at and not Contact.objects.active().filter(attachment=contact.attachment, role=contact.role):
        messages.warning(request, _("Nobody is left in this partner's place. Add whoever takes over."))
    return redirect("contacts:partner", pk)


@for_staff
def history(request: StaffRequest) -> HttpResponse:
    page = Paginator(changes.directory_history(), PAGE_ROWS).get_page(request.GET.get("page"))
    return render(request, "contacts/history.html", {"page": page})
