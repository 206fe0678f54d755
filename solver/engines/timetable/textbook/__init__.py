"""The big-M model of Zhu, Goverde and Quaglietta (2018): the baseline and the cross-check."""
