"""Planning for passengers: the search proposes changes, and an estimate of their loss decides."""
