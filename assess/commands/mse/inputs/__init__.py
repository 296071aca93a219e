"""From a study of procedures to the experiments and procedures of the closed loop."""
