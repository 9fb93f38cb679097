from django.dispatch import Signal

# Sent once for a notification, with `notification`, after its acknowledgement is stored.
acknowledged = Signal()
# Sent with `release`. A receiver returns the ids of releases on other topics that replace it.
find_successors = Signal()
# Sent with `country`, in the reader's language. A receiver returns sentences on the real threats that stand.
describe_threats = Signal()
# No arguments. A receiver returns the topics whose reports an open console shows.
find_watched_topics = Signal()
# Sent with `topic`. A receiver returns the ids of the zones that people must leave, or None if it names none.
find_zones_to_clear = Signal()
# Sent with `release`. A receiver returns the words that the officer added to its messages, as they stand in them.
find_own_words = Signal()
