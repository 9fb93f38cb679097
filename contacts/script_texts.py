"""The scripts as shipped. F, G, I and J are the protocol's attachments; it gives no wording for the others.

Each has a short form for one SMS, which leads with what to do, and a full form for the page, the call and the mail.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field

from django.utils.functional import Promise
from django.utils.translation import get_language, override
from django.utils.translation import gettext_lazy as _

PLACEHOLDERS = {
    "country": _("The country's name"),
    "dmo": _("The disaster management organisation"),
    "focal_point": _("The Tsunami Warning Focal Point"),
    "alert": _("The level's name, such as “tsunami warning”"),
    "Alert": _("The same, to begin a sentence"),
    "ALERT": _("The same in capitals"),
    "areas": _("The zones by name, or all coasts"),
    "coasts": _("The same, or how many zones if their names do not fit"),
    "arrival": _("When the first wave is due, as a sentence"),
    "eta": _("The same in a few words"),
    "waves": _("The forecast wave height, as a sentence"),
    "level": _("The same in a few words"),
    "source": _("The earthquake or volcano, as a sentence"),
    "vessels": _("What vessels should do in the time that is left, in full"),
    "boats": _("The same in a few words"),
    "volcano": _("The volcano, its alert colour and its exclusion radius, in a few words"),
    "notice": _("The words of the volcano notice"),
}


@dataclass(frozen=True)
class Script:
    title: str | Promise
    short: str | Promise
    full: str | Promise
    for_drills: bool = False
    shorter: str | Promise = ""  # the short form for a country whose name leaves no room for the usual one
    longest_name: Mapping[str, int] = field(default_factory=dict)  # that the usual one has room for, by language

    def shipped(self, country_name: str) -> dict[str, str]:
        """Both forms, in the active language."""
        is_tight = self.shorter and len(country_name) > self.longest_name.get(get_language(), 0)
        return {"short": str(self.shorter if is_tight else self.short), "full": str(self.full)}

    def english(self) -> tuple[str, str]:
        """The two forms that an added language needs. It always takes the shorter of two short forms."""
        with override(None):
            return str(self.shorter or self.short), str(self.full)


SCRIPTS = {
    "evacuate_authorities": Script(
        _("Evacuation order to the civil authorities"),
        _("EVACUATE {coasts} now. {ALERT} for {country}. {eta}"),
        _(
            "{Alert} for {country}. Evacuate {areas} now. {arrival} {waves} {source} "
            "Start your agency's tsunami plan. Keep people away from the sea until the all clear."
        ),
    ),
    "evacuate_devices": Script(
        _("Evacuation: sound the alerting devices"),
        _("SOUND THE TSUNAMI ALARM now. Evacuate {coasts}. {eta}"),
        _(
            "{Alert} for {country}. Sound your alerting device now, and keep repeating the signal. "
            "People must leave {areas}. {arrival} Then go to high ground yourself."
        ),
    ),
    "F": Script(
        _("Attachment F: evacuation broadcast for media and cell providers"),
        _("BROADCAST NOW: {ALERT}. Leave {coasts}, go to high ground. {eta}"),
        _(
            "This is an urgent {alert} for {country}. Leave {areas} now. Get off the beaches and out of "
            "low-lying places near the sea. Go inland or to high ground, on foot if you can. {arrival} "
            "More waves will follow, and the first may not be the largest. Stay away until {dmo} gives the all clear."
        ),
    ),
    "G": Script(
        _("Attachment G: warning to mariners"),
        _("WARN ALL VESSELS now: TSUNAMI. {boats} {eta}"),
        _(
            "All vessels, all vessels. This is an urgent {alert} for {country}. {arrival} "
            "{vessels} Do not come back to port until the all clear. Keep listening for news."
        ),
    ),
    "clear_authorities": Script(
        _("Clear beaches and harbours: civil authorities"),
        _("CLEAR BEACHES AND HARBOURS now. Tsunami currents expected. {eta}"),
        _(
            "{Alert} for {country}. Clear the beaches and harbours now, and get everyone out of the water. "
            "{arrival} {waves} {source}"
        ),
    ),
    "clear_devices": Script(
        _("Clear beaches and harbours: alerting devices"),
        _("SOUND THE BEACH ALERT now. Tsunami: clear beaches and harbours. {eta}"),
        _("{Alert} for {country}. Use your alerting device now to clear the beaches and harbours. {arrival}"),
    ),
    "clear_media": Script(
        _("Clear beaches and harbours: broadcast"),
        _("BROADCAST NOW: {ALERT}. Leave the water, beaches and harbours. {eta}"),
        _(
            "{Alert} for {country}. Get out of the water, and leave the beaches and harbours now. "
            "Strong currents and surges are expected. {arrival} Stay away until {dmo} gives the all clear."
        ),
    ),
    "clear_mariners": Script(
        _("Clear beaches and harbours: mariners"),
        _("WARN ALL VESSELS now: tsunami currents. Keep clear of harbours. {eta}"),
        _(
            "All vessels, all vessels. {Alert} for {country}. Expect strong currents in harbours "
            "and close to shore. {arrival} Keep clear of harbours and shallow water until the all clear."
        ),
    ),
    "watch_authorities": Script(
        _("Watch: civil authorities"),
        _("GET READY: {ALERT} for {country}. {eta}"),
        _(
            "{Alert} for {country}. Get ready to clear {areas}. {arrival} {waves} {source} "
            "Call in your staff, and keep this line free."
        ),
    ),
    "watch_media": Script(
        _("Watch: broadcast"),
        _("BROADCAST NOW: {ALERT}. Get ready to leave {coasts}. {eta}"),
        _(
            "{Alert} for {country}. A tsunami may reach {areas}. {arrival} Get ready to leave: know your way to high "
            "ground, pack water and medicines, and check on neighbours who need help. Keep listening for news."
        ),
    ),
    "watch_mariners": Script(
        _("Watch: mariners"),
        _("TELL ALL VESSELS: {ALERT}. {boats} {eta}"),
        _("All vessels, all vessels. {Alert} for {country}. {arrival} {vessels} Keep listening for news."),
    ),
    "information": Script(
        _("Information statement while a threat is being assessed: broadcast"),
        _("BROADCAST: a possible tsunami threat to {country} is being assessed. {volcano}"),
        _(
            "{Alert} for {country}. {source} A possible tsunami threat is being assessed. Keep listening for news. "
            "If you felt strong or long shaking, or the sea draws back, go inland or to high ground at once."
        ),
    ),
    "information_no_threat": Script(
        _("Information statement of no threat: broadcast"),
        _("BROADCAST: no tsunami threat to {country} from the latest earthquake."),
        _("{Alert} for {country}. {source} It poses no tsunami threat to {country}. You need not leave the coast."),
    ),
    "update": Script(
        _("Update, when the level has not changed"),
        _("{ALERT} still stands for {coasts}."),
        _("{Alert} for {country}. It still stands for {areas}."),
    ),
    "lowered_devices": Script(
        _("Step down: alerting devices"),
        _("STOP THE EVACUATION SIGNAL. Now: {alert} for {coasts}."),
        _("Stop the evacuation signal. The level for {areas} is now: {alert}."),
    ),
    "volcano_authorities": Script(
        _("Volcano notice: civil authorities"),
        _("STAND BY: tsunami risk. {volcano}"),
        _(
            "Stand by. A tsunami threat to {country} is being assessed. {source} {notice} "
            "Keep your staff ready and this line free."
        ),
    ),
    "volcano_mariners": Script(
        _("Volcano notice: mariners"),
        _("TELL ALL VESSELS: {volcano}"),
        _("All vessels, all vessels. {source} {notice} Keep listening for news."),
    ),
    "heads_up": Script(
        _("Heads-up under the standing order"),
        _("GET READY: PTWC tsunami threat to {country}, {level}. {eta} Orders follow."),
        _(
            "Get ready. The Pacific Tsunami Warning Center reports a tsunami threat to {country}. {waves} {arrival} "
            "{source} This notice is automatic. The duty officer's decision will follow."
        ),
        shorter=_("GET READY: tsunami threat to {country}, {level}. {eta}"),
        longest_name={"en": 14, "es": 21, "fr": 25},
    ),
    "heads_up_under_alert": Script(
        _("Heads-up under the standing order, when an alert is already out"),
        _("KEEP THE TSUNAMI ALERT IN FORCE. PTWC has raised the threat: {level}. {eta}"),
        _(
            "The tsunami alert for {country} stays in force. The Pacific Tsunami Warning Center has raised the "
            "threat. {waves} {arrival} This notice is automatic. The duty officer's update will follow."
        ),
    ),
    "stand_by": Script(
        _("Stand by: a threat is being assessed"),
        _("STAND BY: a tsunami threat to {country} is being assessed. More will follow."),
        _(
            "Stand by. A tsunami threat to {country} is being assessed. {source} "
            "Keep your staff ready and this line free."
        ),
    ),
    "no_threat": Script(
        _("No threat"),
        _("No action needed for the latest earthquake: no tsunami threat to {country}."),
        _("A tsunami bulletin has come in. {source} It poses no threat to {country}, and needs no action from you."),
    ),
    "no_threat_without_bulletin": Script(
        _("No threat, from an earthquake that has no bulletin"),
        _("No action needed for the latest earthquake: no tsunami is expected in {country}."),
        _("{source} It poses no threat to {country}, and needs no action from you."),
    ),
    "final_report": Script(
        _("Report of the final message, to the Director"),
        _("Director: PTWC has sent its final tsunami message. Any all clear is your decision."),
        _(
            "The warning centre has sent its final message. {source} This does not end a public alert in {country}. "
            "The all clear is the Director's decision."
        ),
    ),
    "test_report": Script(
        _("Report of a communications test"),
        _("No action needed for this test: PTWC's test message has reached us."),
        _("The warning centre's communications test has reached {focal_point}. The test needs no action from you."),
    ),
    "all_clear": Script(
        _("All clear: civil authorities and alerting devices"),
        _("ALL CLEAR: people may return. The tsunami alert for {country} has ended."),
        _(
            "All clear. {dmo} has ended the tsunami alert for {country}. People may return, except where there is "
            "damage. Currents may stay strong for some hours."
        ),
    ),
    "all_clear_media": Script(
        _("All clear: broadcast"),
        _("BROADCAST NOW: ALL CLEAR. The tsunami alert for {country} has ended."),
        _(
            "This is the all clear. {dmo} has ended the tsunami alert for {country}. You may go back. Keep away from "
            "damaged buildings and fallen cables, and stay out of the sea, where currents may still be strong."
        ),
    ),
    "all_clear_mariners": Script(
        _("All clear: mariners"),
        _("TELL ALL VESSELS: ALL CLEAR. Tsunami alert ended. Enter harbour with care."),
        _(
            "All vessels, all vessels. The tsunami alert for {country} has ended. You may return to harbour. "
            "Ask the harbour first, and watch for debris and strong currents."
        ),
    ),
    "all_clear_zones": Script(
        _("All clear for some zones only"),
        _("ALL CLEAR for {coasts} ONLY. Other coasts are still under the alert."),
        _(
            "All clear for {areas} only. People may return there, except where there is damage. "
            "Other coasts of {country} are still under the tsunami alert."
        ),
    ),
    "cancel": Script(
        _("Cancellation: civil authorities, alerting devices and mariners"),
        _("CANCELLED: no tsunami is expected. The alert for {country} has ended."),
        _(
            "Cancelled. The forecast has changed, and no tsunami is expected in {country}. The alert has ended. "
            "Stop any sirens, and pass this on to everyone you told. People may return."
        ),
    ),
    "cancel_media": Script(
        _("Cancellation: broadcast"),
        _("BROADCAST NOW: ALERT CANCELLED. No tsunami is expected in {country}."),
        _(
            "The tsunami alert for {country} is cancelled. The forecast has changed, and no tsunami is expected. "
            "If you left the coast, you may go back."
        ),
    ),
    "threats_over": Script(
        _("The last threat is over, for those whose all clear was held back"),
        _("NO THREAT REMAINS: people may return. No tsunami alert is in force."),
        _(
            "The other tsunami threat is over too. No tsunami alert is in force for {country}, and people may return, "
            "except where there is damage."
        ),
    ),
    "retraction": Script(
        _("Retraction of a false alarm"),
        _("STOP THE ALERT: FALSE ALARM. The tsunami alert for {country} was an error."),
        _(
            "False alarm. The tsunami alert for {country} was sent in error, and is withdrawn. Stop the sirens and "
            "the warning broadcasts, and pass this on to everyone you told. People may return."
        ),
    ),
    "drill_notice": Script(
        _("Drill notice to the civil authorities and alerting devices"),
        _("DRILL: national tsunami drill. There is no tsunami. Please acknowledge."),
        _(
            "Drill. This is a national tsunami drill, run by {dmo}. There is no tsunami. Acknowledge this message, "
            "and check that your people and equipment are ready. This is only a drill."
        ),
        for_drills=True,
    ),
    "I": Script(
        _("Attachment I: drill broadcast for media and cell providers"),
        _("DRILL: broadcast the tsunami drill script. There is no tsunami."),
        _(
            "Drill. {dmo} and the emergency services are practising the tsunami warning system of {country}. "
            "In a real warning, you would now hear which coasts to leave. There is no tsunami. This is only a drill."
        ),
        for_drills=True,
    ),
    "J": Script(
        _("Attachment J: drill broadcast for mariners"),
        _("DRILL: read the tsunami drill script to all vessels. There is no tsunami."),
        _(
            "Drill. All vessels, all vessels. {dmo} and the emergency services are practising the tsunami warning "
            "system of {country}. In a real warning, you would now be told to make for deep water and wait for the "
            "all clear. There is no tsunami. This is only a drill."
        ),
        for_drills=True,
    ),
}
