"""One pure function a chart: (network, plan, view) -> figure."""
