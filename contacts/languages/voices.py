"""Twilio's standard Amazon Polly voices. Where a language has several, the one for the Americas is taken."""

ENGLISH = ("Polly.Amy", "en-GB")
_VOICES = {
    "ar": ("Polly.Zeina", "arb"),
    "cy": ("Polly.Gwyneth", "cy-GB"),
    "da": ("Polly.Naja", "da-DK"),
    "de": ("Polly.Marlene", "de-DE"),
    "en": ENGLISH,
    "es": ("Polly.Mia", "es-MX"),
    "fr": ("Polly.Celine", "fr-FR"),
    "hi": ("Polly.Aditi", "hi-IN"),
    "is": ("Polly.Karl", "is-IS"),
    "it": ("Polly.Carla", "it-IT"),
    "ja": ("Polly.Mizuki", "ja-JP"),
    "ko": ("Polly.Seoyeon", "ko-KR"),
    "nb": ("Polly.Liv", "nb-NO"),
    "nl": ("Polly.Lotte", "nl-NL"),
    "pl": ("Polly.Ewa", "pl-PL"),
    "pt": ("Polly.Camila", "pt-BR"),
    "pt-pt": ("Polly.Cristiano", "pt-PT"),
    "ro": ("Polly.Carmen", "ro-RO"),
    "ru": ("Polly.Tatyana", "ru-RU"),
    "sv": ("Polly.Astrid", "sv-SE"),
    "tr": ("Polly.Filiz", "tr-TR"),
    "zh": ("Polly.Zhiyu", "cmn-CN"),
}


def voice_of(code: str) -> tuple[str, str] | None:
    """The voice's name and its locale."""
    return _VOICES.get(code) or _VOICES.get(code.partition("-")[0])
