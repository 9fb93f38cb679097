"""The words by which a file may name its columns, and the kinds of place, in English, Spanish and French."""

import re

from contacts.models import SafePlace
from contacts.text import folded

_COLUMNS = {
    "zone": "zone, zones, zone name, evacuation zone, area, area name, vulnerable area, zona, zona de evacuacion,"
    " area vulnerable, zone d evacuation, zone vulnerable",
    "kind": "kind, type, category, tipo, clase, categoria, categorie, genre",
    "name": "name, place, place name, safe place, site, title, nombre, lugar, nom, lieu",
    "directions": "directions, direction, how to get there, instructions, indicaciones, como llegar, instrucciones,"
    " indications, consignes",
    "description": "description, descripcion",
    "latitude": "latitude, lat, latitud, y",
    "longitude": "longitude, lon, long, lng, longitud, x",
    "position": "position, coordinates, gps, lat long, lat lon, latitude longitude, points, ubicacion, posicion,"
    " coordenadas, emplacement, coordonnees",
    "population": "population, pop, residents, inhabitants, poblacion, habitantes, habitants",
}
_KINDS = {
    SafePlace.Kind.ASSEMBLY: "assembly, assembly point, assembly area, meeting point, muster point, punto de reunion,"
    " punto de encuentro, point de rassemblement, rassemblement",
    SafePlace.Kind.SHELTER: "shelter, emergency shelter, albergue, abri, centre d hebergement",
    # Alone, "refugio" is more often a shelter, and a wrong guess would call a low building safe to climb.
    SafePlace.Kind.REFUGE: "refuge building, tall refuge building, tall building, refuge, vertical evacuation,"
    " edificio alto de refugio, edificio alto, refugio vertical, evacuacion vertical, batiment refuge en hauteur,"
    " batiment refuge",
    SafePlace.Kind.ROUTE: "route, evacuation route, ruta, ruta de evacuacion, itineraire, itineraire d evacuation",
}
_LANGUAGES = {
    "en": "english, ingles, anglais",
    "es": "spanish, espanol, espagnol",
    "fr": "french, frances, francais",
}


def _singular(text: str) -> str:
    return re.sub(r"s\b", "", folded(text))


_COLUMN_OF = {word: column for column, words in _COLUMNS.items() for word in words.split(", ")}
_KIND_OF = {_singular(word): kind.value for kind, words in _KINDS.items() for word in words.split(", ")}
_LANGUAGE_OF = {word: code for code, words in _LANGUAGES.items() for word in words.split(", ")}


def column(heading: str) -> str | None:
    """Directions in a named language are "directions:CODE"."""
    words = folded(heading[:100])
    first, _space, rest = words.partition(" ")
    if _COLUMN_OF.get(first) == "directions" and re.fullmatch(r"[a-z]{2,3}( \w\w)?", _LANGUAGE_OF.get(rest, rest)):
        return "directions:" + _LANGUAGE_OF.get(rest, rest).replace(" ", "-")
    return _COLUMN_OF.get(words) or _COLUMN_OF.get(folded(re.sub(r"[(\[].*", "", heading[:100])))


def kind(text: str) -> str | None:
    return _KIND_OF.get(_singular(text))
