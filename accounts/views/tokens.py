"""The Director's page of API tokens."""

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache

from accounts import tokens
from accounts.double_clicks import is_repeat
from accounts.forms import TokenForm
from accounts.models import ApiToken
from contacts.access import StaffRequest, for_director


@for_director
@never_cache
def token_list(request: StaffRequest) -> HttpResponse:
    form, secret = TokenForm(request.POST or None), ""
    if form.is_valid():
        name, scopes = form.cleaned_data["name"], form.cleaned_data["scopes"]
        secret = tokens.replace_unseen(name) if is_repeat(request) else ""
        secret = secret or tokens.issue(name, scopes, by=request.user)
        form = TokenForm()
    return render(request, "accounts/tokens.html", {"form": form, "secret": secret, "tokens": ApiToken.objects.all()})


@for_director
def revoke_token(request: StaffRequest, pk: int) -> HttpResponse:
    token = get_object_or_404(ApiToken, pk=pk)
    if request.method == "POST":
        tokens.revoke(token, by=request.user)
        messages.success(request, _("The token is revoked."))
        return redirect("accounts:tokens")
    page = {
        "title": _("Revoke “%(name)s”?") % {"name": token},
        "intro": _("The system that uses it will be refused at once. If it sends bulletins, they will stop arriving."),
        "submit": _("Revoke the token"),
        "danger": True,
        "back": reverse("accounts:tokens"),
    }
    return render(request, "core/form_page.html", page)
