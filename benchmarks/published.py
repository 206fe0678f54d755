"""The figures that Ghaemi (2018) and Zhou (2023) print. Times are seconds unless named."""

# Table 5.5: cancelled sprinter services and their delay, then the same for intercities.
OSS = {
    "experiment-1": (8, 0, 1, 0),
    "experiment-2": (0, 2658, 1, 261),
    "experiment-3": (6, 1539, 1, 0),
    "experiment-4": (0, 11198, 1, 0),
}
# Section 5.3.1: how many sprinters turn at Ravenstein, and how many at Oss.
OSS_TURNS = {
    "experiment-1": (4, 0),
    "experiment-2": (0, 4),
    "experiment-3": (3, 1),
    "experiment-4": (0, 4),
}
# Section 2.4: cancelled trains, and minutes of arrival delay. Case 1 is its better variant.
OSS_CASES = {"case-1": (1, 101), "case-2": (0, None)}

# Table 5.7: cancelled services, minutes of delay, and seconds to solve.
DEN_BOSCH = {
    "gdm-30": (10, 19, 11.18),
    "gdm-40": (15, 12, 20.82),
    "gdm-50": (17, 12, 36.06),
    "gdm-60": (20, 30, 80.11),
}

# Tables 3.4 and 3.5: by train and stop, the arrival's time in the plan, in the early plan and in
# the late plan, and then the departure's in the plan and in the late plan.
TOY = {
    "3.4": {
        ("A", "S1"): (35, 35, 45, 65, 75),
        ("A", "S2"): (105, 97, 115, 135, 135),
        ("B", "S1"): (100, 100, 100, 130, 140),
        ("B", "S3"): (175, 165, 185, 205, 205),
        ("C", "S2"): (65, 65, 65, 95, 105),
        ("C", "S3"): (140, 130, 150, 170, 170),
    },
    "3.5": {
        ("A", "S1"): (155, 155, 155, 175, 175),
        ("A", "S2"): (207, 207, 207, 227, 227),
        ("B", "S1"): (100, 100, 100, 130, 130),
        ("B", "S3"): (175, 165, 185, 205, 205),
        ("C", "S2"): (100, 100, 100, 120, 120),
        ("C", "S3"): (152, 152, 152, 172, 172),
    },
}

# Table 4.4: late arrival, and then early arrival and departure at each departure weight.
WEIGHTS = (1.1, 1.0, 0.9)
BRABANT = {
    "rigid": (3718.78, (2196.04, 2488.20, 2488.20), (4421.26, 4129.10, 4129.10)),
    "r01": (3718.78, (2060.04, 2330.80, 2330.80), (4204.26, 3933.49, 3933.49)),
    "r02": (3718.78, (2143.04, 2291.54, 2359.99), (4165.26, 4016.75, 3948.30)),
    "r03": (3718.78, (2078.04, 2275.92, 2311.80), (4074.26, 3876.37, 3840.49)),
    "r04": (3718.78, (2140.04, 2378.99, 2378.99), (4184.26, 3945.30, 3945.30)),
    "r05": (3718.78, (2132.04, 2345.99, 2345.99), (4155.26, 3941.30, 3941.30)),
    "r06": (3718.78, (2138.04, 2351.99, 2351.99), (4127.26, 3913.30, 3913.30)),
    "r07": (3718.78, (2124.04, 2333.72, 2367.99), (4106.26, 3896.57, 3862.30)),
    "r08": (3718.78, (2119.04, 2319.92, 2347.80), (4119.26, 3918.37, 3890.49)),
    "r09": (3718.78, (2125.04, 2328.11, 2413.99), (4252.26, 4049.18, 3963.30)),
    "r10": (3637.47, (1958.53, 2245.51, 2245.51), (4018.15, 3731.18, 3731.18)),
}
# Table 4.5: flexibility per stop by threshold. The thesis divides by 45 stops.
STOPS = 45
THRESHOLDS = {
    90: 160.75,
    180: 229.69,
    270: 287.66,
    360: 332.28,
    450: 368.52,
    540: 397.44,
    630: 419.44,
    720: 441.44,
    810: 463.44,
    900: 485.44,
}
