"""The release number, kept apart so that the build can read it without importing the package."""

VERSION = "0.12.0"
# Its stored records need amending as they are read; see docs/development/upgrading.md.
FIRST_VERSION = "0.1.0"
