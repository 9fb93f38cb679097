"""Drawing a zone, or correcting one, on the map."""

import json

from django.http import Http404, HttpResponse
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
    found = VulnerableArea.objects.filter(pk=pk or 0).first()
    is_gone = pk is not None and found is None
    if is_gone and "corners" not in request.POST:
        raise Http404
    area = found or VulnerableArea()
    form, backdrop = DrawnAreaForm(posted(request), instance=area), Backdrop.current()
    if is_gone and "name" not in request.POST:  # the drawing is kept, and can be saved as a new area
        form.add_error(None, _("While your page was open, someone else removed this area."))
    others = VulnerableArea.objects.exclude(pk=pk or 0).values("name", "outline")
    response = form_page(
        request,
        form,
        lambda: form.store(request.user),
        back=reverse("contacts:areas"),
        template="hazard/draw.html",
        title=_("Draw %(name)s") % {"name": area} if found else _("Draw a new area"),
        around=lambda: json.dumps({"others": list(others), "theirs": form.theirs}),
        backdrop=for_page(backdrop),
    )
    return allow_tiles(response, backdrop)
