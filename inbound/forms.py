import re
from pathlib import Path
from typing import Any, ClassVar
from urllib.parse import urlsplit

from django import forms
from django.core.validators import URLValidator
from django.utils.translation import gettext_lazy as _

from dispatch.config import LOOPBACK
from inbound.models import Kind, MonthlySchedule, Route, Security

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

    class Meta:
        model = Route
        fields = (
            *("name", "address", "port", "security", "username", "password", "mail_folder"),
            *("senders", "checked_by", "own_hops", "every_seconds", "expects_test"),
        )
        labels = {"address": _("Mail server")}
        widgets = {
            "password": forms.PasswordInput({"autocomplete": "new-password"}),
            "username": forms.TextInput({"autocomplete": "off"}),
            "senders": forms.Textarea({"rows": 3}),
        }
        help_texts = {
            "address": _("Like imap.example.org."),
            "senders": _("One on each line: an address, or @ and a domain. Check them against a real PTWC message."),
            "checked_by": _(
                "Mail is trusted only when this server authenticated its sender. If you do not know the name, "
                "leave it empty, save, and press “Try it”."
            ),
            "own_hops": _("“Try it” shows this too. A result that stands any lower is taken as forged."),
        }

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["username"].required = self.fields["senders"].required = True
        self.fields["password"].strip = False  # type: ignore[attr-defined]
        self.initial.pop("password", None)
        if self.instance.password:
            self.fields["password"].help_text = _("One is saved. Leave this empty to keep it.")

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
        for name in ("username", "password", "mail_folder"):
            if re.search(r"[\x00-\x1f]", data.get(name, "")):
                self.add_error(name, _("This cannot hold a line break or a tab."))
        if data.get("security") == Security.NONE and data.get("address", "localhost") not in LOOPBACK:
            self.add_error("security", _("Only a mail server on this computer may be used without encryption."))
        if data.get("password") == "":
            if not self.instance.password:
                self.add_error("password", _("Enter the mailbox's password."))
            elif {"address", "port", "username"} & set(self.changed_data):  # so a saved password goes to no new server
                self.add_error("password", _("Enter the password again, because the server or user has changed."))
            else:
                data["password"] = self.instance.password
        return data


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
        help_texts = {"address": _("Change it only for a mirror that you trust as much as the site itself.")}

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
    defaults = {"name": "tsunami.gov", "address": "https://www.tsunami.gov"}


class WeatherGovForm(FeedForm):
    kind = Kind.WEATHER_GOV
    intro = _("The US National Weather Service's API, as a second source on the web. It needs no account.")
    defaults = {"name": "api.weather.gov", "address": "https://api.weather.gov", "every_seconds": 30}


FORMS: dict[str, type[RouteForm]] = {
    form.kind: form for form in (MailboxForm, FolderForm, TsunamiGovForm, WeatherGovForm)
}


class ScheduleForm(forms.ModelForm):
    class Meta:
        model = MonthlySchedule
        fields = ("week", "weekday", "at")
        widgets = {"at": forms.TimeInput({"type": "time"}, format="%H:%M")}
