"""What people call the columns, the attachments and the roles, in English, Spanish and French."""

import re
from functools import lru_cache

from bulletins.territories import TERRITORIES
from contacts.number_text import FAX, FIXED, HOME, MOBILE, TELEPHONE, WORK
from contacts.text import folded

IGNORED = "ignored"
# The first column's heading can also show which attachment the table is.
_FIRST_COLUMN = {
    "": "organisation, organization, organisation or device, org, partner, company, organizacion, entidad, organisme",
    "A": "agency, civil authority, authority, agencia, agence",
    "B": "area, vulnerable area, vulnerable coastal area, zona, zona vulnerable, zone, zone vulnerable",
    "C": "alert device, alerting device, device, siren, dispositivo, dispositif",
    "D": "broadcast station, broadcast station radio television cable, station, broadcaster, media, emisora",
    "E": "cell service company, cell provider, cell company, mobile operator, operador, operateur, phone company",
}
# Where two headings of a table mean the same, the one that comes first here is read.
_OTHER_COLUMNS = {
    "organisation": "institution, institucion, organismo, empresa, compania, societe, entreprise, etablissement, "
    "partenaire, entity, entite, ministry, ministerio, ministere, dependencia, autoridad, autorite, "
    "agency organisation, organisation agency, agency organization, organization agency",
    "attachment": "attachment, annex, anexo, annexe",
    "role": "role, rol, funcion, fonction",
    "name": "name, contact, contact person, emergency contact, device activation emergency contact, "
    "nombre, contacto, nom, full, first, given, middle, additional, last, family, surname, point of contact, "
    "focal point, nombre contacto, persona contacto, contacto emergencia, nombre completo, segundo nombre, apellido, "
    "nombre y apellido, punto focal, prenom, deuxieme prenom, nom famille, nom complet, nom et prenom, nom contact, "
    "contact urgence, personne contact, personne a contacter, interlocuteur",
    "job_title": "job title, title, position, post, designation, organization title, organisation title, "
    "cargo, puesto, titre, profession, profesion",
    "phone": "contact number, contact no, numero contacto, numero contact, particular, callback, "
    "devolucion llamada, rappel, centralita organizacion",
    "extension": "extension, ext, extn, poste",
    "satellite": "satphone",
    "other_numbers": "other",
    "radio": "radio, radio channel, via radio channel, via radio channel hf vhf, vhf, canal de radio, canal radio, "
    "canaux radio, canales radio",
    "language": "language, idioma, langue",
    "deputy_name": "deputy, suplente, suppleant, adjoint, nombre suplente, nom adjoint, nom suppleant",
    "webhook_url": "webhook, webhook url, webhook address",
    "outlying": "outlying, outlying island, outlying island or cay",
    "devices": "covered by",
    IGNORED: "of recipient and time message received, label, group membership, photo, e mail label, e mail type, "
    "e mail display, tipo correo electronico, nombre pantalla correo electronico, type messagerie, "
    "nom complet adresse messagerie, id, government id, organizational id, gender, priority, private, sensitivity, "
    "birthday, anniversary, genero, prioridad, privado, confidencialidad, sexe, priorite, prive, critere diffusion",
}
_NOISE = {"24x7", "24", "7", "24h", "hour", "hr", "x", "number", "no", "name", "numero", "1", "2", "3", ""}
_NOISE |= {"4", "5", "6", "h", "hora", "heure", "n", "num", "value", "de", "del", "du", "d", "la", "l"}
# A heading made only of these words and the qualifiers is read by them, in any order.
_SATELLITE = {"satellite", "sat", "satelital", "satelite", "satellitaire"}
_EMAIL = {"email", "mail", "correo", "courriel", "messagerie", "mel", "electronique"}
_DEPUTY = {"deputy", "suplente", "suppleant", "adjoint"}
_OTHER = {"other", "alternate", "alternative", "alt", "secondary", "otro", "alterno", "alternativo", "autre"}
_SECOND_CHOICE = HOME | {"assistant", "asistente", "ayudante", "car", "voiture", "automovil", "callback", "rappel"}
_SECOND_CHOICE |= {"devolucion"}
_QUALIFIERS = {"e", "address", "direccion", "adresse", "electronico", "primary", "emergency", "emergencia", "urgence"}
_QUALIFIERS |= {"company", "societe", "contact", "contacto", "personal", "personnel", "professionnel", "or", "o", "ou"}
_QUALIFIERS |= (
    {"day", "night", "after", "duty", "ligne", "principale", "institucional"} | WORK | _OTHER | _SECOND_CHOICE
)
_KNOWN_WORDS = MOBILE | FIXED | TELEPHONE | _SATELLITE | _EMAIL | _DEPUTY | _QUALIFIERS
_TITLES = {
    "A": "authorities|autoridades|autorites",
    "B": "vulnerable|areas|outlying",
    "C": "devices|sirens|dispositivos|dispositifs",
    "D": "media|broadcast|medios|medias",
    "E": "cell|operators|operadores|operateurs",
}
_ROLES = {
    "coast_guard": "coast ?guard|guardacostas|garde cotes?",
    "police": "police|policia|constabulary|gendarmerie",
    "fire": "fire|bomberos|pompiers",
    "defence": "defen[cs]e force|^defen[cs]e$|regiment|fuerzas armadas|forces armees",
    "dmo": "dmo|disaster|emergency management|civil defen[cs]e|defensa civil|proteccion civil|protection civile|"
    "nemo|nema|nadma|nods|odpem|odpm",
}
# What may stand beside those words in the name of a service, as against a job title.
_SERVICE_WORDS = (
    "the|royal|national|nationale?|nacional|and|rescue|services?|servicio|forces?|department|dept|brigade|station|"
    "management|organi[sz]ation|office|agency|cuerpo|de|la|sapeurs|"
) + "|".join(folded(territory.name) for territory in TERRITORIES.values())


