"""Groups of partners."""

from django.contrib import messages
from django.db.models import Prefetch
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from contacts import directory
from contacts.access import StaffRequest, for_director, for_staff
from contacts.forms.directory import GroupForm
from contacts.languages import every_name
from contacts.models import Contact, PartnerGroup
from contacts.scripts import GROUP_OCCASIONS, group_key, languages_in_use, script_book
from core.merging import merged
from core.names import named
from core.pages import bound, form_page


@for_staff
def groups(request: StaffRequest) -> HttpResponse:
    book, names = script_book(), every_name()
    languages = languages_in_use(request.country)

    def wording(key: str) -> list[dict[str, object]]:
        return [
            {"key": key, "code": code, "name": names[code], "own": book.get(key, {}).get(code)} for code in languages
        ]

    rows = [
        {
            "group": group,
            "members": named(group.members.all()),
            "occasions": [
                (label, wording(group_key(group.pk, each))) for each, (label, _key) in GROUP_OCCASIONS.items()
            ],
        }
        for group in PartnerGroup.objects.prefetch_related(Prefetch("members", Contact.objects.active()))
    ]
    return render(request, "contacts/groups.html", {"rows": rows})


@for_director
def edit_group(request: StaffRequest, pk: int | None = None) -> HttpResponse:
    group = get_object_or_404(PartnerGroup, pk=pk) if pk else PartnerGroup()
    title = _("Change %(name)s") % {"name": group} if pk else _("Add a group")
    form = merged(request, GroupForm(*bound(request), instance=group))
    return form_page(
        request,
        form,
        lambda: directory.save_group(group, request.user, form.cleaned_data["members"]),
        title=title,
        back=reverse("contacts:groups"),
    )


@for_director
@require_POST
def remove_group(request: StaffRequest, pk: int) -> HttpResponse:
    group = get_object_or_404(PartnerGroup, pk=pk)
    directory.remove_group(group, request.user)
    messages.success(request, _("Removed %(name)s") % {"name": group})
    return redirect("contacts:groups")
