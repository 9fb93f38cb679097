from django.http import HttpResponse

from contacts import shores
from contacts.access import StaffRequest, for_staff


@for_staff
def shore(request: StaffRequest, level: int, column: int, row: int) -> HttpResponse:
    headers = {"Cache-Control": "private, max-age=86400"}
    return HttpResponse(shores.cell(level, column, row), content_type="application/json", headers=headers)
