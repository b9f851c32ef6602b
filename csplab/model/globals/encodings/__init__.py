"""Global constraints as slides with counters (Bessiere, Hebrard, Hnich, Kiziltan and Walsh 2006).

`accepts` is the definition of each, and shares nothing with its encoding.
"""
