"""Where the Director gives the key that signs CAP messages."""

from django import forms
from django.http import HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext_lazy as _

from contacts.access import StaffRequest, for_director
from core.pages import bound, form_page
from publish import signing
from publish.models import SigningKey


class KeyForm(forms.Form):
    private_key = forms.FileField(label=_("Private key"), help_text=_("An RSA key, as a PEM file."))
    passphrase = forms.CharField(
        label=_("Its passphrase, if it has one"),
        required=False,
        strip=False,
        widget=forms.PasswordInput({"autocomplete": "off"}),
    )
    certificate = forms.FileField(label=_("Certificate"), help_text=_("A PEM file. Give it to your receivers too."))

    def clean(self) -> None:
        for name in ("private_key", "certificate"):
            if name in self.cleaned_data and self.cleaned_data[name].size > signing.MOST_BYTES:
                self.add_error(name, _("The file is larger than 100 KB."))

    def key(self) -> SigningKey:
        given = self.cleaned_data
        return signing.read_key(given["private_key"].read(), given["certificate"].read(), given["passphrase"])


@for_director
def signing_key(request: StaffRequest) -> HttpResponse:
    if "remove" in request.POST:
        signing.use(None, request.user)
        return redirect(request.path)
    form = KeyForm(*bound(request))
    return form_page(
        request,
        form,
        lambda: signing.use(form.key(), request.user),
        back=request.path,
        template="publish/signing.html",
        key=SigningKey.objects.first(),
    )
