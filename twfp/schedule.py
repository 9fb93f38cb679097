"""Every periodic job, with the seconds between its runs.

Each worker runs them all on threads of its own, and not through Celery beat, so that losing Redis stops none.
`patience` is how many seconds a job may go without succeeding before it counts as stopped.
"""

from functools import partial

from accounts import sessions, throttle
from adaptation import checks
from core.timers import every
from dispatch.chasing import ladder, relaying
from dispatch.checking import account, weekly_texts
from dispatch.push_alarms import devices as push_devices
from dispatch.sending import delivery_reports, outbox
from dispatch.whatsapp import templates as whatsapp_templates
from drills import sweep as drills
from hazard.estimates import messages as estimates
from hazard.estimates import places, spreads
from hazard.gauges import polling as gauge_feeds
from hazard.gauges import updating as gauges
from hazard.maps import kmz_reading
from hazard.quakes import polling as earthquake_feeds
from hazard.quakes import storing as earthquake_list
from hazard.quakes import watching as earthquake_watch
from inbound import communication_tests, polling, products, quiet_routes
from operations import clock_steps, probes
from publish import issuing, optional_files, site, spreading
from publish.pages import archive
from publish.posts import worker as posts
from publish.push import sending as push
from reports import deadlines, mailing
from reports.situation import sending as situation_mail
from sop.receiving import intake
from sop.tracking import alarms

# Bulletins in
every(1, polling.Poller().sweep)
every(1, intake.read_waiting)
every(1, intake.read_bulky_trusted, patience=900)
every(1, intake.read_bulky_unverified, patience=900)
every(1, products.unpack_waiting, patience=120)
every(10, quiet_routes.watch)
every(30, communication_tests.watch)

# Messages out
every(0.5, outbox.sweep)
every(1, ladder.climb_due)
every(1, alarms.chase)
every(1, relaying.tell_due)
every(2, delivery_reports.poll, patience=120)
every(60, outbox.prepare, patience=120)

# Our own view of the sea, which a warning does without
optional = partial(every, patience=300, vital=False)
optional(1, estimates.keep_current, patience=60)
optional(1, spreads.work_out_next)
optional(5, places.Preparer().keep_ready, patience=3600)
optional(3, earthquake_feeds.poll_usgs)
optional(3, earthquake_feeds.poll_emsc)
optional(3, earthquake_watch.sweep, patience=60)
optional(600, earthquake_list.forget_old)
optional(3, gauges.keep_current, patience=60)
optional(5, gauge_feeds.poll_ioc)
optional(5, gauge_feeds.poll_coops)
optional(5, gauge_feeds.poll_dart)
optional(3600, gauges.tidy)
optional(5, kmz_reading.read_waiting)

# WhatsApp and push, beside the texts
optional(outbox.EXTRAS_EVERY, outbox.send_extras)
optional(10, delivery_reports.poll_whatsapp)
optional(10, whatsapp_templates.check_when_due, patience=900)

# The public
every(site.CHECK_EVERY, site.writer.keep_current)
every(2, issuing.sweep)
every(60, issuing.prepare)
optional(optional_files.CHECK_EVERY, optional_files.writer.keep_current)
optional(archive.CHECK_EVERY, archive.writer.keep_current)
optional(spreading.CHECK_EVERY, spreading.Spreader().sweep, patience=60)
optional(60, push.prepare)
optional(60, posts.prepare)

# Drills and reports
every(1, drills.sweep)
every(5, mailing.send_due, patience=1800)
every(2, situation_mail.send_due, patience=1800)
every(60, deadlines.remind)

# Checks
every(2, clock_steps.pull_in)
every(60, account.check_when_due, patience=120)
every(60, weekly_texts.send_those_due)
every(60, checks.ask_those_due)
every(probes.EVERY_SECONDS, probes.send_heartbeat, patience=120)
every(probes.EVERY_SECONDS, probes.watch_public_address, patience=120)

# Tidying
optional(30, push_devices.keep_ready)
every(3600, sessions.clear_expired)
every(3600, throttle.forget_old)