def _singular(word: str) -> str:
    return next((stem for stem in (word, word.removesuffix("es")) if stem in _KNOWN_WORDS), word.removesuffix("s"))


def _words(heading: str) -> list[str]:
    words = [_singular(word) for word in folded(heading[:200]).split()]
    return [word for word in words if word not in _NOISE] or words


def _key(heading: str) -> str:
    return " ".join(_words(re.sub(r"\(.*?\)", "", heading[:200])))


_ATTACHMENT_BY_KEY = {_key(name): letter for letter, names in _FIRST_COLUMN.items() for name in names.split(",")}
_COLUMN_BY_KEY = dict.fromkeys(_ATTACHMENT_BY_KEY, "organisation") | {
    _key(name): column for column, names in _OTHER_COLUMNS.items() if column != "phone" for name in names.split(",")
}
# These differ from a contact's name only by a word that is noise elsewhere.
_PHONE_HEADINGS = {folded(name) for name in _OTHER_COLUMNS["phone"].split(",")}
_RANKS = {key: position for position, key in enumerate(_COLUMN_BY_KEY)}


@lru_cache(maxsize=2000)
def _column(heading: str) -> str | None:
    plain, key = folded(heading), _key(heading)
    if plain == "devices":  # an area's column; Attachment C's heading is "device"
        return "devices"
    if re.fullmatch(r"phone \d+ (?:type|label)", plain):
        return "number_label"
    if is_fax(heading) or re.search(r"\b(?:postal|zip|po box)\b", plain):
        return IGNORED
    if re.sub(r" de(?: la)?\b", "", plain) in _PHONE_HEADINGS or key in _PHONE_HEADINGS:
        return "phone"
    # What is in brackets may matter, as in "Phone (cell)", or not, as in "Phone (if any)".
    return (
        _COLUMN_BY_KEY.get(key)
        or _by_words(set(_words(heading)), is_either=bool(re.search(r"/| (?:or|o|ou) ", heading.replace("24/7", ""))))
        or _by_words(set(key.split()), is_either=False)
        or _COLUMN_BY_KEY.get(re.sub(r"^(?:nombre|nom) ", "", key) if _names_organisation(key) else "")
    )


