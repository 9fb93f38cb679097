from django.core.paginator import Paginator
from django.http import HttpResponse, StreamingHttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import render
from django.utils import timezone

from contacts.access import StaffRequest, for_staff
from operations.log_kinds import kind_of, label_of, topic_label
from operations.log_search import SearchForm, as_csv

ENTRIES_A_PAGE = 100


@for_staff
def log(request: StaffRequest) -> HttpResponse:
    form = SearchForm(request.GET, request.user)
    page = Paginator(form.entries().order_by("-pk"), ENTRIES_A_PAGE).get_page(request.GET.get("page"))
    # In a template, a key "items" hides the method.
    rows = [
        (entry, label_of(kind_of(entry.action)), topic_label(entry.topic), list(entry.detail.items())) for entry in page
    ]
    context = {
        "form": form,
        "page": page,
        "rows": rows,
        "topic": topic_label(request.GET.get("topic", "")),
        "zone": request.country.zone.key,
    }
    return render(request, "operations/log.html", context, status=400 if form.errors else 200)


@for_staff
def log_csv(request: StaffRequest) -> HttpResponseBase:
    form = SearchForm(request.GET, request.user)
    if form.errors:
        return log(request)
    return StreamingHttpResponse(
        as_csv(form.entries(), request.country.zone),
        content_type="text/csv; charset=utf-8",
        headers={"Content-Disposition": f'attachment; filename="twfp-log-{timezone.localdate()}.csv"'},
    )
