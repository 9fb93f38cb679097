from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _


class Service(models.TextChoices):
    USGS = "usgs", _("USGS earthquakes")
    EMSC = "emsc", _("EMSC earthquakes")
    IOC = "ioc", _("IOC sea level stations")
    COOPS = "coops", _("NOAA CO-OPS tide gauges")
    DART = "dart", _("NOAA DART buoys")


ADDRESSES = {
    Service.USGS: "https://earthquake.usgs.gov",
    Service.EMSC: "https://www.seismicportal.eu",
    Service.IOC: "https://www.ioc-sealevelmonitoring.org",
    Service.COOPS: "https://api.tidesandcurrents.noaa.gov",
    Service.DART: "https://www.ndbc.noaa.gov",
}


class Feed(models.Model):
    """One outside service. With no row, it is off."""

    service = models.CharField(max_length=8, choices=Service, primary_key=True)
    is_on = models.BooleanField(_("Switched on"), default=False)
    address = models.URLField(_("Address"), max_length=300)

    due_at = models.DateTimeField(default=timezone.now)  # pushed ahead by the worker that is polling
    succeeded_at = models.DateTimeField(null=True, blank=True)
    failures = models.PositiveIntegerField(default=0)  # in a row
    fault = models.CharField(max_length=300, blank=True)

    def __str__(self) -> str:
        return self.get_service_display()

    @classmethod
    def of(cls, service: str) -> "Feed":
        """Its row, or an unsaved one."""
        return cls.objects.filter(pk=service).first() or cls(service=service, address=ADDRESSES[Service(service)])
