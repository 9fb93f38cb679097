from publish.models.cap import ENDINGS, CapMessage, CapStatus, Kind, SigningKey, Withheld
from publish.models.statement import PublicStatement

__all__ = [
    "ENDINGS",
    "CapMessage",
    "CapStatus",
    "Kind",
    "PublicStatement",
    "SigningKey",
    "Withheld",
]
