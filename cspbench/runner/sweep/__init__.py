"""Many runs, planned, handed to servers and stored."""
