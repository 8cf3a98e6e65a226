"""What every part uses to speak to the organizer."""
