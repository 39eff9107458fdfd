"""The tests are of the installed package. Every run draws the same examples."""

import sys

from hypothesis import HealthCheck, settings

settings.register_profile("seeded", derandomize=True, deadline=None, suppress_health_check=list(HealthCheck))
settings.load_profile("seeded")
sys.set_int_max_str_digits(0)
