"""Why a plan is as it is: the causes of a delay, and the cost of deciding otherwise."""
