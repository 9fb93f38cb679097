"""Taking the controls out of the console's HTML, so that no panel can put one on the wall display."""

from html import escape
from html.parser import HTMLParser

_CONTROLS = {"button", "details", "form", "input", "select", "textarea"}
_CONTROL_CLASSES = {"button", "control"}
_VOID = {"br", "hr", "img", "input", "link", "meta", "wbr"}


class _Filter(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.kept: list[str] = []
        self.inside: list[str] = []  # the open tags of the control that is being left out

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        if self._leaves_out(tag, attrs):
            self.inside += [] if tag in _VOID else [tag]
        else:
            self.kept.append("<span>" if tag == "a" else self.get_starttag_text() or "")

    def handle_startendtag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        if not self._leaves_out(tag, attrs):
            self.kept.append(self.get_starttag_text() or "")

    def handle_endtag(self, tag: str) -> None:
        if self.inside:
            self.inside.pop()
        else:
            self.kept.append("</span>" if tag == "a" else f"</{tag}>")

    def handle_data(self, data: str) -> None:
        if not self.inside:
            self.kept.append(escape(data, quote=False))

    def _leaves_out(self, tag: str, attrs: list[tuple[str, str | None]]) -> bool:
        classes = (dict(attrs).get("class") or "").split()
        return bool(self.inside) or tag in _CONTROLS or not _CONTROL_CLASSES.isdisjoint(classes)


def without_controls(html: str) -> str:
    """A link becomes its text. Buttons, fields, folds and whatever has the class `control` are left out."""
    reader = _Filter()
    reader.feed(html)
    reader.close()
    return "".join(reader.kept)
