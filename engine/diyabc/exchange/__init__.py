"""Other programs' formats: DIYABC's projects, Demes models and CSV."""
