from django.dispatch import Signal

# Sent once for a notification, with `notification`, after its acknowledgement is stored.
acknowledged = Signal()
# Sent with `release`. A receiver returns the ids of releases on other topics that replace it.
find_successors = Signal()
# Sent with `country`, in the reader's language. A receiver returns sentences on the real threats that stand.
describe_threats = Signal()
