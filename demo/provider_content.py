"""The fake provider's Content API, and WhatsApp's rules for a template and the values that fill it."""

import json
import re
import secrets
from dataclasses import dataclass
from typing import Any

from demo.provider_http import Request

_VARIABLE = re.compile(r"\{\{(\w+)\}\}")
_PATH = re.compile(r"/v1/Content(?:/(HX\w+)(/ApprovalRequests(?:/whatsapp)?)?)?")
_LONGEST_BODY, _LONGEST_BUTTON = 1024, 20


class Refusal(Exception):
    def __init__(self, code: int, status: int = 400) -> None:
        self.code, self.status = code, status


@dataclass
class Template:
    sid: str
    language: str
    samples: dict[str, str]
    types: dict[str, Any]
    name: str = ""
    status: str = "unsubmitted"
    reason: str = ""

    @property
    def reply(self) -> dict[str, Any]:
        return dict(self.types["twilio/quick-reply"])


class Contents:
    def __init__(self) -> None:
        self.templates: dict[str, Template] = {}
        self.verdict = "approved"  # what becomes of a well-formed template when it is submitted
        self.unknown_languages: set[str] = set()

    def add(self, language: str, samples: dict[str, str], types: dict[str, Any]) -> Template:
        template = Template("HX" + secrets.token_hex(16), language, samples, types)
        self.templates[template.sid] = template
        return template

    def handle(self, request: Request) -> dict[str, Any]:
        found = _PATH.fullmatch(request.path)
        if request.method == "POST" and request.headers.get("content-type") != "application/json":
            raise Refusal(20415, 415)
        if found and not found[1] and request.method == "POST":
            given = json.loads(request.body)
            return {"sid": self.add(given["language"], given["variables"], given["types"]).sid}
        if not (found and (template := self.templates.get(found[1]))):
            raise Refusal(20404, 404)
        if not found[2]:
            return {"sid": template.sid, "variables": template.samples, "types": template.types}
        if request.method == "POST":
            self._submit(template, json.loads(request.body))
        approval = {"name": template.name, "status": template.status, "rejection_reason": template.reason}
        return approval if request.method == "POST" else {"sid": template.sid, "whatsapp": approval}

    def fill(self, fields: dict[str, str]) -> tuple[str, str, str]:
        """A message's text, its button's title and its button's payload."""
        if "ContentSid" not in fields:
            raise Refusal(63016)
        if "Body" in fields or (template := self.templates.get(fields["ContentSid"])) is None:
            raise Refusal(21655)
        if template.status != "approved":
            raise Refusal({"rejected": 63040, "paused": 63041, "disabled": 63042}.get(template.status, 63016))
        values = template.samples | json.loads(fields.get("ContentVariables", "{}"))
        if any(not value or re.search(r"[\n\t]| {5}", value) for value in values.values()):
            raise Refusal(21656)
        button = template.reply["actions"][0]
        parts = (template.reply["body"], button["title"], button["id"])
        body, title, payload = (_VARIABLE.sub(lambda name: values[name[1]], part) for part in parts)
        if len(body) > _LONGEST_BODY:
            raise Refusal(63005)
        return body, title, payload

    def _submit(self, template: Template, request: dict[str, Any]) -> None:
        names = {each.name for each in self.templates.values()}
        is_new_name = re.fullmatch(r"[a-z0-9_]+", request["name"]) and request["name"] not in names
        if not is_new_name or template.language in self.unknown_languages:
            raise Refusal(20001)
        body = template.reply["body"].strip()
        is_malformed = (
            re.search(r"\A\{\{|\}\}\Z|\}\}\s*\{\{", body)
            or not set(_VARIABLE.findall(json.dumps(template.types))) <= set(template.samples)
            or any(len(action["title"]) > _LONGEST_BUTTON for action in template.reply["actions"])
        )
        template.name = request["name"]
        template.status, template.reason = ("rejected", "INVALID_FORMAT") if is_malformed else (self.verdict, "")
