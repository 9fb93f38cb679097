"""Every route of the product, the demo's included, each with an address that reaches it. Also a URLconf."""

import re
from dataclasses import dataclass
from functools import cached_property
from itertools import product

from django.urls import Resolver404, URLResolver, include, path, resolve
from django.utils.regex_helper import normalize

from contacts.access import rule_of
from twfp import urls

urlpatterns = [*urls.urlpatterns, path("demo/", include("demo.urls"))]

UUID = "00000000-0000-4000-8000-000000000000"
SAMPLES = ["1", "A", "a", "en", "2027", "x" * 16, UUID]


@dataclass(frozen=True)
class Route:
    name: str
    regex: str
    view: object

    @property
    def rule(self):
        return rule_of(self.view)

    @cached_property
    def address(self):
        [(template, names), *_] = normalize(self.regex)
        words = re.findall(r"[A-Za-z_-]{2,}", self.regex)  # for a parameter that is one of a few words
        for values in product(SAMPLES + words, repeat=len(names)):
            address = "/" + template % dict(zip(names, values, strict=True))
            try:
                if resolve(address, __name__).func is self.view:
                    return address
            except Resolver404:
                continue
        raise AssertionError(
            f"No sample reaches {self.name}: add one to SAMPLES, or see whether another route hides it"
        )


def _walk(patterns, prefix="", namespace=""):
    for pattern in patterns:
        regex = prefix + pattern.pattern.regex.pattern.removeprefix("^")
        if isinstance(pattern, URLResolver):
            inner = f"{namespace}{pattern.namespace}:" if pattern.namespace else namespace
            yield from _walk(pattern.url_patterns, regex, inner)
        else:
            yield Route(namespace + (pattern.name or str(pattern.pattern)), regex, pattern.callback)


ROUTES = list(_walk(urlpatterns))
