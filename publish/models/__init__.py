from publish.models.cap import ENDINGS, CapMessage, CapStatus, Kind, SigningKey, Withheld

__all__ = [
    "ENDINGS",
    "CapMessage",
    "CapStatus",
    "Kind",
    "SigningKey",
    "Withheld",
]
