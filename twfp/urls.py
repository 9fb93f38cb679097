from django.conf import settings
from django.urls import URLPattern, include, path

from contacts.access import Rule, allow
from publish.pages import staff as public_site
from publish.push.settings_page import push_settings
from publish.settings_page import signing_key
from sop.api import api
from twfp.health import healthz

_api_patterns, _api_app, _api_namespace = api.urls
for _pattern in _api_patterns:
    if isinstance(_pattern, URLPattern):  # anything else is left with no rule, and so is refused
        allow(Rule.TOKEN)(_pattern.callback)

urlpatterns = [
    path("api/v1/", (_api_patterns, _api_app, _api_namespace)),
    path("healthz", healthz, name="healthz"),
    path("", include("sop.urls")),
    path("set-up/public-site/", public_site.site_settings, name="public_site"),
    path("set-up/public-site/preview/", public_site.preview, name="public_site_preview"),
    path("set-up/public-site/test/", public_site.test, name="public_site_test"),
    path("set-up/cap-signature/", signing_key, name="cap_signature"),
    path("set-up/push/", push_settings, name="push_settings"),
    path("", include("contacts.urls")),
    path("", include("accounts.urls")),
    path("", include("dispatch.urls")),
    path("", include("inbound.urls")),
    path("", include("publish.urls")),
    path("", include("publish.posts.urls")),
    path("", include("hazard.urls")),
    path("", include("drills.urls")),
    path("", include("reports.urls")),
    path("", include("adaptation.urls")),
    path("", include("operations.urls")),
]
if settings.TWFP_DEMO:
    urlpatterns.append(path("demo/", include("demo.urls")))
