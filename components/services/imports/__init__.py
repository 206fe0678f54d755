"""How a user's railway gets in: reading uploads, the report on them, and corrections. No Dash."""
