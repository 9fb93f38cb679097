"""The zones' populations and places as a CSV file that imports again unchanged."""

import csv
import io

from contacts.models import Country, VulnerableArea
from contacts.safe_places.figures import as_text
from core import formulas


def as_csv(country: Country) -> str:
    """Each zone has a row for its population, so a country with no places gets a sheet to fill in."""
    others = {f"directions {language}": language for language in country.languages[1:]}
    text = io.StringIO()
    columns = ["zone", "population", "kind", "name", "directions", *others, "position"]
    writer = csv.DictWriter(text, columns, lineterminator="\n")
    writer.writeheader()
    for zone in VulnerableArea.objects.defer("outline").prefetch_related("safe_places"):
        writer.writerow({"zone": formulas.defuse(zone.name), "population": zone.population})
        for place in zone.safe_places.all():
            row = {"zone": zone.name, "kind": place.kind, "name": place.name, "directions": place.directions}
            row |= {column: place.translations.get(language, "") for column, language in others.items()}
            row["position"] = as_text(place.points, "; ")
            writer.writerow({column: formulas.defuse(cell) for column, cell in row.items()})
    return text.getvalue()
