import re
from typing import Any, ClassVar
from urllib.parse import urlsplit

from django import forms
from django.core.validators import URLValidator
from django.utils.text import format_lazy
from django.utils.translation import gettext_lazy as _

from contacts.forms.fields import direct_line
from dispatch import config
from dispatch.channels import gateway, twilio_api
from dispatch.chasing.acknowledgements import LONGEST_NAME, LONGEST_NOTE
from dispatch.models import ChannelSettings, Ladder, NetworkPhone, Via

SECRETS = ("twilio_auth_token", "gateway_password", "smtp_password", "oauth_client_secret")
_OAUTH = ("oauth_tenant", "oauth_client_id", "oauth_client_secret")
_LONGEST_PUBLIC_URL = 60


def e164(text: str) -> str:
    return direct_line(text).e164


class ChannelForm(forms.ModelForm):
    """One section of the settings. What the environment sets cannot be changed here, and no secret is shown back."""

    title: ClassVar[Any]
    intro: ClassVar[Any]
    needed: ClassVar[tuple[str, ...]]  # fields that must be all filled in or all empty

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fixed = config.from_environment()
        for name, field in self.fields.items():
            if name in SECRETS:
                field.widget = forms.PasswordInput({"autocomplete": "new-password"})
                if getattr(self.instance, name):
                    field.help_text = _("One is saved. Leave this empty to keep it.")
            if name in self.fixed:
                field.disabled = True
                field.help_text = _("The server's setting %(name)s decides this.") % {"name": config.ENVIRONMENT[name]}
                field.widget = forms.TextInput() if name not in SECRETS else field.widget
                if name not in SECRETS and name != "gateway_url":
                    self.initial[name] = self.fixed[name]

    def clean(self) -> dict[str, Any]:
        data = self.cleaned_data
        in_use = any(data.get(name) or name in self.fixed or name in self.errors for name in self.needed[:1])
        for name in self.fields:
            if name in self.fixed or (name in SECRETS and in_use and not data.get(name)):
                data[name] = getattr(self.instance, name)
                self.errors.pop(name, None)
        given = [name for name in self.needed if data.get(name) or name in self.fixed or name in self.errors]
        if in_use or set(given) & set(SECRETS):
            for name in self.needed:
                if name not in given:
                    self.add_error(name, _("Fill this in too."))
        return data


class AddressForm(ChannelForm):
    title = _("Public address")
    intro = _(
        "The address at which partners' phones and Twilio reach this server. Without it, texts and calls still go "
        "out, but with no link, no key press and no word of delivery."
    )
    needed = ("public_url",)

    class Meta:
        model = ChannelSettings
        fields = ["public_url"]
        help_texts = {"public_url": _("Like https://alert.example.org. Keep it short: it takes room in every text.")}

    def clean_public_url(self) -> str:
        url: str = self.cleaned_data["public_url"].rstrip("/")
        if not url:
            return ""
        URLValidator(["http", "https"], message=_("Enter an address that begins with https://."))(url)
        parts = urlsplit(url)
        if parts.scheme != "https" and parts.hostname not in config.LOOPBACK:
            raise forms.ValidationError(_("Enter an address that begins with https://."))
        if url != f"{parts.scheme}://{parts.netloc}" or not re.fullmatch(r"[A-Za-z0-9.:\[\]-]+", parts.netloc):
            raise forms.ValidationError(_("Enter only the server's name, in plain letters, with nothing after it."))
        if len(url) > _LONGEST_PUBLIC_URL:
            raise forms.ValidationError(_("That address is too long to leave room for the warning in a text."))
        return url.lower()


