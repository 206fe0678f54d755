"""DISPLIB, a public set of dispatching problems, as a yardstick for the routing core."""
