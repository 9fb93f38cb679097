"""Drawing a zone, or correcting one, on the map."""

import json

from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from django.urls import reverse
from django.utils.translation import gettext as _

from contacts.access import StaffRequest, for_director
from contacts.forms.drawn_area import DrawnAreaForm
from contacts.models import VulnerableArea
from core.pages import form_page, posted
from hazard.maps.backdrop import allow_tiles, for_page
from hazard.models import Backdrop


@for_director
def draw(request: StaffRequest, pk: int | None = None) -> HttpResponse:
    area = get_object_or_404(VulnerableArea, pk=pk) if pk else VulnerableArea()
    form, backdrop = DrawnAreaForm(posted(request), instance=area), Backdrop.current()
    others = VulnerableArea.objects.exclude(pk=pk or 0).values("name", "outline")
    response = form_page(
        request,
        form,
        lambda: form.store(request.user),
        back=reverse("contacts:areas"),
        template="hazard/draw.html",
        title=_("Draw %(name)s") % {"name": area} if pk else _("Draw a new area"),
        around=lambda: json.dumps({"others": list(others), "theirs": form.theirs}),
        backdrop=for_page(backdrop),
    )
    return allow_tiles(response, backdrop)
