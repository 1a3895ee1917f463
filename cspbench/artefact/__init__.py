"""What a reviewer gets: `pack` puts a sweep into one archive, and `compare` sets a rerun against it."""

ORIGINAL = "original"  # the packed sweep's folder. Under results/, a rerun would resume it and run nothing
