"""The seeded searches behind the stored codes and bounds."""
