"""Web Push for the public: subscribing, and sending each public statement to those whom it concerns."""
