"""The evacuation tasks of the Caribe Wave handbooks."""

from django.utils.translation import gettext_lazy as _

# Each task, with the country's name for the agency that usually does it.
TASKS = {
    "felt": (_("Notice a strong or long earthquake"), "focal_point"),
    "received": (_("Receive the tsunami message"), "focal_point"),
    "staff": (_("Call the staff in"), "focal_point"),
    "agencies": (_("Tell the safety agencies and open the emergency centres"), "dmo"),
    "sirens": (_("Have the sirens and alarms sounded"), "dmo"),
    "media": (_("Give the media the announcement"), "dmo"),
    "evacuation": (_("Start moving people away from the coast"), "police"),
    "boats": (_("Send vessels to open water, if there is time"), "coast_guard"),
    "roads": (_("Close roads and open the evacuation routes"), "police"),
    "traffic": (_("Direct people past the traffic points to shelter"), "police"),
    "recall": (_("Recall the response workers"), "dmo"),
    "shelters": (_("Open and run the shelters"), "dmo"),
    "generators": (_("Make the generators ready"), ""),
    "premises": (_("Secure the utilities, equipment and records of premises in the zone"), ""),
    "damage": (_("Assess damage and injuries, and the need for search and rescue"), "fire"),
    "all_clear": (_("Decide on the all clear"), "dmo"),
    "recovery": (_("Prepare for the work that follows the waves"), "dmo"),
    "roll_call": (_("Account for all workers and volunteers"), "dmo"),
}
