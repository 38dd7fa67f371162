"""What every board has, whatever its runtime: the console, and the duties of PHASE_PWM."""
