"""Each script recomputes, or checks, data that the repository stores."""