class TwilioForm(ChannelForm):
    title = _("Twilio (texts and calls)")
    intro = _("Copy these from the Twilio console. To stop using Twilio, empty the account SID.")
    needed = ("twilio_account_sid", "twilio_auth_token", "twilio_from")

    class Meta:
        model = ChannelSettings
        fields = [
            *("twilio_account_sid", "twilio_auth_token", "twilio_from", "twilio_text_from"),
            *("sms_per_second", "calls_per_second", "least_balance"),
        ]
        help_texts = {
            "twilio_from": _("A number of the account that can both text and call."),
            "twilio_text_from": _(
                "Only if a network refuses texts from that number: the SID of a Messaging Service (MG…), "
                "a registered sender ID, or another number. Partners cannot reply to a sender ID."
            ),
            "least_balance": _(
                "In the account's currency. Readiness warns below it. Leave it empty if you pay by invoice."
            ),
            "sms_per_second": _("The rate that the account allows. 0 is no limit."),
            "calls_per_second": _("A new account may start one call a second."),
        }

    def clean_twilio_account_sid(self) -> str:
        sid: str = self.cleaned_data["twilio_account_sid"]
        if sid and not re.fullmatch(r"AC[0-9a-fA-F]{32}", sid):
            raise forms.ValidationError(_("An account SID is AC followed by 32 letters and digits."))
        return sid

    def clean_twilio_from(self) -> str:
        return e164(self.cleaned_data["twilio_from"]) if self.cleaned_data["twilio_from"] else ""

    def clean_twilio_text_from(self) -> str:
        sender: str = self.cleaned_data["twilio_text_from"]
        if re.fullmatch(r"[\d\s()+.-]+", sender):
            return e164(sender)
        if sender and not (
            twilio_api.MESSAGING_SERVICE.fullmatch(sender) or re.fullmatch(r"[A-Za-z0-9 +_&-]{1,11}", sender)
        ):
            raise forms.ValidationError(
                _("A sender ID has at most 11 plain letters and digits. A Messaging Service's SID is MG and 32 more.")
            )
        return sender


class GatewayForm(ChannelForm):
    title = _("SMS gateway")
    intro = _(
        "A second route for texts, such as Kannel or a local carrier's web service. It takes over when Twilio "
        "fails. To stop using it, empty the address."
    )
    needed = ("gateway_url",)

    class Meta:
        model = ChannelSettings
        fields = ["gateway_url", "gateway_password", "gateway_post", "gateway_per_second"]
        help_texts = {
            "gateway_url": format_lazy(
                "{} {}",
                _(
                    "Write {to} where the number goes ({digits} for it without the plus sign), {text} for the message, "
                    "{password} for the password, {minutes} for how long the text may wait, and {report} for the "
                    "address that takes its delivery report. For Kannel:"
                ),
                gateway.KANNEL_EXAMPLE,
            ),
            "gateway_post": _("Kannel does not take this."),
            "gateway_per_second": _(
                "Give its real rate, and it shares large releases with Twilio. One modem sends about 0.2. "
                "Leave it empty, and it takes only what Twilio cannot."
            ),
        }

    def clean_gateway_url(self) -> str:
        url: str = self.cleaned_data["gateway_url"]
        if not url:
            return ""
        if not re.fullmatch(r"https?://[^\s/{}]+[/?]\S*", url):
            raise forms.ValidationError(_("Enter an address that begins with http:// or https:// and has no spaces."))
        places = set(re.findall(r"\{(.*?)\}", url))
        if "text" not in places or not places & {"to", "digits"} or places - set(gateway.PLACEHOLDERS):
            raise forms.ValidationError(
                _("The address needs {text}, and {to} or {digits}. It may have {password}, {minutes} and {report}.")
            )
        return url

    def clean_gateway_post(self) -> bool:
        as_form: bool = self.cleaned_data["gateway_post"]
        if as_form and gateway.is_kannel(str(self.fixed.get("gateway_url") or self.cleaned_data.get("gateway_url"))):
            raise forms.ValidationError(_("This is Kannel's address, and Kannel refuses a POST form. Untick this."))
        return as_form


