"""The simulator: fake hardware, a rig, weather, radiation models and scoring."""
