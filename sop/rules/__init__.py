"""The verdict, the position, the recommendation and the audience, as pure functions with no Django and no clock."""
