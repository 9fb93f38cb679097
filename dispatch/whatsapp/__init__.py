"""WhatsApp for partners, through Twilio: its templates, their approval, the answers, and its health."""
