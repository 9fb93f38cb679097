"""What people call the columns, the attachments and the roles, in English, Spanish and French."""

import re

from contacts.text import folded

IGNORED = "ignored"
# The first column's heading can also show which attachment the table is.
_FIRST_COLUMN = {
    "": "organisation, organization, organisation or device, org, partner, company, organizacion, entidad, organisme",
    "A": "agency, civil authority, authority, agencia, agence",
    "B": "area, vulnerable area, vulnerable coastal area, zona, zona vulnerable, zone, zone vulnerable",
    "C": "alert device, alerting device, device, siren, dispositivo, dispositif",
    "D": "broadcast station, broadcast station radio television cable, station, broadcaster, media, emisora",
    "E": "cell service company, cell provider, cell company, mobile operator, operador, operateur",
}
_OTHER_COLUMNS = {
    "attachment": "attachment, annex, anexo, annexe",
    "role": "role, rol, funcion",
    "name": "name, contact, contact person, emergency contact, device activation emergency contact, "
    "nombre, contacto, nom",
    "phone": "phone, telephone, telelphone, tel, landline, office phone, telefono, telephone fixe, fixe",
    "extension": "extension, ext, poste",
    "mobile": "mobile, mobile phone, cell, cell phone, cellphone, cellular, celular, movil, portable",
    "satellite": "satellite, satellite phone, sat phone, satphone, sat, satelital, telefono satelital",
    "other_numbers": "other, other phone, alternate phone, alternative phone, otro telefono, autre telephone",
    "radio": "radio, radio channel, via radio channel, via radio channel hf vhf, vhf, canal de radio, canal radio",
    "email": "email, e mail, email address, e mail address, correo, correo electronico, courriel",
    "language": "language, idioma, langue",
    "deputy_name": "deputy, suplente, suppleant",
    "deputy_phone": "deputy phone, deputy mobile, deputy cell, deputy cell phone",
    "webhook_url": "webhook, webhook url, webhook address",
    "outlying": "outlying, outlying island, outlying island or cay",
    "devices": "covered by",
    IGNORED: "of recipient and time message received",
}
_NOISE = {"24x7", "24", "7", "24h", "hour", "hr", "x", "number", "no", "name", "numero", "1", "2", "3", ""}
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


def _key(heading: str) -> str:
    words = [word.removesuffix("s") for word in folded(re.sub(r"\(.*?\)", "", heading[:200])).split()]
    return " ".join(word for word in words if word not in _NOISE) or " ".join(words)


_ATTACHMENT_BY_KEY = {_key(name): letter for letter, names in _FIRST_COLUMN.items() for name in names.split(",")}
_COLUMN_BY_KEY = dict.fromkeys(_ATTACHMENT_BY_KEY, "organisation") | {
    _key(name): column for column, names in _OTHER_COLUMNS.items() for name in names.split(",")
}


def column(heading: str) -> str | None:
    if folded(heading) == "devices":  # an area's column; Attachment C's heading is "device"
        return "devices"
    return _COLUMN_BY_KEY.get(_key(heading))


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


def may_be_coast_guard(text: str) -> bool:
    """In some countries the marine police or the navy acts as the coast guard, so the name is only a hint."""
    words = rf"\b(?:{_ROLES['coast_guard']}|marine|marina|maritim[ea]|navy|naval|armada)\b"
    return bool(re.search(words, folded(text)))
