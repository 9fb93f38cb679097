from publish.models.cap import ENDINGS, CapMessage, CapStatus, Kind, SigningKey, Withheld
from publish.models.posts import HandPosting, Post, PostCause, PostChannel
from publish.models.push import PushBatch, PushRun, PushSubscriber
from publish.models.site import SiteSettings
from publish.models.statement import PublicStatement

__all__ = [
    "ENDINGS",
    "CapMessage",
    "CapStatus",
    "HandPosting",
    "Kind",
    "Post",
    "PostCause",
    "PostChannel",
    "PublicStatement",
    "PushBatch",
    "PushRun",
    "PushSubscriber",
    "SigningKey",
    "SiteSettings",
    "Withheld",
]
