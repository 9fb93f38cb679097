"""What has been said to the public: the one source of the permanent pages, the push messages and the posts."""
