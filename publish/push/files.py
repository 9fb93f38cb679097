"""The push files of the public site. A crowd reads these from the proxy, and calls TWFP only to subscribe."""

import json
from functools import partial
from importlib.resources import files

from dispatch import web_push
from publish.public_file import Draft, PublicFile, packaged
from sop.tracking import positions


def context() -> dict[str, object]:
    return {"offers_push": web_push.is_on()}


def _script(name: str, _draft: Draft) -> str:
    """The page and the service worker each begin with the part that they share."""
    folder = files("publish") / "data" / "push"
    return "{\n" + "\n".join((folder / each).read_text("utf-8") for each in ("shared.js", name)) + "}\n"


def _options(_draft: Draft) -> str | None:
    if not web_push.is_on():
        return None
    names = positions.zone_names()
    zones = [{"id": zone, "name": positions.label(zone, names)} for zone in names]
    return json.dumps({"key": web_push.public_key(), "zones": zones}, ensure_ascii=False)


FILES = [
    PublicFile("push_worker", "push-worker.js", partial(_script, "worker.js"), version=str),
    PublicFile("push_script", "push.js", partial(_script, "page.js"), version=str),
    packaged("push_style", "push.css", "data/push/push.css"),
    PublicFile("push_options", "push.json", _options, in_each_language=True),
]
