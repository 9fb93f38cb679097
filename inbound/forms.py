import re
from pathlib import Path
from typing import Any, ClassVar
from urllib.parse import urlsplit

from django import forms
from django.core.validators import URLValidator
from django.utils.translation import gettext_lazy as _

from dispatch.config import LOOPBACK
from inbound.models import Kind, MonthlySchedule, Route, Security

SECRETS = ("password", "oauth_client_secret")  # the fields that are never shown or logged

_HOST = re.compile(r"[a-z0-9]([a-z0-9.-]{0,250}[a-z0-9])?|[0-9a-f:]{2,39}")
_SENDER = re.compile(r"[\w.+=%'-]*@[a-z0-9-]+(\.[a-z0-9-]+)+", re.ASCII)
_TAKEN_NAMES = ("api", "paste", "upload", "exercise", "director")


class RouteForm(forms.ModelForm):
    kind: ClassVar[Kind]
    intro: ClassVar[Any]
    defaults: ClassVar[dict[str, object]]

    def clean_name(self) -> str:
        name: str = self.cleaned_data["name"]
        if name.lower() in _TAKEN_NAMES:
            raise forms.ValidationError(_("Receipts already use this word for another way in. Choose another."))
        return name


class MailboxForm(RouteForm):
    kind = Kind.MAILBOX
    intro = _(
        "The mailbox to which PTWC sends bulletins. Forecast maps and most exercise messages come only this way. "
        "TWFP reads it over IMAP, and never marks, moves or deletes a message."
    )
    defaults = {"name": "E-mail", "senders": "@ptwc.noaa.gov"}
    headings = {"oauth_tenant": _("For Microsoft 365, in place of a password"), "senders": _("Which mail is trusted")}

    class Meta:
        model = Route
        fields = (
            *("name", "address", "port", "security", "mail_folder", "every_seconds", "expects_test"),
            *("username", "password", "oauth_tenant", "oauth_client_id", "oauth_client_secret"),
            *("senders", "checked_by", "own_hops", "own_received"),
        )
        labels = {"address": _("Mail server")}
        widgets = {
            **dict.fromkeys(SECRETS, forms.PasswordInput({"autocomplete": "new-password"})),
            "username": forms.TextInput({"autocomplete": "off"}),
            "senders": forms.Textarea({"rows": 3}),
        }
        help_texts = {
            "address": _("Like imap.example.org."),
            "oauth_tenant": _(
                "From the application that your administrator registers in Microsoft Entra. The mail server is then "
                "outlook.office365.com, and the user name is the mailbox's address."
            ),
            "oauth_client_secret": _("Its value, not its ID. Note the day on which it expires."),
            "senders": _("One on each line: an address, or @ and a domain. Check them against a real PTWC message."),
            "checked_by": _(
                "Mail is trusted only when this server authenticated its sender. If you do not know the name, "
                "leave it empty, save, and press “Try it”."
            ),
            "own_hops": _("“Try it” shows this too. A result that stands any lower is taken as forged."),
            "own_received": _(
                "Change this only if our mail server writes several results. Every result above the last of these "
                "lines counts, so too high a number lets a forged one in."
            ),
        }

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["username"].required = self.fields["senders"].required = True
        self.fields["password"].strip = False  # type: ignore[attr-defined]
        for name in SECRETS:
            if self.initial.pop(name, None):
                self.fields[name].help_text = _("One is saved. Leave this empty to keep it.")

    def clean_address(self) -> str:
        host: str = self.cleaned_data["address"].lower()
        if not _HOST.fullmatch(host):
            raise forms.ValidationError(_("Enter only the server's name, like imap.example.org."))
        return host

    def clean_checked_by(self) -> str:
        name: str = self.cleaned_data["checked_by"].lower().rstrip(";")
        if not re.fullmatch(r"[\w.-]*", name):
            raise forms.ValidationError(_("Enter only the first word of the header, like mx.example.org."))
        return name

    def clean_own_received(self) -> int:
        return self.cleaned_data["own_received"] or 1  # every mail server writes one

    def clean_senders(self) -> str:
        senders = re.findall(r"[^\s,;]+", self.cleaned_data["senders"].lower())
        for sender in senders or [""]:
            if not _SENDER.fullmatch(sender):
                raise forms.ValidationError(
                    _("“%(text)s” is neither an address nor @ and a domain.") % {"text": sender}
                )
        return "\n".join(senders)

    def clean(self) -> dict[str, Any]:
        super().clean()
        data = self.cleaned_data
        for name in ("username", "mail_folder", *SECRETS):
            if re.search(r"[\x00-\x1f]", data.get(name, "")):
                self.add_error(name, _("This cannot hold a line break or a tab."))
        if data.get("security") == Security.NONE and data.get("address", "localhost") not in LOOPBACK:
            self.add_error("security", _("Only a mail server on this computer may be used without encryption."))
        if any(data.get(name) != "" for name in ("oauth_tenant", "oauth_client_id", "oauth_client_secret")):
            self._check_oauth()
        else:
            again = _("Enter the password again, because the server or user has changed.")
            self._keep_saved("password", _("Enter the mailbox's password."), again)
        return data

    def _check_oauth(self) -> None:
        for name in ("oauth_tenant", "oauth_client_id"):
            if self.cleaned_data.get(name) == "":
                self.add_error(name, _("Microsoft 365 needs the tenant, the client ID and the client secret."))
        if self.cleaned_data.get("password"):
            self.add_error("password", _("Enter either a password or the details for Microsoft 365, not both."))
        again = _("Enter the client secret again, because the server, user or application has changed.")
        self._keep_saved("oauth_client_secret", _("Enter the client secret."), again)

    def _keep_saved(self, secret: str, if_none: Any, if_moved: Any) -> None:
        """An empty field keeps the saved secret, unless that would then open another mailbox or go to a new server."""
        if self.cleaned_data.get(secret) != "":
            return
        if not (saved := getattr(self.instance, secret)):
            self.add_error(secret, if_none)
        elif {"address", "port", "username", "oauth_tenant", "oauth_client_id"} & set(self.changed_data):
            self.add_error(secret, if_moved)
        else:
            self.cleaned_data[secret] = saved


