"""`improved` and `exact` under departments' rules: a walk, and an integer program to prove."""