def _names_organisation(key: str) -> bool:
    """As "Nombre de la institución" does."""
    return _COLUMN_BY_KEY.get(key.partition(" ")[2]) == "organisation"


def _by_words(words: set[str], *, is_either: bool) -> str | None:
    if not words - FAX <= _KNOWN_WORDS:
        return None
    if words & _EMAIL:
        return None if words & _DEPUTY else "email"
    if not words & (TELEPHONE - {"line", "linea"} | MOBILE | FIXED | _SATELLITE) and words != {"direct", "line"}:
        return None
    if words & _DEPUTY:
        return "deputy_phone"
    if words & _SATELLITE:
        return "satellite"
    if words & MOBILE and not (is_either and words & (TELEPHONE | FIXED)):
        return "mobile"
    return "other_numbers" if words & _OTHER else "phone"


def column(heading: str) -> str | None:
    return _column(heading[:200])


def rank(heading: str) -> int:
    return _RANKS.get(_key(heading), len(_RANKS))


def is_fax(heading: str) -> bool:
    """But not "Phone/Fax"."""
    words = set(folded(heading).split())
    return bool(words & (FAX | {"radiomessagerie", "buscapersonas"})) and not ("/" in heading and words & TELEPHONE)


def is_second_choice(heading: str) -> bool:
    """A number that is rung only after the office's."""
    return bool(_SECOND_CHOICE.intersection(_words(heading)))


def is_honorific(heading: str, following: str) -> bool:
    """Straight before a name, "Title" is "Dr" or "Ms"."""
    return _key(heading) in ("title", "titre") and _key(following) in ("first", "given", "prenom")


def is_from_address_book(heading: str) -> bool:
    marks = r"phone \d value|(?:business|home|other) fax|fax del trabajo|otro fax|telecopie (?:bureau|domicile)"
    return bool(re.fullmatch(marks, folded(heading)))


def attachment_under(heading: str) -> str:
    return _ATTACHMENT_BY_KEY.get(_key(heading), "")


def attachment_lettered(text: str) -> str:
    """From "A", "Attachment A. Directory of…" or "A - Civil authorities"."""
    found = re.match(r"(?:attachment|annexe?|anexo) ([a-e])\b|([a-e])$", folded(text))
    return (found[1] or found[2]).upper() if found else "".join(re.findall(r"^([A-E]) ?[-–.:)]", text.strip()))


def attachment_titled(title: str) -> str:
    """The attachment that a title names, by its letter or else by its subject if only one matches."""
    subjects = [letter for letter, words in _TITLES.items() if re.search(rf"\b(?:{words})\b", folded(title))]
    return attachment_lettered(title) or (subjects[0] if len(subjects) == 1 else "")


def role_in(text: str) -> str:
    return next((role for role, words in _ROLES.items() if re.search(rf"\b(?:{words})\b", folded(text))), "")


def role_named(text: str) -> str:
    """The role, if the text names a service and nothing else: "Fire service" does, and "Fire warden" does not."""
    role = role_in(text)
    rest = re.sub(rf"\b(?:{_ROLES[role]}|defen[cs]e|{_SERVICE_WORDS})\b", "", folded(text)) if role else text
    return "" if rest.strip() else role


def may_be_coast_guard(text: str) -> bool:
    """In some countries the marine police or the navy acts as the coast guard, so the name is only a hint."""
    words = rf"\b(?:{_ROLES['coast_guard']}|marine|marina|maritim[ea]|navy|naval|armada)\b"
    return bool(re.search(words, folded(text)))
