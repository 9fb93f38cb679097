"""Work out the position that each stored decision left, and what each event has in force."""

import re

from django.db import migrations

CORRECTION = re.compile(r"\b[A-Z]{4}\d\d\s+[A-Z]{4}\s+\d{6}[ \t]+CC([A-X])\b", re.IGNORECASE)
SEVERITY = {"0.3-1m": 2, "advisory": 2, "possible": 3, "watch": 3, "1-3m": 4, ">3m": 5, "warning": 5}


def everywhere(level):
    return {0: {"id": 0, "name": "", "level": level}}


def after(zones, decision):
    """An alert could only grow, and ended everywhere at once."""
    if decision.action == "evacuate_areas":
        return zones | {
            area["id"]: {"id": area["id"], "name": area["name"], "level": "warning"} for area in decision.areas
        }
    level = {"clear_beaches": "advisory", "evacuate_all": "warning"}.get(decision.action, "none")
    return {pk: zone | {"level": level} for pk, zone in zones.items()}


def trusted_severity(event):
    said = event.bulletins.filter(trusted=True, ahead=False).exclude(kind="unreadable")
    if event.old or event.threat not in ("threatened", "undetermined"):
        return 0
    if event.source == "bulletin" and not said.filter(threat__in=["threatened", "undetermined"]).exists():
        return 0
    return SEVERITY.get(event.level, 3) if event.threat == "threatened" else 1


def fill_in(apps, schema_editor):
    public = ["clear_beaches", "evacuate_areas", "evacuate_all", "all_clear", "retraction"]
    for event in apps.get_model("sop", "Event").objects.all():
        zones = everywhere("none")
        for decision in event.decisions.filter(action__in=public).order_by("pk"):
            decision.zones_before, zones = list(zones.values()), after(zones, decision)
            decision.zones, decision.in_doubt = list(zones.values()), decision.action in public[:3]
            decision.save()
        if event.state == "alerting":
            event.public_level = "warning" if any(zone["level"] == "warning" for zone in zones.values()) else "advisory"
        event.trusted_severity = trusted_severity(event)
        event.save()
        unsettled = event.state in ("assessing", "standing_by") and (event.routed_sop or event.location)
        if event.state != "alerting" and (event.old or not unsettled):
            apps.get_model("dispatch", "Hold").objects.filter(topic=f"event:{event.pk}").delete()
    # The first releases were all stored as orders.
    releases = apps.get_model("dispatch", "Release").objects.filter(topic__startswith="event:")
    releases.filter(purpose__in=["heads_up", "stand_by"]).update(asks=1)
    releases.filter(purpose__in=["no_threat", "report_final", "report_test", *public[3:]]).update(asks=2)
    for bulletin in apps.get_model("sop", "Bulletin").objects.filter(text__icontains=" CC").exclude(heading=""):
        if found := CORRECTION.search(bulletin.text):
            bulletin.correction = ord(found[1].upper()) - ord("A") + 1
            bulletin.save(update_fields=["correction"])


class Migration(migrations.Migration):
    dependencies = [("sop", "0003_levels_and_zones"), ("dispatch", "0004_levels_and_zones")]

    operations = [migrations.RunPython(fill_in, migrations.RunPython.noop)]
