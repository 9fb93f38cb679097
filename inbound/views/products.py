"""Serving an attachment. It is untrusted, so only pictures that we have decoded are shown inline."""

from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from django.utils.http import content_disposition_header

from contacts.access import StaffRequest, for_staff
from inbound.models import Product


@for_staff
def product(request: StaffRequest, pk: int) -> HttpResponse:
    found = get_object_or_404(Product, pk=pk)
    is_map = found.kind == Product.Kind.MAP
    # Add the file extension that matches the content, whatever name the sender gave.
    endings = {Product.Kind.MAP: "." + found.media_type.partition("/")[2], Product.Kind.KMZ: ".kmz"}
    ending = (endings | {Product.Kind.TABLE: ".txt"}).get(Product.Kind(found.kind), "")
    name = found.filename if found.filename.lower().endswith(ending) else found.filename + ending
    headers = {
        "Content-Disposition": content_disposition_header(not is_map, name) or "attachment",
        "Content-Security-Policy": "default-src 'none'; img-src 'self'; frame-ancestors 'none'; sandbox",
        "X-Content-Type-Options": "nosniff",
        "Cross-Origin-Resource-Policy": "same-origin",
        "Cache-Control": "private, no-cache",
    }
    return HttpResponse(bytes(found.content), content_type=found.media_type, headers=headers)