class FolderForm(RouteForm):
    kind = Kind.FOLDER
    intro = _(
        "The folder into which an EMWIN or GTS receiver drops its files. TWFP picks out the tsunami products, and "
        "changes nothing. Whatever is put there is trusted, so let only the receiver write to it."
    )
    defaults = {"name": "EMWIN", "every_seconds": 2, "silent_minutes": 30}

    class Meta:
        model = Route
        fields = ("name", "address", "silent_minutes", "every_seconds", "expects_test")
        labels = {"address": _("Folder")}
        help_texts = {
            "address": _("Its full path on the computer that runs TWFP's worker, like /srv/emwin."),
            "silent_minutes": _("Weather products come all day. Enter 0 if this folder gets only tsunami products."),
        }

    def clean_address(self) -> str:
        path = Path(self.cleaned_data["address"])
        if not path.is_absolute() or path == path.parent:
            raise forms.ValidationError(_("Enter the folder's full path, like /srv/emwin."))
        return str(path)


class FeedForm(RouteForm):
    class Meta:
        model = Route
        fields = ("name", "address", "every_seconds", "expects_test")
        labels = {"address": _("Base address")}
        help_texts = {
            "address": _("Change it only for a mirror that you trust as much as the site itself."),
            "expects_test": _("PTWC's tests are not known to reach this site. Tick this once one has."),
        }

    def clean_address(self) -> str:
        url: str = self.cleaned_data["address"].rstrip("/")
        message = _("Enter an address that begins with https://.")
        URLValidator(["http", "https"], message=message)(url)
        parts = urlsplit(url)
        if parts.scheme != "https" and parts.hostname not in LOOPBACK:
            raise forms.ValidationError(message)
        if "@" in parts.netloc or parts.query or parts.fragment:
            raise forms.ValidationError(_("Enter the address with no password and no query."))
        return url

    def clean_every_seconds(self) -> int:
        seconds: int = self.cleaned_data["every_seconds"]
        if seconds < 5:
            raise forms.ValidationError(_("Leave at least 5 seconds, or the site may shut us out."))
        return seconds


class TsunamiGovForm(FeedForm):
    kind = Kind.TSUNAMI_GOV
    intro = _("The warning centres' own site. It needs no account, and skipped messages are fetched afterwards.")
    defaults = {"name": "tsunami.gov", "address": "https://www.tsunami.gov", "expects_test": False}


class WeatherGovForm(FeedForm):
    kind = Kind.WEATHER_GOV
    intro = _("The US National Weather Service's API, as a second source on the web. It needs no account.")
    defaults = {
        "name": "api.weather.gov",
        "address": "https://api.weather.gov",
        "every_seconds": 30,
        "expects_test": False,
    }


FORMS: dict[str, type[RouteForm]] = {
    form.kind: form for form in (MailboxForm, FolderForm, TsunamiGovForm, WeatherGovForm)
}


class ScheduleForm(forms.ModelForm):
    class Meta:
        model = MonthlySchedule
        fields = ("week", "weekday", "at")
        widgets = {"at": forms.TimeInput({"type": "time"}, format="%H:%M")}
