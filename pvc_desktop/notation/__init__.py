"""Internal. Reading and writing dates, months, numbers and rupees as Indian offices do."""
