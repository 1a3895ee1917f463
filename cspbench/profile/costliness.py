"""When a gain is costly. The suggestion judges regions by this, and the page depths."""

# It takes so many times the work that others' gain does, and the excess is this share of all the work.
COSTLY_RATIO = 2
COSTLY_SHARE = 0.125
