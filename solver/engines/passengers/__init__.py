"""What a plan means for passengers: their routes, their time, and the trains' loads."""
