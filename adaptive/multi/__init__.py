"""Several objectives and several levels. Inside, every objective is maximised."""
