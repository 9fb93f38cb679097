from contacts.models.country import Country, StandingOrder
from contacts.models.directory import Attachment, Contact, ContactRole, PartnerGroup, VulnerableArea
from contacts.models.scripts import ScriptVersion
from contacts.models.staff import Role, Shift, Staff

__all__ = [
    "Attachment",
    "Contact",
    "ContactRole",
    "Country",
    "PartnerGroup",
    "Role",
    "ScriptVersion",
    "Shift",
    "Staff",
    "StandingOrder",
    "VulnerableArea",
]
