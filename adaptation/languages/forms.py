import hashlib
import re
from typing import Any

from django import forms
from django.conf import settings
from django.utils.translation import gettext_lazy as _
from django.utils.translation import override

from contacts import languages
from contacts.languages import phrases, rules
from contacts.languages.voices import voice_of
from contacts.levels import LEVEL_NAMES, LONGEST_NAME
from contacts.models import Language, ScriptVersion
from contacts.script_texts import SCRIPTS
from contacts.text import folded, tidy
from dispatch.wording.marking import begins_with

# As CAP, the pages and the public site's addresses all take it: a language, and perhaps a region or a script.
_CODE = re.compile(r"[a-z]{2,3}(-([a-z]{2}|[0-9]{3}|[a-z]{4}))?")
_OTHER_PAGES = ("map", "now")  # addresses of the public site that a language's must not hide


class LanguageForm(forms.ModelForm):
    spoken = forms.ChoiceField(
        label=_("Calls are spoken in"),
        required=False,
        help_text=_(
            "Used until all its scripts are worded, and always if Twilio has no voice for it. The text stays in the "
            "language itself."
        ),
    )

    class Meta:
        model = Language
        fields = ["code", "name", "right_to_left", "fallback", "spoken"]
        help_texts = {
            "code": _("Its ISO 639 code, with a region if you need one: ht, pap or pap-aw."),
            "name": _("As its speakers write it. The public chooses it by this name."),
        }

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        others = [(code, name) for code, name in languages.ever_in_use().items() if code != self.instance.code]
        voiced = [(code, name) for code, name in others if voice_of(code)]
        self.fields["spoken"].choices = [("", _("The same as where it has no wording")), *voiced]  # type: ignore[attr-defined]
        if self.instance.pk:
            del self.fields["code"]

    def clean_code(self) -> str:
        code = str(self.cleaned_data["code"]).lower().replace("_", "-")
        if not _CODE.fullmatch(code) or code in _OTHER_PAGES:
            raise forms.ValidationError(_("That is not a language's code. Write one like ht, pap or pap-aw."))
        if code in dict(settings.LANGUAGES) or Language.objects.filter(code=code).exists():
            raise forms.ValidationError(_("That language is here already."))
        return code

    def clean_name(self) -> str:
        name = tidy(self.cleaned_data["name"])
        others = [each for code, each in languages.every_name().items() if code != self.instance.code]
        if not any(map(str.isalpha, name)) or folded(name) in map(folded, others):
            raise forms.ValidationError(_("Give it a name that no other language here has."))
        return name


class WordingForm(forms.Form):
    """One part's strings, each labelled with its English."""

    def __init__(self, *args: Any, language: Language, part: str, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.language, self.keys = language, {field_name(key): key for key in phrases.outward()[part]}
        checked, drafts = language.wording, language.unchecked_drafts
        self.shown = checked | drafts
        for name, key in self.keys.items():
            attributes = {"rows": 1 + len(key) // 50, "lang": language.code, "dir": "auto"}
            self.fields[name] = forms.CharField(
                label=phrases.english(key),
                required=False,
                initial=self.shown.get(key, ""),
                help_text=self._state(key, checked, drafts),
                widget=forms.Textarea(attributes),
            )

    def _state(self, key: str, checked: dict[str, str], drafts: dict[str, str]) -> str:
        if key in drafts and key in checked:
            return _("Model-written draft, changed since the check. Still in use: %(text)s") % {"text": checked[key]}
        if key in drafts:
            return str(_("Model-written draft, not checked"))
        if key in checked:
            return str(_("Our own wording") if key in self.language.own_wording else _("Model-written draft, checked"))
        return str(_("No wording"))

    def clean(self) -> dict[str, Any]:
        typed = {key: rules.tidied(key, self.cleaned_data.get(name, "")) for name, key in self.keys.items()}
        self.changes = {key: text for key, text in typed.items() if text != self.shown.get(key, "")}
        for key, text in self.changes.items():
            for problem in [*rules.problems(key, text), *self._clashes(key, text, typed)] if text else ():
                self.add_error(field_name(key), problem)
        return self.cleaned_data

    def _clashes(self, key: str, text: str, typed: dict[str, str]) -> list[str]:
        if key in phrases.DRILL_WORDS.values() and any(begins_with(each, text) for each in self._real_scripts()):
            return [str(_("A real alert begins with this word, so it cannot mark a drill."))]
        if key not in (levels := _level_keys()):
            return []
        if len(text) > LONGEST_NAME:
            return [_("It is too long. Keep it to %(count)d characters.") % {"count": LONGEST_NAME}]
        if any(folded(typed[other]) == folded(text) for other in levels if other != key):
            return [str(_("Two levels have the same name, so people could not tell them apart."))]
        return []

    def _real_scripts(self) -> list[str]:
        real = [form for each in SCRIPTS.values() if not each.for_drills for form in each.english()]
        drills = [key for key, each in SCRIPTS.items() if each.for_drills]
        own = ScriptVersion.objects.filter(language=self.language.code).exclude(key__in=drills)
        newest = {version.key: (version.short, version.full) for version in own}
        return [*(self.shown.get(key, "") for key in real), *(form for each in newest.values() for form in each)]


class CheckForm(forms.Form):
    drafts = forms.CharField(widget=forms.HiddenInput)
    checked = forms.BooleanField(
        label=_("Someone who speaks it well has read all its wording, and it is right"),
        error_messages={"required": _("Tick the box to say that it has been checked.")},
    )


def field_name(key: str) -> str:
    """It stays the same when a release adds strings while the page is open."""
    return "w" + hashlib.sha256(key.encode()).hexdigest()[:12]


def _level_keys() -> list[str]:
    with override(None):
        return [str(name) for name in LEVEL_NAMES.values()]
