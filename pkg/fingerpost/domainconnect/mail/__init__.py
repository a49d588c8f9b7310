"""What the texts of mail records mean."""
