from contacts.models.country import Country, StandingOrder
from contacts.models.directory import Attachment, Contact, ContactRole, PartnerGroup, VulnerableArea
from contacts.models.imports import ImportChoice
from contacts.models.language import Language
from contacts.models.safe_places import SafePlace
from contacts.models.scripts import ScriptVersion
from contacts.models.staff import Acceptance, Role, Shift, Staff

__all__ = [
    "Acceptance",
    "Attachment",
    "Contact",
    "ContactRole",
    "Country",
    "ImportChoice",
    "Language",
    "PartnerGroup",
    "Role",
    "SafePlace",
    "ScriptVersion",
    "Shift",
    "Staff",
    "StandingOrder",
    "VulnerableArea",
]
