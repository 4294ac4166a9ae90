"""The generator's statistics: samples of real days, their plot, and the suite's sizes."""
