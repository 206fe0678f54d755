"""Made-up lines that several topics share. Every run takes 5 minutes and every stop 1."""

from tests.railways import railway, station, train

FOUR_MINUTES_LATE = "A 08:04, B 08:09-08:09:30, C 08:14:30"
"""`one_train` when it leaves at 08:04. It cuts its stop to 30 s: 4 + 4 + 3.5 + 3.5 = 15."""


def one_train(middle="B", **rules):
    return railway(["A", middle, "C"], train("1", "A 08:00, B 08:05-08:06, C 08:11"), **rules)


def two_in_a_row(**rules):
    return railway(
        [station("A", 4), station("B", 4)],
        train("1", "A 08:00, B 08:05"),
        train("2", "A 08:05, B 08:10", category="IC"),
        **rules,
    )


def there_and_back(stations="ABCD", line_back="L", **rules):
    return railway(
        stations,
        train("1", "A 08:00, B 08:05-08:06, C 08:11-08:12, D 08:17"),
        train("2", "D 08:10, C 08:15-08:16, B 08:21-08:22, A 08:27", line=line_back),
        **rules,
    )