class MailForm(ChannelForm):
    title = _("E-mail")
    intro = _("The mail server through which partners get the full script. To stop using it, empty its name.")
    needed = ("smtp_host", "smtp_from")
    headings = {"oauth_tenant": _("For Microsoft 365, in place of a password")}

    class Meta:
        model = ChannelSettings
        fields = ["smtp_host", "smtp_port", "smtp_security", "smtp_from", "smtp_user", "smtp_password", *_OAUTH]
        help_texts = {
            "oauth_tenant": _(
                "From the application that your administrator registers in Microsoft Entra. The mail server is then "
                "smtp.office365.com, and the user name is the mailbox's address."
            ),
            "oauth_client_secret": _("Its value, not its ID. Note the day on which it expires."),
        }

    def clean(self) -> dict[str, Any]:
        typed_secret = self.cleaned_data.get("oauth_client_secret")
        data = super().clean()
        if not (data.get("oauth_tenant") or data.get("oauth_client_id") or typed_secret):
            data["oauth_client_secret"] = ""
            return data
        for name in ("smtp_user", *_OAUTH):
            if data.get(name) == "" and name not in self.fixed:
                self.add_error(name, _("Microsoft 365 needs this too."))
        return data

    def clean_smtp_host(self) -> str:
        host: str = self.cleaned_data["smtp_host"]
        if re.search(r"[^A-Za-z0-9._-]|\.\.", host):
            raise forms.ValidationError(_("Enter only the server's name, like mail.example.org."))
        return host


SECTIONS: dict[str, type[ChannelForm]] = {
    "address": AddressForm,
    "twilio": TwilioForm,
    "gateway": GatewayForm,
    "smtp": MailForm,
}


class LadderForm(forms.ModelForm):
    class Meta:
        model = Ladder
        fields = ["call_at_once", "again", "other_numbers", "deputy", "radio"]
        help_texts = {
            "call_at_once": _("A partner with no mobile is always rung at once."),
            **dict.fromkeys(["again", "other_numbers", "deputy"], _("Seconds to wait first. Empty leaves it out.")),
            "radio": _("Seconds to wait first. The partner's row then turns red."),
        }


class NetworkPhoneForm(forms.ModelForm):
    class Meta:
        model = NetworkPhone
        fields = ["network", "mobile"]
        error_messages = {"mobile": {"unique": _("That phone is listed already.")}}

    def clean_mobile(self) -> str:
        return e164(self.cleaned_data["mobile"])


class TestForm(forms.Form):
    mobile = forms.CharField(label=_("Your mobile"), required=False, max_length=32)
    ring = forms.BooleanField(label=_("Ring it too"), required=False, initial=True)
    by_gateway = forms.BooleanField(label=_("Send the text through the SMS gateway"), required=False)
    email = forms.EmailField(label=_("Your e-mail address"), required=False, max_length=254)

    def clean_mobile(self) -> str:
        return e164(self.cleaned_data["mobile"]) if self.cleaned_data["mobile"] else ""

    def clean(self) -> dict[str, Any]:
        if not self.errors and not (self.cleaned_data["mobile"] or self.cleaned_data["email"]):
            self.add_error("mobile", _("Enter a mobile number or an e-mail address."))
        return self.cleaned_data


class ContactByHandForm(forms.Form):
    """Records that the officer reached a partner by hand, or tried to."""

    NO_ANSWER = "no_answer"

    via = forms.ChoiceField(
        label=_("How did you reach them?"),
        widget=forms.RadioSelect,
        choices=[
            (Via.RADIO.value, _("By radio")),
            (Via.TELEPHONE.value, _("By telephone")),
            (Via.IN_PERSON.value, _("In person")),
            (NO_ANSWER, _("I tried, and nobody answered")),
        ],
        error_messages={"required": _("Choose how you reached them.")},
    )
    name = forms.CharField(label=_("Who took the message?"), required=False, max_length=LONGEST_NAME)
    note = forms.CharField(label=_("Note (optional)"), required=False, max_length=LONGEST_NOTE)

    def clean(self) -> dict[str, Any]:
        if self.cleaned_data.get("via") not in (None, self.NO_ANSWER) and self.cleaned_data.get("name") == "":
            self.add_error("name", _("Enter the name or call sign of the person who took the message."))
        return self.cleaned_data
