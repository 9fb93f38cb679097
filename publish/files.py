"""Every optional part of the public site. None can stop or delay the status page, its JSON or the feeds."""

from collections.abc import Callable, Mapping

from publish.map import files as evacuation_map
from publish.pages import listed
from publish.public_file import PublicFile
from publish.push import files as push

FILES: list[PublicFile] = [
    # In the order in which they are written.
    *push.FILES,
    listed.BANNER,
    listed.ZONES,
    listed.VISITORS,
    listed.PAST,
    *evacuation_map.FILES,  # last, since its service worker names the others
]

# Each gives values for the templates that public pages include. It is called once for each edition.
CONTEXT: list[Callable[[], Mapping[str, object]]] = [
    evacuation_map.app,
    evacuation_map.context,
    push.context,
]
